set.seed(4)
rows <- data.frame(a = rnorm(80), b = runif(80), g = gl(3, 1, 80, letters[1:3]),
                   o = ordered(rep(1:4, 20)), time = runif(80, 1, 2))
rows$y <- rpois(80, rows$time * exp(0.5 * rows$a))
rows$a[3] <- NA
new_rows <- droplevels(rows[c(1, 4, 8), names(rows) != "y"])

test_that("a fit to a formula is the model that glm() gives", {
  cases <- list(
    list(y ~ ., "gaussian"),
    list(y ~ . - b - time + offset(log(time)), "poisson"),
    list(I(y > 1) ~ a * g + poly(b, 2), "binomial")
  )
  for (case in cases) {
    ours <- hd_fit(case[[1]], data = rows, method = "classical",
                   family = case[[2]])
    theirs <- glm(case[[1]], case[[2]], rows, control = list(epsilon = 1e-12))
    expect_equal(coef(ours), coef(theirs), tolerance = 1e-6)
    expect_equal(vcov(ours), vcov(theirs), tolerance = 1e-4)
    expect_equal(fitted(ours), fitted(theirs), tolerance = 1e-6)
    for (type in c("deviance", "response", "pearson")) {
      expect_equal(residuals(ours, type), residuals(theirs, type),
                   tolerance = 1e-6)
    }
    expect_equal(predict(ours, new_rows, "response"),
                 predict(theirs, new_rows, "response"), tolerance = 1e-6)
  }
})

test_that("a dot serves a table of genes", {
  genes <- as.data.frame(matrix(rnorm(20 * 20000), 20))
  fit <- suppressWarnings(hd_fit(V1 ~ ., genes, "sis", threads = 1))
  expect_equal(nrow(fit$table), 19999)
})

test_that("a matrix predicts by name or by position", {
  x <- matrix(rnorm(300), 60, dimnames = list(NULL, letters[1:5]))
  y <- x[, 2] + rnorm(60)
  fit <- hd_fit(x, y, "lasso", threads = 1)
  expect_equal(predict(fit, x[, 5:1]), drop(cbind(1, x) %*% coef(fit)))
  expect_equal(predict(fit, unname(x[1, ])), unname(fitted(fit)[1]))
  expect_error(predict(fit, x[, -2]), "lacks 'b'")
  expect_equal(mean(residuals(hd_fit(x, y, "susie", threads = 1))), 0)
  expect_error(vcov(fit), "no covariance matrix")
  expect_error(predict(hd_fit(x, y, "debiased-lasso", threads = 1)),
               "form one model")
  part <- hd_fit(x, y, "classical", subvector = c("d", "b"))
  expect_equal(vcov(part), vcov(lm(y ~ x))[c(5, 3), c(5, 3)],
               ignore_attr = TRUE)
})

test_that("what a formula cannot mean is refused", {
  expect_error(hd_fit(y ~ a - 1, rows), "without an intercept")
  fit <- hd_fit(rows[c("a", "g")], rows$y, "classical", family = "gaussian")
  expect_error(predict(fit, data.frame(a = 1, g = "z")), "level 'z' of 'g'")
})
