# Times a study of an R function on one thread and on two, in turn. It needs the
# installed package.

library(hdsim)

marginal <- function(x, y) {
  list(p_value = apply(x, 2, function(column) cor.test(column, y)$p.value))
}
study <- hd_study(data = list(n = 100, p = 300, coefficients = list(count = 3)),
                  methods = list(marginal = marginal), replicates = 300)
timed <- function(threads) {
  seconds <- system.time(
    results <- hd_run(study, tempfile(), threads = threads, quiet = TRUE)
  )[["elapsed"]]
  list(seconds = seconds, values = results$value)
}

runs <- replicate(3, lapply(1:2, timed))
seconds <- apply(runs, 1, function(row) median(sapply(row, `[[`, "seconds")))
stopifnot(identical(runs[[1, 1]]$values, runs[[2, 1]]$values))
cat(sprintf("one thread %.1f s; two %.1f s; ratio %.2f; the same results\n",
            seconds[1], seconds[2], seconds[1] / seconds[2]))
