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

# The user's own objects that a function refers to, directly or through other
# functions.
objects_used <- function(fun, found = list()) {
  for (name in sort(codetools::findGlobals(fun), method = "radix")) {
    home <- own_home(name, environment(fun))
    if (is.null(home) || name %in% names(found)) next
    value <- get(name, home)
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
describe_function <- function(fun, name) {
  if (is.primitive(fun)) refuse(name, "must not be a primitive function")
  keys <- list(code = function_text(fun), uses = hash_of_uses(fun))
  list(keys = keys[nzchar(keys)],
       functions = stats::setNames(list(fun), paste(keys$code, keys$uses)))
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

terms_of_reply <- function(reply, count, x) {
  own <- if (is.data.frame(reply)) rownames(reply) else names(reply[[1]])
  term <- if (is.null(reply[["term"]])) own else reply[["term"]]
  if (is.null(reply[["term"]]) &&
        !all(c(own, if (is.null(own)) "") %in% c(colnames(x), "(Intercept)"))) {
    if (count != ncol(x) && count > 0) {
      stop("its result has ", count, " rows, and no `term` to name them, but ",
           "there are ", ncol(x), " columns")
    }
    term <- colnames(x)[seq_len(count)]
  }
  as.character(if (is.numeric(term)) colnames(x)[term] else term)
}

as_method_reply <- function(reply, x) {
  if (inherits(reply, "hd_fit")) {
    reply <- reply$table[setdiff(names(reply$table), c("flag", "df"))]
  }
  if (is.matrix(reply)) reply <- as.data.frame(reply)
  values <- if (is.list(reply)) as.list(reply)[setdiff(names(reply), "term")]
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
