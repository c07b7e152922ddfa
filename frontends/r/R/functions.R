# Calls a user's R function as a method, a generator or a measure.

function_from_text <- function(code) {
  parsed <- tryCatch(str2lang(code), error = function(error) NULL)
  if (is.call(parsed) && identical(parsed[[1]], as.name("function"))) {
    eval(parsed, globalenv())
  }
}

# The first two arguments go by position, and the others only if it takes them.
call_seeded <- function(fun, given, positional) {
  roles <- intersect(names(given$arguments), c("offset", "forced"))
  for (role in setdiff(roles, names(formals(fun)))) {
    warning("the function has no argument `", role, "`, so it got ",
            toString(given$arguments[[role]]), " among the other columns of ",
            "x, and was not told of that role", call. = FALSE)
  }
  arguments <- unpacked(given$arguments)
  # A method must not see what it is to predict.
  named <- setdiff(intersect(names(arguments), names(formals(fun))),
                   c(positional, names(given$parameters), "y_test"))
  symbols <- c(lapply(intersect(positional, names(arguments)), as.name),
               sapply(named, as.name, simplify = FALSE))
# Relative paths, such as that of the results, must keep their meaning.
  folder <- getwd()
  on.exit(if (!is.null(folder)) setwd(folder))
  set.seed(given$seed, "Mersenne-Twister", "Inversion", "Rejection")
  # By symbol, so that a warning does not print all of the data as its call.
  do.call("fun", c(symbols, given$parameters),
          envir = list2env(arguments, parent = list2env(list(fun = fun))))
}

# The tidied reply, with the function's warnings, or its error. A warning goes
# on to the session too if `passes` says so.
reply_of <- function(fun, given, positional, tidy, passes) {
  warnings <- character()
  problem <- "error"
  reply <- tryCatch(
    withCallingHandlers({
      value <- call_seeded(fun, given, positional)
      problem <- "malformed"
      tidy(value, given$arguments)
    }, warning = function(warning) {
      text <- conditionMessage(warning)[1]
      warnings <<- union(warnings, text)
      # With options(warn = 2), R goes on to make it an error.
      if (getOption("warn") < 2 && !passes(text)) {
        tryInvokeRestart("muffleWarning")
      }
    }),
    error = function(error) {
      stats::setNames(list(toString(conditionMessage(error))), problem)
    }
  )
  c(reply, list(warnings = warnings))
}

# A user's method may give its rows in any order, but a measure gets the columns
# first, and in the order of x.
measure_arguments <- function(arguments) {
  data <- unpacked(arguments$data)
  result <- result_table(arguments$result)
  sorted <- result[order(match(result$term, colnames(data$x))), ]
  row.names(sorted) <- NULL
  list(result = sorted, data = data)
}

# Why code from a file cannot run, or NULL.
problem_with_text <- function(given, allow_external) {
  if (!allow_external) {
    return("this R code comes from a file; allow_external = TRUE runs it")
  }
  fun <- function_from_text(given$code)
  if (is.null(fun)) {
    "it is not the text of an R function"
  } else if (nzchar(given$uses) && hash_of_uses(fun) != given$uses &&
               earlier_hash_of_uses(fun) != given$uses) {
    paste("the objects that it uses are missing from this session, or have",
          "changed since it was written")
  }
}

# A single fit repeats its warnings itself. A study reports them at its end, so
# meanwhile the session hears only the first of each.
function_hooks <- function(functions, allow_external, single_fit) {
  key_of <- function(given) paste(given$code, given$uses)
  heard <- character()
  is_news <- function(text) {
    news <- !single_fit && is.null(process$is_worker) && length(heard) < 5 &&
      !text %in% heard
    if (news) heard <<- c(heard, text)
    news
  }
  list(
    is_news = is_news,
    prepare = function(given) {
      if (is.null(functions[[key_of(given)]])) {
        problem <- problem_with_text(given, allow_external)
        if (!is.null(problem)) {
          return(list(problem = problem))
        }
        functions[[key_of(given)]] <<- function_from_text(given$code)
      }
      list(arguments = names(formals(functions[[key_of(given)]])))
    },
    method = function(given) {
      reply_of(functions[[key_of(given)]], given, c("x", "y"), as_method_reply,
               is_news)
    },
    generator = function(given) {
      reply_of(functions[[key_of(given)]], given, c("n", "p"),
               as_generator_reply, function(text) FALSE)
    },
    measure = function(given) {
      given$arguments <- measure_arguments(given$arguments)
      reply_of(functions[[key_of(given)]], given, c("result", "data"),
               as_measure_reply, function(text) FALSE)
    }
  )
}
