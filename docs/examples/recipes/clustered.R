# A generator for hdsim: rows in clusters of five, which are not independent.

clustered_column <- function(n, shared) {
  common <- rep(rnorm(ceiling(n / 5)), each = 5, length.out = n)
  sqrt(shared) * common + sqrt(1 - shared) * rnorm(n)
}

input <- file("stdin", open = "r")
while (length(request <- readLines(input, n = 2)) == 2) {
  settings <- read.csv(text = request)
  set.seed(settings$seed)
  x <- replicate(settings$p, clustered_column(settings$n, settings$shared))
  colnames(x) <- paste0("x", seq_len(settings$p))
  y <- 0.5 * x[, 1] + clustered_column(settings$n, settings$shared)
  write.csv(cbind(y, x), stdout(), row.names = FALSE)
  truth <- data.frame(term = c("intercept", "x1"), truth = c(0, 0.5))
  write.csv(truth, stdout(), row.names = FALSE)
  cat("end\n")
  flush(stdout())
}
