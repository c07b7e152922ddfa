small_study <- function(methods, ..., replicates = 6) {
  hdsim::hd_study(data = list(n = 30, p = 5, coefficients = list(x1 = 1)),
                  methods = methods, replicates = replicates, ...)
}

run_quietly <- function(study, out = tempfile(), threads = 2, ...) {
  hdsim::hd_run(study, out = out, threads = threads, quiet = TRUE, ...)
}

least_squares <- function(x, y) {
  table <- summary(stats::lm(y ~ x))$coefficients[-1, ]
  data.frame(estimate = table[, 1], std.error = table[, 2],
             p.value = table[, 4])
}
