# A user's R function as a method or a generator.

function_text <- function(fun) {
  paste(trimws(deparse(fun, width.cutoff = 70), "right"), collapse = "\n")
}

# Where a name is defined, unless that is in a package.
own_home <- function(name, home) {
  if (isNamespace(home)) {
    return(NULL)
  }
  if (exists(name, home, inherits = FALSE)) {
    return(home)
  }
  if (!identical(home, topenv(home))) own_home(name, parent.env(home))
}

# The names that codetools does not report: those in formulas, and those that
# are assigned from their own earlier value.
hidden_names <- function(code, locals) {
  if (!is.call(code)) {
    return(character())
  }
  head <- if (is.name(code[[1]])) as.character(code[[1]]) else ""
  own <- switch(head,
    "~" = setdiff(all.names(code), locals),
    "<-" = ,
    "=" = intersect(all.names(code[[2]]), all.names(code[[3]]))
  )
  parts <- Filter(is.call, as.list(code))
  c(own, unlist(lapply(parts, hidden_names, locals)))
}

outer_names <- function(fun) {
  locals <- codetools::findFuncLocals(formals(fun), body(fun))
  names <- c(suppressWarnings(codetools::findGlobals(fun)),
             hidden_names(body(fun), locals),
             intersect("...", all.names(body(fun))))
  sort(setdiff(names, names(formals(fun))), method = "radix")
}

# An enclosing function's argument may be missing.
value_in <- function(home, name) {
  code <- if (name == "...") quote(list(...)) else as.name(name)
  tryCatch(eval(code, home), error = function(error) NULL)
}

# The user's own objects that a function refers to, directly or through other
# functions.
objects_used <- function(fun, found = list()) {
  for (name in outer_names(fun)) {
    home <- own_home(name, environment(fun))
    if (is.null(home) || name %in% names(found)) next
    value <- value_in(home, name)
    if (typeof(value) == "closure") {
      found[[name]] <- function_text(value)
      found <- objects_used(value, found)
    } else if (!is.environment(value)) {
      # An environment changes as it is used, for instance as a cache.
      found[name] <- list(value)
    }
  }
  found
}

hash_of_uses <- function(fun) {
  used <- objects_used(fun)
  if (length(used) == 0) {
    return("")
  }
  # The first bytes hold the version of R.
  native("hash", list(bytes = serialize(used, NULL, version = 2)[-(1:14)]))
}

# The keys that stand for a function in a study, and the function under them.
# Two functions can differ in ways that no hash sees, so one that looks like any
# of those already `known` gets a mark of its own.
describe_function <- function(fun, name, known = list()) {
  if (is.primitive(fun)) refuse(name, "must not be a primitive function")
  keys <- list(code = function_text(fun), uses = hash_of_uses(fun))
  repeat {
    key <- paste(keys$code, keys$uses)
    if (is.null(known[[key]]) || identical(known[[key]], fun)) break
    keys$uses <- paste0(keys$uses, "+")
  }
  list(keys = keys[nzchar(keys)], functions = stats::setNames(list(fun), key))
}

function_from_text <- function(code) {
  parsed <- tryCatch(str2lang(code), error = function(error) NULL)
  if (is.call(parsed) && identical(parsed[[1]], as.name("function"))) {
    eval(parsed, globalenv())
  }
}

# The first two arguments go by position, and the others only if it takes them.
call_seeded <- function(fun, given, positional) {
  arguments <- given$arguments
  others <- arguments[setdiff(names(arguments), c("x", "y", "n", "p"))]
  others <- others[names(others) %in% names(formals(fun))]
  symbols <- lapply(intersect(positional, names(arguments)), as.name)
  set.seed(given$seed, "Mersenne-Twister", "Inversion", "Rejection")
  # By symbol, so that a warning does not print all of the data as its call.
  do.call("fun", c(symbols, others, given$parameters),
          envir = list2env(c(arguments, fun = fun)))
}

broom_names <- c(std.error = "se", p.value = "p_value", conf.low = "lower",
                 conf.high = "upper", adj.p.value = "p_adjusted")

# Rows are named by `term`, or else by names of columns, or else by position. A
# data frame that was sorted or cut keeps its positions as row names.
terms_of_reply <- function(reply, count, x) {
  term <- reply[["term"]]
  if (is.null(term)) {
    term <- if (is.data.frame(reply)) attr(reply, "row.names") else
      names(reply[[1]])
    moved <- is.numeric(term) && !identical(term, seq_len(count))
    named <- is.character(term) && all(term %in% c(colnames(x), "(Intercept)"))
    if (!moved && !named) term <- positions_of_reply(count, x)
  }
  as.character(if (is.numeric(term)) colnames(x)[term] else term)
}

positions_of_reply <- function(count, x) {
  if (count != ncol(x) && count > 0) {
    stop("its result has ", count, " rows, and no `term` to name them, but ",
         "there are ", ncol(x), " columns")
  }
  seq_len(count)
}

as_method_reply <- function(reply, x) {
  if (inherits(reply, "hd_fit")) reply <- reply$table
  if (is.matrix(reply)) reply <- as.data.frame(reply)
  fields <- setdiff(names(reply), c("term", "flag", "df"))
  values <- if (is.list(reply)) as.list(reply)[fields]
  if (length(values) == 0) {
    stop("it must return a data frame or a named list, with columns such as ",
         "estimate, se and p_value")
  }
  term <- terms_of_reply(reply, length(values[[1]]), x)
  for (field in names(values)) {
    column <- values[[field]]
    if (!is.numeric(column) && !is.logical(column)) {
      stop("`", field, "` in its result must be numeric")
    }
    if (length(column) != length(term)) {
      stop("the columns of its result differ in length")
    }
    if (setequal(names(column), term)) values[[field]] <- column[term]
  }
  renamed <- names(values) %in% names(broom_names)
  names(values)[renamed] <- broom_names[names(values)[renamed]]
  list(term = term, values = lapply(values, as.double))
}

as_generator_reply <- function(reply, shape) {
  if (!is.list(reply) || !all(c("x", "y", "beta") %in% names(reply))) {
    stop("it must return list(x = , y = , beta = )")
  }
  x <- as.matrix(reply$x)
  sizes <- c(dim(x), length(reply$y), length(reply$beta))
  if (!is.numeric(x) || any(sizes != c(shape$n, shape$p, shape$n, shape$p))) {
    stop("it must return a numeric ", shape$n, " by ", shape$p, " `x`, with ",
         "one `y` for each row and one `beta` for each column")
  }
  storage.mode(x) <- "double"
  list(x = x, y = as.double(reply$y), beta = as.double(reply$beta),
       intercept = as.double(c(reply[["intercept"]], NA)[1]))
}

# Those that run a function return its error as text.
function_hooks <- function(functions, allow_external) {
  key_of <- function(given) paste(given$code, given$uses)
  running <- function(positional, tidy, what) {
    function(given) {
      tryCatch(
        tidy(call_seeded(functions[[key_of(given)]], given, positional),
             given$arguments),
        error = function(error) {
          paste0("the R ", what, " failed: ", conditionMessage(error)[1])
        }
      )
    }
  }
  prepare <- function(given) {
    if (!is.null(functions[[key_of(given)]])) {
      return("")
    }
    if (!allow_external) {
      return("this R code comes from a file; allow_external = TRUE runs it")
    }
    fun <- function_from_text(given$code)
    if (is.null(fun)) {
      return("it is not the text of an R function")
    }
    if (nzchar(given$uses) && hash_of_uses(fun) != given$uses) {
      return(paste("the objects that it uses are missing from this session, or",
                   "have changed since it was written"))
    }
    functions[[key_of(given)]] <<- fun
    ""
  }
  list(
    prepare = prepare,
    method = running(c("x", "y"), function(reply, data) {
      as_method_reply(reply, data$x)
    }, "function"),
    generator = running(c("n", "p"), as_generator_reply, "generator")
  )
}
