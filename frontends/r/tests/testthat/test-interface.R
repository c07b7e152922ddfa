constant <- function(x, y, kappa = 1) list(estimate = rep(kappa, ncol(x)))

test_that("a function's own arguments are set, swept and varied by name", {
  estimates <- function(study) {
    rows <- hd_replicates(run_quietly(study, replicates = 1), "x1")
    rows[c("estimate", "truth", grep("kappa", names(rows), value = TRUE))]
  }
  swept <- estimates(small_study(list(m = constant),
                                 sweep = list(m.kappa = 2:3)))
  expect_equal(c(swept$estimate, swept$m.kappa), c(2, 3, 2, 3))
  given <- small_study(list(m = hd_method(constant, kappa = 4)), settings =
                         list(a = list(), b = list(m.kappa = 5),
                              c = list(m = list(kappa = 6))))
  expect_equal(estimates(given)$estimate, 4:6)
  generator <- function(n, p, effect) {
    list(x = matrix(rnorm(n * p), n), y = rnorm(n), beta = rep(effect, p))
  }
  own <- hd_study(data = list(n = 20, p = 2, generator = generator),
                  sweep = list(data.effect = 7:8), methods = "classical")
  expect_equal(estimates(own)$truth, 7:8)
  data <- hd_generate(own)
  expect_equal(coef(hd_fit(data$x, data$y, constant, kappa = 9)),
               c(x1 = 9, x2 = 9))
  report <- readLines(file.path(attr(run_quietly(
    hd_study(own, methods = list(m = constant), sweep = list(m.kappa = 1:2),
             replicates = 2)
  ), "folder"), "report.md"))
  design <- grep("Each data set", report, value = TRUE)
  expect_match(design, "R function \\(effect = 7 or 8\\).*kappa = 1 or 2")
  expect_false(grepl("function ?\\([xn],", design))
})

test_that("a study can be built on, and gain its first setting", {
  out <- tempfile()
  study <- small_study(list(m = constant))
  run_quietly(study, out)
  wider <- hd_study(study, methods = "classical",
                    settings = list(t = list(data.noise = "t")))
  for (reused in c("reused 6 of 24", "reused 24 of 24")) {
    said <- capture_messages(results <- hd_run(wider, out, threads = 1))
    expect_match(said, reused, all = FALSE)
    expect_equal(unique(results$setting), c("default", "t"))
  }
  expect_error(run_quietly(hd_study(wider, data = list(n = 31)), out),
               "different study")
  changed <- hd_study(wider, methods = hd_method("classical", confidence = 0.9))
  expect_equal(lapply(changed$method, `[[`, "confidence"), list(NULL, 0.9))
})

test_that("a part of the results is drawn as results, and printed as rows", {
  results <- run_quietly(small_study("classical",
                                     sweep = list(data.n = c(30, 40))))
  pdf(NULL)
  on.exit(dev.off())
  for (part in list(subset(results, data.n == 30),
                    results[results$measure == "mse", ])) {
    expect_s3_class(part, "hd_results")
    expect_identical(plot(part, ggplot = FALSE), part)
    expect_silent(plot(part))
    expect_output(print(part), "mcse")
    expect_error(hd_replicates(part), "all that hd_run")
  }
  expect_identical(class(results[c("method", "value")]), "data.frame")
})

test_that("the limits that rsimsum is given are those that hdsim scores", {
  results <- run_quietly(small_study("sslasso", replicates = 20))
  rows <- hd_replicates(results, "x1")
  expect_equal(
    mean(rows$ci_lower <= rows$truth & rows$truth <= rows$ci_upper),
    results$value[results$term == "x1" & results$measure == "coverage"]
  )
})
