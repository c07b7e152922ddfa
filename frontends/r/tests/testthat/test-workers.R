random_method <- function(x, y) {
  list(estimate = coef(hd_fit(x, y, "lasso"))[-1] + rnorm(5),
       process = Sys.getpid())
}

without_process <- function(results) {
  table <- hd_replicates(results)
  table[names(table) != "process"]
}

dies <- function(x, y) {
  if (y[1] > 0) tools::pskill(Sys.getpid(), tools::SIGKILL)
  list(importance = 1:5)
}

deaths_in <- function(study) {
  sum(sapply(1:6, function(r) hd_generate(study, r)$y[1] > 0))
}

test_that("two processes give what one gives", {
  study <- small_study(list(mine = random_method, "lasso"), replicates = 12)
  one <- run_quietly(study, threads = 1)
  two <- run_quietly(study, threads = 2)
  expect_equal(without_process(two), without_process(one))
  processes <- stats::na.omit(unique(hd_replicates(two)$process))
  expect_length(setdiff(processes, Sys.getpid()), 2)
})

test_that("a dead worker loses only its fit", {
  study <- small_study(list(mine = dies, "classical"))
  failures <- hd_replicates(run_quietly(study), "x1")$failure
  expect_gt(deaths_in(study), 0)
  expect_equal(sum(!is.na(failures)), deaths_in(study))
  expect_match(stats::na.omit(failures), "process that ran it died")
})

test_that("the workers of a future plan run the study", {
  skip_if_not_installed("future")
  assign("hdsim_test_shift", 2, globalenv())
  on.exit(rm("hdsim_test_shift", envir = globalenv()))
  shifted <- eval(quote(function(x, y) {
    list(estimate = rnorm(5) + hdsim_test_shift, process = Sys.getpid())
  }), globalenv())
  study <- hd_study(small_study(list(mine = shifted, "lasso")),
                    data = list(covariance = diag(5) + 1))
  here <- run_quietly(study, threads = 1)
  before <- future::plan("multisession", workers = 2)
  on.exit(future::plan(before), add = TRUE)
  there <- run_quietly(study, threads = NULL)
  expect_equal(without_process(there), without_process(here))
  expect_false(Sys.getpid() %in% hd_replicates(there)$process)
  study <- small_study(list(mine = dies))
  failures <- hd_replicates(run_quietly(study, threads = NULL), "x1")$failure
  expect_equal(sum(!is.na(failures)), deaths_in(study))
})

test_that("shards merge into the whole, and a dry run writes nothing", {
  study <- small_study(list(mine = least_squares),
                       measures = list(first = function(r, d) d$y[1]))
  parts <- c(tempfile(), tempfile())
  expect_output(run_quietly(study, parts[1], dry_run = TRUE), "Estimated time")
  expect_false(dir.exists(parts[1]))
  run_quietly(study, parts[1], shard = "1/2")
  run_quietly(study, parts[2], shard = c(2, 2))
  expect_equal(as.data.frame(hd_merge(parts, tempfile())),
               as.data.frame(run_quietly(study)))
})

test_that("a replay can run in the session, with the fit's seed", {
  mine <- function(x, y) {
    drawn <- rnorm(5)
    if (y[1] > 0) inner()
    list(estimate = drawn)
  }
  inner <- function() stop("deep down")
  results <- run_quietly(small_study(list(mine = mine)))
  rows <- hd_replicates(results, "x1")
  good <- which(is.na(rows$failure))[1]
  expect_equal(hd_replay(results, 1, good, "mine", debug = TRUE)$estimate[1],
               rows$estimate[good])
  calls <- NULL
  expect_error(withCallingHandlers(
    hd_replay(results, 1, which(!is.na(rows$failure))[1], "mine", debug = TRUE),
    error = function(error) calls <<- sapply(sys.calls(), deparse, nlines = 1)
  ), "deep down")
  expect_true("inner()" %in% calls)
  expect_equal(hd_replay(results, 1, 2, "mine", debug = function(x, y) y),
               hd_generate(small_study("lasso"), 2)$y)
})
