mixed_data <- function() {
  set.seed(1)
  x <- data.frame(`body mass` = rnorm(90), group = gl(3, 30, labels = 4:6),
                  smokes = runif(90) < 0.4,
                  site = sample(c("a", "b"), 90, TRUE),
                  dose = ordered(rep(1:3, 30)), check.names = FALSE)
  x[3, 1] <- NA
  x$group[7] <- NA
  list(x = x, y = replace(x[[1]] + rnorm(90), 11, NA))
}

test_that("factors, missing values and names are as in lm", {
  data <- mixed_data()
  fit <- hd_fit(data$x, data$y, "classical")
  model <- lm(data$y ~ ., data$x)
  expect_equal(names(coef(fit)), gsub("`", "", names(coef(model))))
  expect_equal(unname(coef(fit)), unname(coef(model)))
  expect_equal(unname(confint(fit)), unname(confint(model)))
  expect_equal(colnames(confint(fit, "body mass")), c("2.5 %", "97.5 %"))
  expect_equal(nobs(fit), 87)
  expect_output(print(summary(fit)), "3 rows with NA")
  expect_error(hd_fit(data$x, data$y, na.action = na.fail), "first in row 3")
  expect_warning(fit <- hd_fit(data$x, data$y, "stability", forced = 2))
  forced <- as.data.frame(fit)
  expect_equal(forced$term[forced$flag == "forced"], c("group5", "group6"))
})

test_that("families and offsets are as in glm", {
  set.seed(2)
  x <- matrix(rnorm(400), 200)
  time <- runif(200, 1, 5)
  counts <- rpois(200, time * exp(x[, 1] / 2))
  expect_equal(
    unname(coef(hd_fit(x, counts, "classical", poisson, offset = log(time)))),
    unname(coef(glm(counts ~ x, poisson, offset = log(time)))), tolerance = 1e-6
  )
  class <- factor(counts > 2, c(TRUE, FALSE), c("many", "few"))
  expect_equal(unname(coef(hd_fit(x, class, "classical"))),
               unname(coef(glm(class ~ x, binomial))), tolerance = 1e-6)
})

test_that("set.seed decides, and threads do not", {
  data <- hd_generate(small_study("spare"))
  estimates <- function(state, ...) {
    set.seed(state)
    coef(hd_fit(data$x, data$y, "ssglm", resamples = 2000, ...))
  }
  expect_identical(estimates(1, threads = 1), estimates(1, threads = 2))
  expect_false(identical(estimates(1), estimates(2)))
  expect_identical(estimates(1, seed = 5), estimates(2, seed = 5))
})

test_that("every method prints, plots and tidies", {
  skip_if_not_installed("generics")
  set.seed(3)
  x <- matrix(rnorm(60 * 6), 60)
  y <- x[, 1] + rnorm(60)
  pdf(NULL)
  on.exit(dev.off())
  methods <- hd_methods()
  for (k in which(!methods$method %in% c("oracle", "external", "r"))) {
    fit <- suppressWarnings(hd_fit(x, if (methods$families[k] != "graphs") y,
                                   methods$method[k], threads = 2))
    expect_output(print(summary(fit)), "x1")
    expect_identical(plot(fit), fit)
    expect_equal(generics::tidy(fit)$term, as.data.frame(fit)$term)
  }
  ratios <- generics::tidy(hd_fit(x, y, "classical"), exponentiate = TRUE)
  expect_equal(ratios$estimate, exp(unname(coef(lm(y ~ x)))))
  tidied <- generics::tidy(hd_fit(x, y), conf.int = TRUE)
  expect_true(all(c("std.error", "p.value", "conf.low") %in% names(tidied)))
})

test_that("a function's values reach the terms that they name", {
  x <- matrix(sin((1:60)^2), 20)
  fit <- function(reply) as.data.frame(hd_fit(x, x[, 1] + cos(1:20), reply))
  named <- fit(function(x, y) {
    list(estimate = c(x3 = 3, x2 = 2, x1 = 1), se = c(x1 = 1, x2 = 2, x3 = 3))
  })
  expect_equal(named$estimate, named$se)
  sorted <- fit(function(x, y) data.frame(se = 1:3)[3:1, , drop = FALSE])
  expect_equal(sorted$term, paste0("x", sorted$se))
  own <- fit(function(x, y) as.data.frame(hd_fit(x, y, "classical")))
  expect_equal(own$estimate, fit("classical")$estimate)
})

test_that("bad input is an error that names the argument", {
  x <- matrix(sin((1:60)^2), 20)
  y <- cos(1:20)
  expect_error(hd_fit(list(1), y), "`x`")
  expect_error(hd_fit(replace(x, 22, Inf), y), "`x` has an infinite.*row 2 ")
  expect_error(hd_fit(data.frame(root = 1i * 1:20), y), "`x`.*'root'")
  expect_error(hd_fit(data.frame(id = letters[1:20], x), y), "row of 'id'")
  expect_error(hd_fit(x, y, family = poisson), "`y` must be whole")
  expect_error(hd_fit(x, y[-1]), "`y` has 19")
  expect_error(hd_fit(x), "`y` is missing")
  expect_error(hd_fit(x, letters[1:20]), "`y` must have two values")
  expect_error(hd_fit(x, y, "laso"), "nearest is 'lasso'")
  expect_error(hd_fit(x, y, family = binomial("probit")), "`family`")
  expect_error(hd_fit(x, y, seed = 1.5), "`seed`")
  expect_error(hd_fit(x, y, threads = 0), "`threads`")
  expect_error(hd_fit(x, y, lamda = 1), "lamda.*lambda")
  expect_error(hd_fit(x, y, lambda = NA), "`lambda` must not be NA")
  expect_error(hd_fit(x, y, lambda = sum), "`lambda` must be numbers")
  expect_error(confint(hd_fit(x, y), level = 0.9), "confidence = 0.9")
})

test_that("the help lists the declared options", {
  expect_true("robust" %in% hd_options("debiased-lasso")$option)
  expect_match(hdsim:::options_help(), "\\code{plus_one}", fixed = TRUE)
})

test_that("sets come back from a fit, and a function's sets are scored", {
  set.seed(1)
  x <- matrix(rnorm(600), 100, dimnames = list(NULL, letters[1:6]))
  x[, "b"] <- x[, "a"] + rnorm(100, sd = 0.01)
  fit <- hd_fit(x, x[, "a"] + rnorm(100), "spike-slab", seed = 1)
  expect_match(fit$finding, "one of a or b")
  expect_equal(fit$table$set, c(1, 1, NA, NA, NA, NA))
  pairs <- function(x, y) list(set = c(1, 1, 2, 2, NA, 0))
  study <- hd_study(data = list(n = 20, p = 6, coefficients = list(x1 = 1)),
                    methods = list(pairs = pairs), replicates = 2)
  scores <- as.data.frame(run_quietly(study))
  value <- function(measure) scores$value[scores$measure == measure]
  expect_equal(c(value("set_fdr"), value("set_power")), c(0.5, 0.5))
})
