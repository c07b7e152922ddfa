# An external method for hdsim: the regression of y on each column alone.

marginal_fits <- function(x, y) {
  n <- length(y)
  r <- drop(cor(x, y))
  ratio <- sd(y) / apply(x, 2, sd)
  estimate <- r * ratio
  se <- ratio * sqrt((1 - r^2) / (n - 2))
  reach <- qt(0.975, n - 2) * se
  data.frame(
    term = colnames(x), estimate, se,
    lower = estimate - reach, upper = estimate + reach,
    p_value = 2 * pt(-abs(estimate / se), n - 2)
  )
}

input <- file("stdin", open = "r")
while (length(request <- readLines(input, n = 2)) == 2) {
  settings <- read.csv(text = request)
  rows <- readLines(input, n = settings$n + 1)
  data <- as.matrix(read.csv(text = rows, check.names = FALSE))
  set.seed(settings$seed)
  tryCatch({
    fits <- marginal_fits(data[, -1, drop = FALSE], data[, 1])
    write.csv(fits, stdout(), row.names = FALSE)
    cat("end\n")
  }, error = function(e) cat("error", conditionMessage(e), "\n"))
  flush(stdout())
}
