# Times glmnet's Cox path, and hands the same data and penalties to the
# benchmark program. The arguments are that program and the lymphoma file.
suppressMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)

compare <- function(x, time, status) {
  # glmnet refuses times of 0, and may drop a row that is censored at an event's
  # time from its risk set. These times have the same risk sets, and avoid both.
  time <- rank(time, ties.method = "min") + (1 - status) / 2
  work <- function() glmnet(x, cbind(time, status), "cox")
  fit <- work()
  seconds <- median(replicate(3, sum(system.time(work())[1:2])))
  scales <- sqrt(colMeans(scale(x, scale = FALSE)^2))
  file <- tempfile()
  writeBin(c(dim(x), length(fit$lambda), seconds, time, status, x, fit$lambda,
             as.matrix(fit$beta) * scales), file)
  stopifnot(system2(arguments[1], c("cox", file)) == 0)
}

cat("Processor seconds, and the worst breach of the optimality conditions",
    "as a share of the penalty\n")
set.seed(1)
n <- 200
x <- matrix(rnorm(n * 1000), n)
for (j in 2:1000) x[, j] <- 0.5 * x[, j - 1] + sqrt(0.75) * x[, j]
event <- rexp(n, exp(x[, c(2, 7, 15)] %*% c(1, -0.7, 0.5)))
censored <- rexp(n, 0.33)
compare(x, pmin(event, censored), as.numeric(event <= censored))

if (file.exists(arguments[2])) {
  data <- as.matrix(read.csv(arguments[2]))
  compare(data[, -(1:2)], data[, "time"], data[, "status"])
} else {
  cat("Skipped the lymphoma data: there is no file", arguments[2], "\n")
}
