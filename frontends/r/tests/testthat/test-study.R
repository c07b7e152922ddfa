test_that("an R method sees the data that the compiled ones see", {
  results <- run_quietly(small_study(list(mine = least_squares, "classical")))
  rows <- hd_replicates(results, c("x1", "x4"))
  columns <- c("replicate", "term", "estimate", "se", "p_value", "truth")
  expect_equal(as.list(rows[rows$method == "mine", columns]),
               as.list(rows[rows$method == "classical", columns]))
  third <- hd_generate(small_study("classical"), replicate = 3)
  expect_equal(least_squares(third$x, third$y)$estimate[1],
               rows$estimate[rows$replicate == 3][1])
  expect_true(file.exists(attr(results, "report")))
  expect_equal(as.data.frame(hd_results(results)), as.data.frame(results))
  expect_output(print(results), "Findings")
  pdf(NULL)
  on.exit(dev.off())
  expect_identical(plot(results, ggplot = FALSE), results)
  expect_error(plot(results, "covrage"), "`measure`")
})

test_that("R functions are seeded for each replicate, on any threads", {
  generator <- function(n, p, size) {
    x <- matrix(rnorm(n * p), n)
    list(x = x, y = size * x[, 1] + rnorm(n), beta = c(size, numeric(p - 1)))
  }
  # It also calls hdsim from within hdsim.
  random <- function(x, y) hd_fit(x, y, "spare")
  study <- hd_study(data = list(n = 30, p = 4, generator = generator),
                    sweep = list(data.parameters.size = c(1, 2)),
                    methods = list(random = random, "spare"), replicates = 5)
  set.seed(9)
  before <- .Random.seed
  one <- hd_replicates(run_quietly(study, threads = 1))
  expect_identical(.Random.seed, before)
  expect_identical(hd_replicates(run_quietly(study, threads = 2)), one)
  first <- one[one$term == "x1", ]
  expect_equal(first$truth, first$data.parameters.size)
  expect_equal(anyDuplicated(first$estimate), 0)
})

test_that("an error in a function is a counted failure with its message", {
  fragile <- function(x, y) {
    if (y[1] > 0) stop("no luck")
    least_squares(x, y)
  }
  results <- run_quietly(small_study(list(fragile = fragile, "classical"),
                                     replicates = 12))
  rows <- hd_replicates(results)
  expect_equal(as.vector(table(rows$method, rows$term)), rep(12, 12))
  failures <- rows[!is.na(rows$failure) & rows$term == "x1", ]
  expect_match(failures$failure, "no luck")
  expect_true(all(is.na(failures$estimate) & failures$truth == 1))
  expect_equal(results$value[results$measure == "failure_rate"],
               nrow(failures) / 12)
  for (reply in list(1, list(p_value = 2), list(p_value = rep(2, 5)),
                     list(term = "z", se = 1), list(pvalue = 1:5))) {
    study <- small_study(function(x, y) reply, replicates = 1)
    expect_warning(run_quietly(study), "every fit")
  }
  broken <- hd_study(data = list(n = 9, p = 2, generator = function(n, p) 1),
                     methods = "classical", replicates = 2)
  expect_error(run_quietly(broken), "must return list")
})

test_that("a run resumes, and notices a changed function or constant", {
  out <- tempfile()
  shift <- 0
  shifted <- function(x, y) list(estimate = rep(shift, ncol(x)))
  run_quietly(small_study(list(mine = shifted)), out)
  study <- small_study(list(mine = shifted, "spare"))
  expect_match(capture_messages(hd_run(study, out))[1], "reused 6 of 12 fits")
  shift <- 1
  expect_error(run_quietly(study, out), "`refit`")
  rows <- hd_replicates(run_quietly(study, out, refit = "mine"), "x1")
  expect_equal(rows$estimate[rows$method == "mine"], rep(1, 6))
})

test_that("functions with the same text are told apart", {
  in_formula <- function(k) function(x, y) list(se = model.frame(~ I(k))[[1]])
  reassigned <- function(k) {
    function(x, y) {
      k <- k + 0
      list(se = k)
    }
  }
  in_dots <- function(...) function(x, y) list(se = c(...))
  unseen <- function(k) {
    box <- list2env(list(k = k))
    function(x, y) list(se = box$k)
  }
  for (make in list(in_formula, reassigned, in_dots, unseen)) {
    pair <- list(a = make(rep(1, 5)), b = make(rep(2, 5)))
    results <- run_quietly(small_study(pair, replicates = 1))
    expect_equal(hd_replicates(results, "x1")$se, c(1, 2))
    hashes <- lapply(pair, hdsim:::hash_of_uses)
    expect_equal(hashes$a == hashes$b, identical(make, unseen))
  }
})

test_that("an interrupt or any other jump returns at once, and loses nothing", {
  calls <- new.env()
  leave <- function(how) {
    calls$count <- 0
    calls$how <- how
    # Only one worker may act, since a second interrupt would end the tests.
    token <- tempfile()
    function(x, y) {
      calls$count <- calls$count + 1
      if (calls$count == 20 && dir.create(token, FALSE)) calls$how()
      list(estimate = x[1, ])
    }
  }
  session <- Sys.getpid()
  ways <- list(function() tools::pskill(session, tools::SIGINT),
               function() warning("stop here"))
  for (case in 1:4) {
    out <- tempfile()
    study <- small_study(list(mine = leave(ways[[case %% 2 + 1]]), "spare"),
                         replicates = 5000)
    ending <- tryCatch(run_quietly(study, out, threads = 1 + (case > 2)),
                       condition = function(c) "left")
    expect_equal(ending, "left")
    kept <- max(hd_results(out)$replicates)
    expect_true(kept >= 10 && kept < 5000)
  }
})

test_that("a study goes to TOML and back, and its code needs leave", {
  study <- small_study(
    list(mine = function(x, y) list(estimate = x[1, ] + runif(1)), "spare"),
    settings = list(a = list(), b = list(data = list(noise_sd = 0.5))),
    sweep = list(data.n = 40), name = "round-trip", replicates = 2
  )
  file <- hd_write_study(study, tempfile(fileext = ".toml"))
  expect_equal(capture.output(hd_study(file)), capture.output(study))
  expect_error(run_quietly(file), "allow_external")
  results <- run_quietly(file, allow_external = TRUE)
  expect_equal(results$value, run_quietly(study)$value)
  expect_equal(
    unname(coef(hd_replay(results, 1, 2, "mine", allow_external = TRUE))[1]),
    hd_replicates(results, "x1")$estimate[2]
  )
  expect_error(hd_run(small_study("spare", sed = 1)), "sed.*seed")
  expect_error(hd_run(1), "`study`")
})

test_that("published studies, audits and restyled reports come back whole", {
  table1 <- hd_reproduce("spares-table1", tempfile(), replicates = 2,
                         threads = 2, quiet = TRUE)
  expect_equal(sum(!is.na(table1$verdict)), 108)
  pdf(NULL)
  on.exit(dev.off())
  expect_silent(plot(table1))
  page <- hd_report(table1, digits = 1, labels = c(spares = "Smoothed"))
  expect_match(paste(readLines(page), collapse = ""), "Smoothed")
  data <- hd_generate(small_study("spare"))
  audit <- hd_audit(data$x, data$y, list("classical", mine = least_squares),
                    out = tempfile(), replicates = 3, threads = 2, quiet = TRUE)
  expect_setequal(audit$method[audit$measure == "fwer"], c("classical", "mine"))
})
