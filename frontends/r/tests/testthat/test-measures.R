value_of <- function(results, measure, method = results$method) {
  results$value[results$measure == measure & results$method == method &
                  results$term == "all"]
}

squared_error <- function(result, data) {
  sum((result$estimate[1:5] - data$beta)^2)
}

test_that("a measure is added, changed and averaged without a new fit", {
  calls <- 0
  counted <- function(x, y) {
    calls <<- calls + 1
    least_squares(x, y)
  }
  study <- small_study(list(mine = counted, "classical"))
  out <- tempfile()
  run_quietly(study, out, threads = 1)
  two <- function(result, data) c(a = nrow(data$x), b = data$y[1])
  study <- hd_study(study, measures = list(loss = squared_error, two = two))
  results <- run_quietly(study, out, threads = 1)
  # One stored fit is made again, to see that the code has not changed.
  expect_equal(calls, 7)
  expect_equal(value_of(results, "loss"), 5 * value_of(results, "mse"))
  first <- sapply(1:6, function(r) hd_generate(study, r)$y[1])
  expect_equal(value_of(results, "two.b"), rep(mean(first), 2))
  expect_equal(results$mcse[results$measure == "two.b"][1], sd(first) / sqrt(6))
  expect_equal(hd_replicates(results, "x1")$two.b, rep(first, 2))
  paired <- read.csv(file.path(out, "paired.csv"))
  expect_equal(paired$difference[paired$measure == "loss"], 0)
  expect_match(readLines(file.path(out, "tables/main.tex")), "loss",
               all = FALSE)

  unseen <- new.env()
  from_environment <- function(result, data) unseen$value
  study <- hd_study(study, measures = list(loss = from_environment))
  for (value in 1:2) {
    unseen$value <- value
    expect_equal(value_of(run_quietly(study, out), "loss"), rep(value, 2))
  }
})

test_that("a measure that fails is named, and loses no fit", {
  broken <- function(result, data) if (data$y[1] > 0) stop("too high") else 1
  study <- small_study("classical", measures = list(loss = broken))
  out <- tempfile()
  expect_warning(results <- run_quietly(study, out),
                 "'loss' failed on . of 6 fits.*too high")
  expect_equal(unique(results$replicates[results$measure == "bias"]), 6)
  expect_match(attr(results, "text"), "The measure 'loss' failed")
  for (bad in list("a", 1:2, Inf)) {
    study <- hd_study(study, measures = list(loss = function(r, d) bad))
    expect_warning(run_quietly(study, out), "failed on 6 of 6")
  }
  expect_error(run_quietly(hd_study(study, measures = list(fdr = broken))),
               "uses this name itself")
})

test_that("a method's own numbers and predictions are stored and scored", {
  mine <- function(x, y, x_test) {
    model <- stats::lm.fit(cbind(1, x), y)$coefficients
    list(estimate = unname(model[-1]), steps = 3, weight = 1:5, fdr = 0.5,
         prediction = cbind(1, x_test) %*% model)
  }
  on_test_rows <- function(result, data) {
    mean((attr(result, "prediction") - data$y_test)^2)
  }
  study <- hd_study(small_study(list(mine = mine, "classical")),
                    data = list(test_n = 40),
                    measures = list(own = on_test_rows))
  results <- run_quietly(study)
  expect_equal(value_of(results, "steps"), 3)
  expect_equal(value_of(results, "weight"), 3)
  expect_equal(value_of(results, "fdr (own)"), 0.5)
  expect_equal(value_of(results, "prediction_error"),
               rep(value_of(results, "own", "mine"), 2))
})

test_that("whatever a generator returns reaches the functions that ask", {
  generator <- function(n, p) {
    x <- matrix(rnorm(n * p), n)
    x[1, 1] <- NA
    list(x = x, y = list(time = rexp(n)), beta = numeric(p), site = 1:n,
         code = quote(stop("evaluated")))
  }
  mine <- function(x, y, site, code, site_test) {
    stopifnot(is.na(x[1, 1]), is.list(y), is.call(code))
    list(importance = 1:5, last = max(site), first = min(site_test))
  }
  study <- hd_study(small_study(list(mine = mine)),
                    data = list(generator = generator, coefficients = NULL,
                                test_n = 10))
  results <- run_quietly(study)
  expect_equal(value_of(results, "last"), 30)
  expect_equal(value_of(results, "first"), 31)
  one <- hd_generate(study)
  expect_equal(one$site, 1:30)
  expect_equal(hd_fit(one$x, one$y, function(x, y) {
    list(importance = 1:5, size = length(y$time))
  })$table$size[1], 40)
  expect_error(run_quietly(hd_study(study, methods = "lasso")),
               "y is of class list.*'lasso' is one of hdsim's")
  deaf <- function(x, y, site) list(importance = 1:5)
  expect_warning(run_quietly(hd_study(study, methods = list(mine = deaf))),
                 "also returns 'code', which is ignored")
})

test_that("a function takes a hypothesis, and returns a test of it", {
  by_contrast <- function(x, y, contrasts) {
    model <- stats::lm(y ~ x)
    weights <- contrasts[[1]]$A
    gap <- weights %*% coef(model)[-1] - contrasts[[1]]$b
    t <- gap / sqrt(weights %*% vcov(model)[-1, -1] %*% t(weights))
    list(p_value = c(t = 2 * stats::pt(-abs(t), model$df.residual)))
  }
  by_hd_fit <- function(x, y, hypothesis) {
    hd_fit(x, y, "classical", hypothesis = hypothesis)
  }
  methods <- lapply(list(a = by_contrast, b = by_hd_fit, c = "classical"),
                    hd_method, hypothesis = "x1-x2=1")
  rows <- hd_replicates(run_quietly(small_study(methods)), "x1-x2=1")
  expect_equal(rows$p_value, rep(rows$p_value[rows$method == "c"], 3))
  expect_true(all(rows$null_true))
})

test_that("matrices, vectors and data frames describe a study", {
  sigma <- 0.9^abs(outer(1:3, 1:3, "-"))
  study <- hd_study(data = list(n = 2000, covariance = sigma,
                                coefficients = c(0, 2)), methods = "classical")
  one <- hd_generate(study)
  expect_equal(unname(cov(one$x)), sigma, tolerance = 0.1)
  expect_equal(one$beta, c(x1 = 0, x2 = 2, x3 = 0))
  expect_equal(hd_generate(hd_write_study(study, tempfile(fileext = ".toml"))),
               one)
  design <- data.frame(a = rnorm(20), g = gl(2, 10))
  study <- hd_study(data = list(design = design, coefficients = c(g2 = 1)),
                    methods = "classical", replicates = 3)
  expect_identical(hd_generate(study)$x[, "a"], design$a)
  expect_true("g2" %in% run_quietly(study)$term)

  grid <- data.frame(n = c(30, 30, 60), p = c(3, 6, 6))
  results <- run_quietly(small_study("classical", settings = grid))
  expect_equal(unique(as.data.frame(results)[c("data.n", "data.p")]), grid,
               ignore_attr = TRUE)
  named <- small_study("classical", settings = cbind(grid, name = letters[1:3]))
  expect_equal(dim(hd_generate(named, cell = 3)$x), c(60, 6))
})

test_that("the sample size is found, as power.t.test() gives it", {
  t_test <- function(x, y) list(p_value = stats::t.test(y)$p.value)
  generator <- function(n, p) {
    list(x = matrix(rnorm(n), n), y = rnorm(n, 0.5), beta = "signal")
  }
  study <- hd_study(data = list(n = 20, p = 1, generator = generator),
                    methods = list(t = t_test), replicates = 200)
  out <- tempfile()
  found <- hd_solve(study, "data.n", c(10, 100), "rejection@0.05", 0.8,
                    out = out, threads = 2, quiet = TRUE)
  exact <- stats::power.t.test(delta = 0.5, power = 0.8, type = "one.sample")$n
  expect_true(found$lower <= exact && exact <= found$upper)
  expect_lt(found$upper - found$lower, 20)
  expect_equal(read.csv(file.path(out, "solution.csv")), found,
               ignore_attr = TRUE)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_s3_class(plot(found, ggplot = FALSE), "hd_solution")
})

test_that("a figure has variants, panels and each rival once", {
  tuned <- function(x, y, k = 1) list(estimate = k * least_squares(x, y)[[1]])
  sweep <- list(data.n = c(30, 40, 50), data.p = 4:5, mine.k = 1:2)
  results <- run_quietly(small_study(list(mine = tuned, "classical"),
                                     sweep = sweep, replicates = 3))
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_s3_class(plot(results, ggplot = FALSE), "hd_results")
  skip_if_not_installed("ggplot2")
  points <- plot(results, "mse")$data
  expect_equal(levels(points$series),
               c("mine (k = 1)", "mine (k = 2)", "Maximum likelihood"))
  expect_equal(levels(points$panel), c("p = 4", "p = 5"))
  expect_equal(nrow(points), 3 * 2 * 3)
})
