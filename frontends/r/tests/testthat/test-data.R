plain_data <- function() {
  set.seed(4)
  x <- matrix(rnorm(60 * 3), 60,
              dimnames = list(sprintf("S%02d", 1:60), c("a", "b", "c")))
  list(x = x, y = x[, "a"] + rnorm(60), g = gl(3, 1, 60))
}

classical <- function(x, y, ...) hd_fit(x, y, "classical", ..., threads = 1)

expect_as_lm <- function(fit, model) {
  testthat::expect_equal(unname(coef(fit)), unname(coef(model)),
                         tolerance = 1e-6)
}

test_that("is.na() decides what is missing, wherever the values stand", {
  registerS3method("is.na", "nine_is_missing", function(x) unclass(x) == 9)
  data <- plain_data()
  score <- rep(c(1:5, 9), 10)
  coded <- structure(score, class = "nine_is_missing")
  score[score == 9] <- NA
  frame <- data.frame(a = data$x[, "a"])
  expect_as_lm(classical(frame, coded), lm(score ~ a, frame))
  expect_as_lm(classical(frame, data$y, offset = coded),
               lm(data$y ~ a, frame, offset = score))
  expect_as_lm(classical(coded, data$y), lm(data$y ~ score))
  frame$score <- coded
  expect_as_lm(classical(frame, data$y), lm(data$y ~ data$x[, "a"] + score))
})

test_that("64-bit integers, dates and times are their numbers", {
  as_integer64 <- function(high, low) {
    bytes <- writeBin(as.vector(rbind(low, high)), raw(), endian = "little")
    structure(readBin(bytes, "double", length(low), endian = "little"),
              class = "integer64")
  }
  data <- plain_data()
  high <- c(NA, rep(-2:2, length.out = 59))
  low <- c(0L, sample.int(2e9, 59))
  reads <- high * 2^32 + low
  frame <- data.frame(day = as.Date("2020-01-01") + sample(60),
                      wait = as.difftime(runif(60), units = "hours"),
                      at = as.POSIXct("2020-01-01") + 1e6 * runif(60))
  model <- lm(data$y ~ . + reads, frame)
  frame$reads <- as_integer64(high, low)
  expect_as_lm(classical(frame, data$y), model)
  expect_as_lm(classical(data$x, frame$reads), lm(reads ~ data$x))
  expect_as_lm(classical(data$x, frame$wait),
               lm(as.double(frame$wait) ~ data$x))
})

test_that("names pair the response and the offset with the rows", {
  data <- plain_data()
  offset <- data$x[, "b"]^2
  model <- lm(data$y ~ data$x, offset = offset)
  order <- sample(60)
  for (y in list(data$y[order], cbind(data$y)[order, , drop = FALSE],
                 data.frame(y = data$y[order]), c(extra = 1, data$y))) {
    expect_warning(fit <- classical(data$x, y, offset = offset), "by name")
    expect_as_lm(fit, model)
    expect_match(fit$notes[1], "`y` was paired")
  }
  expect_warning(
    fit <- classical(data.frame(data$x), data$y, offset = rev(offset)),
    "`offset` was paired"
  )
  expect_as_lm(fit, model)
  expect_as_lm(classical(data$x, unname(data$y[order])),
               lm(data$y[order] ~ data$x))
  again <- sample(60, replace = TRUE)
  expect_silent(classical(data.frame(data$x)[again, ], data$y[again]))
  names(data$y)[5] <- "S5"
  expect_error(classical(data$x, rev(data$y)), "unname\\(y\\)")
})

test_that("a factor keeps its own contrasts, as far as lm does", {
  data <- plain_data()
  g <- data$g
  y <- replace(data$y, 2, NA)
  for (coding in list(contr.treatment(3, base = 3), contr.sum(3))) {
    contrasts(g) <- coding
    expect_equal(coef(classical(data.frame(g), y)), coef(lm(y ~ g)))
  }
  y[g == 2] <- NA
  expect_warning(fit <- classical(data.frame(g), y), "contrasts of 'g'")
  expect_equal(coef(fit), coef(suppressWarnings(lm(y ~ g))))
})

test_that("a report and an audit say how many rows were left out", {
  data <- plain_data()
  data$x[1:30, 3] <- NA
  out <- tempfile()
  classical(data$x, data$y, out = out, quiet = TRUE)
  expect_match(readLines(file.path(out, "report.md")), "left out 30 of 60",
               all = FALSE)
  out <- tempfile()
  said <- capture_messages(hd_audit(data$x, data$y, "classical", out = out,
                                    replicates = 2, threads = 1))
  expect_match(said, "left out 30 of 60", all = FALSE)
  expect_match(readLines(file.path(out, "report.md")), "left out 30 of 60",
               all = FALSE)
})

test_that("options take a factor's name, a mask, or values by position", {
  data <- plain_data()
  frame <- data.frame(g = data$g, data$x)
  lasso <- function(...) coef(hd_fit(frame, data$y, "lasso", lambda = 9, ...))
  only_g <- c(coef(lm(data$y ~ g, frame)), a = 0, b = 0, c = 0)
  for (weights in list(c(g = 0), c(0, 1, 1, 1), c(0, 0, 1, 1, 1))) {
    expect_equal(lasso(penalty_weights = weights), only_g, tolerance = 1e-6)
  }
  for (forced in list("g", 1, names(frame) == "g", c(a = FALSE, g = TRUE))) {
    expect_equal(lasso(forced = forced), only_g, tolerance = 1e-6)
  }
  expect_error(lasso(forced = c(TRUE, FALSE)), "2 values.*4 predictors")
  test <- as.data.frame(classical(frame, data$y, hypothesis = "g=0"))
  expect_equal(test$p_value[test$term == "g=0"],
               anova(lm(data$y ~ data$x), lm(data$y ~ ., frame))$Pr[2])
  audit <- hd_audit(frame, data$y, list(hd_method("lasso", forced = "g")),
                    out = tempfile(), replicates = 2, threads = 1, quiet = TRUE)
  rows <- hd_replicates(audit, c("g2", "g3"))
  expect_true(all(rows$estimate != 0))
})

test_that("columns that never vary are flagged, and spoil nothing", {
  data <- plain_data()
  frame <- data.frame(data$x, mutated = FALSE, site = "north")
  fit <- suppressWarnings(classical(frame, data$y))
  expect_equal(unname(coef(fit)), c(unname(coef(lm(data$y ~ data$x))), NA, NA))
  expect_equal(as.data.frame(fit)$flag[5:6], rep("constant", 2))
})

test_that("successes and failures are as in glm, and other forms are named", {
  data <- plain_data()
  counts <- cbind(rpois(60, 3), rpois(60, 2))
  fit <- classical(data$x, counts, binomial, offset = data$y / 9)
  model <- glm(counts ~ data$x, binomial, offset = data$y / 9)
  expect_as_lm(fit, model)
  expect_equal(as.data.frame(fit)$se, unname(sqrt(diag(vcov(model)))),
               tolerance = 1e-4)
  expect_error(classical(data$x, counts), "successes and failures")
  expect_error(classical(structure(counts, class = "Surv"), data$y), "survival")
  expect_error(classical(data$x, data$y, weights = 1:59), "has 59 values")
})

test_that("a fileset is read from its path, and its SNPs keep their places", {
  set.seed(1)
  calls <- matrix(sample(0:2, 120, TRUE), 40)
  y <- calls[, 2] + rnorm(40)
  stem <- tempfile()
  codes <- matrix(c(3, 2, 0)[calls + 1], 4)
  writeBin(as.raw(c(108, 27, 1, 4^(0:3) %*% codes)), paste0(stem, ".bed"))
  writeLines(paste("f", 1:40, "0 0 1", y), paste0(stem, ".fam"))
  writeLines(paste(c(1, 1, "X"), c("a", "b", "c"), 0, 1:3, "A G"),
             paste0(stem, ".bim"))
  read <- function(...) {
    suppressWarnings(hd_fit(paste0(stem, ".bed"), method = "classical", ...))
  }
  expect_equal(unname(coef(read())), unname(coef(lm(y ~ calls))))
  expect_equal(read()$table$chromosome, c("", "1", "1", "X"))
  expect_equal(read(region = "X")$table$position, c(NA, 3))
  expect_output(print(read()), "n = 40 and p = 3")
})
