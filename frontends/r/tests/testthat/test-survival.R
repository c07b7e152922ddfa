skip_if_not_installed("survival")
library(survival)
set.seed(2)
patients <- data.frame(a = rnorm(120), b = rnorm(120), g = gl(2, 1, 120),
                       site = rep(c("n", "s", "w"), 40), ward = rep(1:30, 4),
                       w = runif(120, 0.5, 2))
patients$time <- floor(8 * rexp(120, exp(patients$a)))
patients$status <- sample(1:2, 120, TRUE, c(0.3, 0.7))
patients$b[5] <- NA

test_that("a Surv response gives what coxph() gives", {
  model <- Surv(time, status) ~ a + b + g + strata(site)
  for (ties in c("efron", "breslow")) {
    ours <- hd_fit(model, patients, "classical", ties = ties)
    theirs <- coxph(model, patients, ties = ties)
    expect_equal(coef(ours), coef(theirs), tolerance = 1e-6)
    expect_equal(vcov(ours), vcov(theirs), tolerance = 1e-5)
  }
  expect_equal(ours$table$hazard_ratio, unname(exp(coef(ours))))
  expect_output(print(ours), paste(theirs$nevent, "events"))
  expect_equal(predict(ours, patients[1:3, ]),
               drop(model.matrix(theirs)[1:3, ] %*% coef(ours)))
  expect_error(residuals(ours), "no such residuals")
})

test_that("clusters and weights go by name or by value", {
  y <- Surv(patients$time, patients$status)
  theirs <- coxph(y ~ a + g, patients, weights = w, cluster = ward)
  by_value <- hd_fit(patients[c("a", "g")], y, "classical",
                     weights = patients$w, cluster = paste(patients$ward),
                     sandwich = TRUE)
  by_name <- hd_fit(y ~ a + g, patients, "classical", weights = "w",
                    cluster = "ward", sandwich = TRUE)
  expect_equal(by_value$table, by_name$table)
  expect_equal(coef(by_name), coef(theirs), tolerance = 1e-6)
  expect_equal(vcov(by_name), vcov(theirs) * 30 / 29, tolerance = 1e-5)
  precise <- hd_fit(patients[c("a", "w")], patients$time, "classical",
                    weights = "w", weight_kind = "precision")
  expect_equal(vcov(precise), vcov(lm(time ~ a, patients, weights = w)))
  expect_error(hd_fit(patients["a"], y, "knockoff"), "cox")
  expect_error(hd_fit(patients["a"], y, "classical", weights = -patients$w),
               "row 1")
})

test_that("survival times that cannot be fitted are refused", {
  x <- patients["a"]
  late <- Surv(patients$time, patients$time + 1, patients$g == 1)
  expect_error(hd_fit(x, late), "late entry")
  expect_error(hd_fit(x, Surv(replace(patients$time, 7, -1), patients$status)),
               "in row 7")
  expect_error(hd_fit(x, cbind(patients$time, patients$status), family = "cox"),
               "1 for an event")
  expect_error(hd_fit(x, Surv(patients$time), family = "poisson"), "cox")
})

test_that("a user's method and generator exchange Surv objects", {
  generator <- function(n, p) {
    x <- matrix(rnorm(n * p), n)
    list(x = x, y = Surv(rexp(n, exp(x[, 1])), runif(n) < 0.8), beta = c(1, 0))
  }
  mine <- function(x, y) list(estimate = unname(coef(coxph(y ~ x))))
  data <- list(n = 50, p = 2, family = "cox", generator = generator,
               test_n = 30)
  own_c <- function(result, data) {
    risk <- drop(data$x_test %*% result$estimate)
    concordance(data$y_test ~ risk, reverse = TRUE)$concordance
  }
  study <- hd_study(data = data, replicates = 4, measures = list(c = own_c),
                    methods = list(hd_method(mine, families = "cox"),
                                   "classical"))
  results <- run_quietly(study)
  values <- function(measure) results$value[results$measure == measure]
  expect_equal(values("l2_error")[1], values("l2_error")[2], tolerance = 1e-6)
  expect_equal(values("concordance"), values("c"))
  expect_error(run_quietly(hd_study(data = data, methods = mine)), "families")
})

test_that("a function keeps arguments that have the names of these options", {
  mine <- function(x, y, weights = "", ties = 0, cluster = NULL) {
    list(importance = 1:5, seen = nchar(weights) + ties + 10 * length(cluster))
  }
  methods <- list(a = hd_method(mine, weights = "equal"),
                  b = hd_method(mine, cluster = "cluster"))
  study <- hd_study(small_study(methods, sweep = list(a.ties = 1:2)),
                    data = list(clusters = list(count = 10)))
  results <- run_quietly(study)
  expect_equal(results$value[results$measure == "seen"], c(6, 10, 7, 10))
})

test_that("an audit imitates survival times", {
  results <- hd_audit(patients[c("a", "b", "w")],
                      Surv(patients$time, patients$status), "classical",
                      cluster = patients$ward, out = tempfile(), replicates = 3,
                      threads = 1, quiet = TRUE)
  expect_true("coverage" %in% results$measure)
})
