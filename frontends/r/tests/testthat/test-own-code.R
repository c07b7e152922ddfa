# What happens to R functions in the course of a study.

named_data <- function(n, p) {
  x <- matrix(rnorm(n * p), n, dimnames = list(NULL, c("age", "dose", "z")))
  list(x = x, y = x[, "z"] + rnorm(n), beta = c(z = 1, age = 0, dose = 0))
}

own_study <- function(generator, methods = "classical", ..., replicates = 4) {
  hd_study(data = list(n = 30, p = 3, generator = generator, ...),
           methods = methods, replicates = replicates)
}

test_that("a generator's names reach the methods, their options and results", {
  by_name <- function(x, y) list(estimate = c(z = cov(x[, "z"], y)))
  study <- own_study(named_data, list(mine = by_name,
                                      hd_method("classical", terms = "z")))
  rows <- hd_replicates(run_quietly(study), "z")
  expect_equal(rows$truth, rep(1, 8))
  one <- hd_generate(study, 2)
  expect_equal(rows$estimate[rows$replicate == 2 & rows$method == "mine"],
               cov(one$x[, 3], one$y))
})

test_that("columns whose names vary are stored by position, with a warning", {
  shuffled <- function(n, p) {
    x <- matrix(rnorm(n * p), n, dimnames = list(NULL, sample(1e6, p)))
    list(x = x, y = x[, 1] + rnorm(n), beta = c(1, 0, 0))
  }
  expect_warning(results <- run_quietly(own_study(shuffled)), "differently")
  expect_equal(hd_replicates(results, "x1")$truth, rep(1, 4))
})

test_that("what else a generator returns is checked, or warned about", {
  adding <- function(...) function(n, p) c(named_data(n, p), list(...))
  expect_warning(run_quietly(own_study(adding(cluster = 1:30))),
                 "'cluster', which is ignored")
  expect_error(run_quietly(own_study(adding(family = binomial()))),
               "its family is binomial, but the study's is gaussian")
  expect_silent(run_quietly(own_study(adding(family = "gaussian"))))
  reversed <- function(n, p) {
    data <- named_data(n, p)
    rownames(data$x) <- seq_len(n)
    replace(data, "y", list(rev(data$x[, 1])))
  }
  expect_warning(one <- hd_generate(own_study(reversed)), "paired by name")
  expect_equal(one$y, one$x[, 1])
})

test_that("a generator is told the family as the study writes it", {
  counts <- function(n, p, family) {
    mark <- as.numeric(family == "negative-binomial")
    replace(named_data(n, p), "y", list(rep(mark, n)))
  }
  for (family in c("poisson", "negative-binomial")) {
    expect_equal(hd_generate(own_study(counts, family = family))$y[1],
                 as.numeric(family != "poisson"))
  }
})

test_that("a generator's late failure stops the run, and blames no method", {
  fragile <- function(n, p) {
    data <- named_data(n, p)
    if (runif(1) < 0.05) data$x[1] <- NA
    data
  }
  expect_error(run_quietly(own_study(fragile, replicates = 500)),
               "the R generator gave data in which row 1 of age is missing")
})

test_that("a seed that a generator sets is noticed", {
  at_start <- function(n, p) {
    set.seed(42)
    replace(named_data(n, p), "y", list(rbinom(n, 1, 0.5)))
  }
  expect_error(run_quietly(own_study(at_start, family = "binomial")),
               "every replicate gets the same data set")
  halfway <- function(n, p) {
    data <- named_data(n, p)
    set.seed(42)
    replace(data, "y", list(rpois(n, exp(data$x[, "z"] / 9))))
  }
  expect_warning(run_quietly(own_study(halfway, family = "poisson")),
                 "repeats the random numbers of another replicate")
})

test_that("a change that the code does not show is refused until a refit", {
  box <- list2env(list(method = 1, data = 1))
  mine <- function(x, y) list(estimate = box$method * cor(x, y))
  generator <- function(n, p) {
    data <- named_data(n, p)
    replace(data, "y", list(box$data * data$y))
  }
  study <- own_study(generator, list(mine = mine, "classical"))
  out <- tempfile()
  before <- run_quietly(study, out)
  box$method <- 10
  expect_error(run_quietly(study, out, replicates = 6),
               "'mine' .cell 1, replicate 1: the estimate of age was")
  expect_equal(hd_results(out)$value, before$value)
  expect_equal(run_quietly(study, out, refit = "mine")$value,
               run_quietly(study)$value)
  box$data <- 2
  expect_error(run_quietly(study, out), "'classical' .cell 1")
})

test_that("the same call resumes, whatever running the function has changed", {
  calls <- 0
  tools <- list(slopes = function(x, y) coef(lm(y ~ x)), model = y ~ x,
                cache = new.env(), plain = eval(quote(function(v) {
                  for (k in 1:2) v <- -v
                  v
                }), globalenv()))
  mine <- function(x, y) {
    calls <<- calls + 1
    tools$cache$last <- y
    list(estimate = tools$plain(tools$slopes(x, y)))
  }
  out <- tempfile()
  run_quietly(small_study(list(mine = mine)), out, threads = 1)
  told <- capture_messages(hd_run(small_study(list(mine = mine)), out))
  expect_match(told[1], "reused 6 of 6 fits")
  expect_equal(calls, 7)
  tools$slopes <- function(x, y) -coef(lm(y ~ x))
  expect_error(run_quietly(small_study(list(mine = mine)), out), "is now")
})

test_that("a function's warnings are stored with its fits", {
  mine <- function(x, y) {
    warning("no convergence")
    least_squares(x, y)
  }
  heard <- capture_warnings(results <- run_quietly(small_study(mine)))
  expect_equal(sum(heard == "no convergence"), 1)
  expect_match(readLines(attr(results, "report")), "no convergence",
               all = FALSE)
})

test_that("a function may change the working folder", {
  home <- tempfile()
  dir.create(file.path(home, "other"), recursive = TRUE)
  before <- setwd(home)
  on.exit(setwd(before))
  wandering <- function(x, y) {
    setwd("other")
    least_squares(x, y)
  }
  results <- run_quietly(small_study(wandering), "out")
  expect_equal(max(results$replicates), 6)
  expect_true(file.exists(file.path(home, "out", "report.html")))
  expect_length(list.files(file.path(home, "other")), 0)
})
