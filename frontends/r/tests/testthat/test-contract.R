# One table of replies for methods, and one for generators. Each reply is given
# by an R function and by a command, and must have the same outcome.

csv_lines <- function(table) {
  utils::capture.output(utils::write.csv(table, row.names = FALSE))
}

# A command that reads `lines` lines of each request, and gives this reply.
replying_command <- function(case, tables, lines) {
  file <- tempfile()
  writeLines(c(if (!is.null(case$warns)) paste("warning", case$warns),
               if (is.null(case$stops)) c(tables, "end")
               else paste("error", case$stops)), file)
  sprintf(paste("while read -r l; do for k in $(seq 2 %d); do read -r l; done;",
                "cat %s; done"), lines, shQuote(file))
}

# It takes `offset` and `forced`, so that it is not warned about.
replying_function <- function(case, value) {
  function(a, b, offset, forced) {
    for (text in case$warns) warning(text)
    if (!is.null(case$stops)) stop(case$stops)
    value
  }
}

rows <- function(term, ...) data.frame(term = term, ..., check.names = FALSE)

method_cases <- list(
  "terms in any order" = list(
    reply = rows(c("warning sign", "age"), estimate = c(3, 1)),
    gives = list(estimate = c(1, NA, 3))
  ),
  "the names that lm writes" = list(
    reply = rows(c("xdose", "xage"), p_value = c(0.01, 0.02)),
    gives = list(p_value = c(0.02, 0.01, NA), p_adjusted = c(0.04, 0.03, NA)),
    notes = "'xdose' was read as the column 'dose'"
  ),
  "all the columns' numbers" = list(
    reply = rows(c("V3", "V1", "V2"), rank = 1:3),
    gives = list(rank = c(2, 3, 1)), notes = "'V3' was read as"
  ),
  "some columns' numbers" = list(reply = rows(c("V1", "V2"), rank = 1:2),
                                 fails = "'V1' is not a column"),
  "unknown names" = list(reply = rows(c("a", "b", "c"), se = 1),
                         fails = "'a' is not a column"),
  "a name that ends like a column" = list(reply = rows("dosage", se = 1),
                                          fails = "'dosage' is not a column"),
  "a repeated term" = list(reply = rows(c("age", "age"), se = 1),
                           fails = "'age' is repeated"),
  "no rows" = list(reply = rows(character(), selected = logical()),
                   gives = list(selected = c(0, 0, 0))),
  "a misspelt field" = list(reply = rows("age", se = 1, pvalue = 1),
                            fails = "'pvalue' is not a field"),
  "a repeated field" = list(reply = rows("age", se = 1, se = 2),
                            fails = "'se' is repeated"),
  "no field" = list(reply = rows("age"), fails = "it has no field"),
  "words for numbers" = list(reply = rows("age", se = "big"),
                             fails = "malformed: se must be numbers"),
  "an impossible value" = list(reply = rows("age", p_value = 2),
                               fails = "'2' is not a possible p_value"),
  "a reversed interval" = list(reply = rows("age", lower = 1, upper = 0),
                               fails = "lower above upper"),
  "flags and degrees of freedom" = list(
    reply = rows(c("age", "dose"), df = c(7, Inf), flag = c("", "separation")),
    gives = list(df = c(7, Inf, NA), flag = c("", "separation", ""))
  ),
  "an unknown flag" = list(reply = rows("age", se = 1, flag = "odd"),
                           notes = "^warning: it gave the flag 'odd'"),
  "warnings" = list(reply = rows("age", se = 1), warns = rep("it's \"slow", 2),
                    notes = "^warning: it's \"slow$"),
  "an error" = list(warns = "singular", stops = "no luck",
                    fails = "reported: no luck .after the warning: singular"),
  "a declared adjustment" = list(
    reply = rows(c("age", "dose"), p_value = c(0.02, 0.03)),
    options = list(adjustment = "bh", confidence = 0.9),
    gives = list(p_adjusted = c(p.adjust(c(0.02, 0.03), "BH", 3), NA))
  ),
  "an offset" = list(
    reply = rows(c("age", "(offset)"), p_value = 0.01),
    options = list(offset = cos(1:8)), notes = "it is the offset",
    gives = list(p_adjusted = c(0.03, NA, NA))
  ),
  "a forced column" = list(
    reply = rows(c("age", "dose"), selected = TRUE),
    options = list(forced = "age"), gives = list(flag = c("forced", "", ""))
  )
)

contract_x <- matrix(sin((1:24)^2), 8,
                     dimnames = list(NULL, c("age", "dose", "warning sign")))

fit_own <- function(...) {
  suppressWarnings(hd_fit(contract_x, tan(1:8), ..., threads = 1))
}

method_transports <- list(
  "a function" = function(case) list(replying_function(case, case$reply)),
  "a command" = function(case) {
    list("external",
         command = replying_command(case, csv_lines(case$reply), 11))
  }
)

for (transport in names(method_transports)) {
  for (name in names(method_cases)) {
    test_that(paste("a method gives", name, "as", transport), {
      case <- method_cases[[name]]
      arguments <- c(method_transports[[transport]](case), case$options)
      if (!is.null(case$fails)) {
        expect_error(do.call(fit_own, arguments), case$fails)
      } else {
        fit <- do.call(fit_own, arguments)
        expect_setequal(fit$table$term, colnames(contract_x))
        table <- fit$table[match(colnames(contract_x), fit$table$term), ]
        for (field in names(case$gives)) {
          expect_equal(table[[field]], case$gives[[field]])
        }
        for (note in case$notes) expect_length(grep(note, fit$notes), 1)
      }
    })
  }
}

generated <- function(..., y = c(1, 0, 3, 2), names = c("age", "error rate")) {
  x <- matrix(c(0.5, 1, 2, 4, 3, 1, 4, 1), 4, dimnames = list(NULL, names))
  utils::modifyList(list(x = x, y = y, beta = c(age = 1)), list(...))
}

generator_cases <- list(
  "a named truth" = list(
    reply = generated(beta = c("error rate" = 2, intercept = 5, age = 1)),
    gives = list(beta = c(age = 1, "error rate" = 2), intercept = 5)
  ),
  "part of the truth" = list(reply = generated(beta = c("error rate" = NA)),
                             gives = list(beta = c(age = 0,
                                                   "error rate" = NA))),
  "a signal of no size" = list(reply = generated(beta = c(age = "signal")),
                               gives = list(beta = c(age = 1,
                                                     "error rate" = 0))),
  "a column without a name" = list(reply = generated(names = c("age", "")),
                                   gives = list(beta = c(age = 1, x2 = 0))),
  "an offset" = list(reply = generated(), data = list(offset = "error rate"),
                     gives = list(beta = c(age = 1, "error rate" = NA))),
  "the truth of no column" = list(reply = generated(beta = c(age = 1, z = 1)),
                                  fails = "'z' is not a column"),
  "a repeated truth" = list(reply = generated(beta = c(age = 1, age = 2)),
                            fails = "'age' is repeated"),
  "an infinite truth" = list(reply = generated(beta = c(age = Inf)),
                             fails = "the truth 'Inf' of age"),
  "repeated names" = list(reply = generated(names = c("age", "age")),
                          fails = "two columns are called 'age'"),
  "an infinite value" = list(reply = generated(y = c(1, Inf, 2, 3)),
                             fails = "row 2 of y: 'Inf' is not a finite"),
  "a response of another family" = list(
    reply = generated(), data = list(family = "binomial"),
    fails = "row 3: y is 3, but a binomial response"
  ),
  "too few rows" = list(reply = generated(), data = list(n = 5),
                        fails = "4 rows of data, but n = 5"),
  "too few columns" = list(reply = generated(), data = list(p = 3),
                           fails = "2 columns besides y, but p = 3"),
  "a warning" = list(reply = generated(), warns = "tied rows",
                     says = "generator.*: tied rows"),
  "an error" = list(stops = "no luck", fails = "it reported: no luck"),
  "the same data for every seed" = list(
    reply = generated(y = c(0.5, 1, 2, 3)), replicate = 2,
    fails = "every replicate gets the same data set"
  )
)

generator_transports <- list(
  "a function" = function(case) {
    list(generator = replying_function(case, case$reply))
  },
  "a command" = function(case) {
    data <- case$reply
    tables <- if (!is.null(data)) {
      table <- stats::setNames(data.frame(data$y, data$x),
                               c("y", colnames(data$x)))
      c(csv_lines(table), "term,truth",
        paste(names(data$beta), data$beta, sep = ","))
    }
    list(command = replying_command(case, tables, 2))
  }
)

for (transport in names(generator_transports)) {
  for (name in names(generator_cases)) {
    test_that(paste("a generator gives", name, "as", transport), {
      case <- generator_cases[[name]]
      data <- c(list(n = 4, p = 2), generator_transports[[transport]](case))
      study <- hd_study(data = utils::modifyList(data, as.list(case$data)),
                        methods = "sis")
      draw <- function() {
        hd_generate(study, c(case$replicate, 1)[1], allow_external = TRUE)
      }
      if (!is.null(case$fails)) {
        expect_error(draw(), paste0("generator.*gave no data.*", case$fails))
      } else if (!is.null(case$says)) {
        expect_warning(draw(), case$says)
      } else {
        one <- draw()
        expect_equal(one[names(case$gives)], case$gives)
        expect_equal(unname(cbind(one$y, one$x)),
                     unname(cbind(case$reply$y, case$reply$x)))
      }
    })
  }
}

test_that("R's own ways of naming values reach the right columns", {
  se_of <- function(reply) {
    table <- fit_own(function(x, y) reply)$table
    table$se[match(colnames(contract_x), table$term)]
  }
  model <- summary(lm(tan(1:8) ~ contract_x))$coefficients[, 2]
  expect_equal(se_of(list(se = sort(model))), unname(model[-1]))
  expect_equal(se_of(data.frame(se = sort(model[-1]))), unname(model[-1]))
  for (names in list(c("`warning sign`", "dose", "age"),
                     c("warning.sign", "dose", "age"),
                     c("warning sign.cor", "dose.cor", "age.cor"))) {
    expect_equal(se_of(cbind(se = setNames(3:1, names))), 1:3)
  }
  expect_equal(se_of(list(se = c(cor = 1, cor = 2, cor = 3))), 1:3)
  expect_equal(se_of(list(se = t(c(dose = 2, age = 1)))), c(1, 2, NA))
  expect_equal(se_of(list(term = 2:1, se = c(age = 1, dose = 2))), c(1, 2, NA))
  expect_error(se_of(list(se = c(a = 1, b = 2, c = 3))), "'a' is not a column")
  expect_error(se_of(list(se = c(age = 1, 2, 3))), "'' is not a column")
  expect_error(se_of(list(term = 4, se = 1)), "numbers from 1 to 3")
  expect_error(se_of(list(se = c(age = 1), rank = c(dose = 1))),
               "names of rank")
  expect_error(se_of(list(se = c(age = 1, dose = 2), estimate = 1:2,
                          rank = c(dose = 1, age = 2))), "different orders")
})

test_that("a function is told of the offset, or warned about", {
  v <- cos(1:8)
  told <- function(x, y, offset, confidence) {
    others <- x[, colnames(x) != offset]
    limits <- confint(lm(y ~ others, offset = x[, offset]), level = confidence)
    list(lower = unname(limits[-1, 1]))
  }
  expect_equal(fit_own(told, offset = v, confidence = 0.8)$table$lower,
               fit_own("classical", offset = v,
                       confidence = 0.8)$table$lower[-1])
  expect_match(fit_own(least_squares, offset = v)$notes, "no argument `offset`",
               all = FALSE)
})
