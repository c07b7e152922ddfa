# Calls a user's R function as a method or a generator.

function_from_text <- function(code) {
  parsed <- tryCatch(str2lang(code), error = function(error) NULL)
  if (is.call(parsed) && identical(parsed[[1]], as.name("function"))) {
    eval(parsed, globalenv())
  }
}

# The first two arguments go by position, and the others only if it takes them.
call_seeded <- function(fun, given, positional) {
  arguments <- given$arguments
  others <- arguments[setdiff(names(arguments), positional)]
  taken <- names(others) %in% names(formals(fun))
  for (role in intersect(names(others)[!taken], c("offset", "forced"))) {
    warning("the function has no argument `", role, "`, so it got ",
            toString(others[[role]]), " among the other columns of x, and was ",
            "not told of that role", call. = FALSE)
  }
  symbols <- lapply(intersect(positional, names(arguments)), as.name)
  # Relative paths, such as that of the results, must keep their meaning.
  folder <- getwd()
  on.exit(if (!is.null(folder)) setwd(folder))
  set.seed(given$seed, "Mersenne-Twister", "Inversion", "Rejection")
  # By symbol, so that a warning does not print all of the data as its call.
  do.call("fun", c(symbols, others[taken], given$parameters),
          envir = list2env(c(arguments, fun = fun)))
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
    news <- !single_fit && length(heard) < 5 && !text %in% heard
    if (news) heard <<- c(heard, text)
    news
  }
  list(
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
    }
  )
}
