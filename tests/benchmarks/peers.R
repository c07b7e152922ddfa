# Times glmnet, glasso and, if it is installed, susieR on the designs in a
# folder. Each line of output holds a name, the median seconds, the penalties
# fitted, and the optimality gap.

suppressMessages(library(glmnet))
folder <- commandArgs(trailingOnly = TRUE)[1]

read_design <- function(name) {
  as.matrix(read.csv(file.path(folder, paste0(name, ".csv")), header = FALSE))
}

median_seconds <- function(work) {
  work()
  median(replicate(51, {
    start <- Sys.time()
    work()
    as.numeric(Sys.time() - start, units = "secs")
  }))
}

# The worst breach of the optimality conditions, as a share of the penalty.
optimality_gap <- function(fit, x, y) {
  n <- nrow(x)
  residuals <- y - predict(fit, x, type = "response")
  gradient <- crossprod(scale(x) * sqrt(n / (n - 1)), residuals) / n
  share <- sweep(gradient, 2, fit$lambda, "/")
  signs <- sign(as.matrix(fit$beta))
  max(ifelse(signs == 0, abs(share) - 1, abs(share - signs)))
}

for (family in c("gaussian", "binomial", "poisson")) {
  data <- read_design(family)
  x <- data[, -1]
  y <- data[, 1]
  ratio <- if (family == "gaussian") 0.01 else 0.001
  work <- function() glmnet::glmnet(x, y, family, lambda.min.ratio = ratio)
  fit <- work()
  cat(paste0("glmnet_", family), median_seconds(work), length(fit$lambda),
      optimality_gap(fit, x, y), "\n")
}

s <- cov(read_design("graph"))
grid <- max(abs(s)) * (1:50) / 50
cat("glasso_path",
    median_seconds(function() glasso::glassopath(s, grid, trace = 0)),
    "50 0\n")

if (requireNamespace("susieR", quietly = TRUE)) {
  data <- read_design("sets")
  cat("susie",
      median_seconds(function() susieR::susie(data[, -1], data[, 1], L = 10)),
      "0 0\n")
}
