# What a study keeps of a user's function: its text, and a hash of what it uses.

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

# The names that a function assigns with <<-, such as a count of its calls.
written_names <- function(code) {
  if (!is.call(code)) {
    return(character())
  }
  target <- if (identical(code[[1]], as.name("<<-"))) code[[2]]
  while (is.call(target)) target <- target[[2]]
  c(as.character(target),
    unlist(lapply(Filter(is.call, as.list(code)), written_names)))
}

# The user's own objects that a function refers to, directly or through other
# functions. `changing` adds those that running it may change.
objects_used <- function(fun, found = list(), changing = FALSE) {
  left_out <- if (!changing) c(written_names(body(fun)), ".Random.seed")
  for (name in setdiff(outer_names(fun), left_out)) {
    home <- own_home(name, environment(fun))
    if (is.null(home) || name %in% names(found)) next
    value <- value_in(home, name)
    if (typeof(value) == "closure") {
      found[[name]] <- function_text(value)
      found <- objects_used(value, found, changing)
    } else if (!is.environment(value)) {
      # An environment changes as it is used, for instance as a cache.
      found[name] <- list(value)
    }
  }
  found
}

# serialize() writes only the name of such an environment.
is_named_environment <- function(home) {
  isNamespace(home) || environmentName(home) %in% c("R_GlobalEnv", "base")
}

can_change <- function(value) {
  if (is.environment(value)) {
    return(!is_named_environment(value))
  }
  typeof(value) == "closure" ||
    any(vapply(c(if (is.list(value)) unclass(value), attributes(value)),
               can_change, NA))
}

# R compiles a function after it has been called, which changes its bytes.
settled_function <- function(fun, within) {
  home <- environment(fun)
  if (isNamespace(home)) {
    fun
  } else if (is_named_environment(home)) {
    fun <- utils::removeSource(fun)
    as.function(c(formals(fun), list(body(fun))), home)
  } else if (any(vapply(within, identical, NA, fun))) {
    function_text(fun)
  } else {
    list(function_text(fun), settled(objects_used(fun), c(within, fun)))
  }
}

# The value without those parts that change as it is used. `within` holds the
# functions through which it was reached.
settled <- function(value, within = list()) {
  if (!can_change(value)) {
    return(value)
  }
  if (is.environment(value)) {
    return("an environment")
  }
  if (typeof(value) == "closure") {
    return(settled_function(value, within))
  }
  marks <- lapply(attributes(value), settled, within)
  if (is.list(value)) value <- lapply(unclass(value), settled, within)
  attributes(value) <- marks
  value
}

hash_of <- function(value) {
  if (length(value) == 0) {
    return("")
  }
  # The first bytes hold the version of R.
  native("hash", list(bytes = serialize(value, NULL, version = 2)[-(1:14)]))
}

hash_of_uses <- function(fun) {
  hash_of(settled(objects_used(fun)))
}

# Earlier releases hashed the objects as they stood, and their folders and study
# files still hold such hashes.
earlier_hash_of_uses <- function(fun) {
  hash_of(objects_used(fun, changing = TRUE))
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

# Gives each function of a study the earlier hash, if `folder` holds that one.
with_stored_hashes <- function(plain, folder) {
  file <- file.path(folder, "resolved-study.toml")
  if (!file.exists(file)) {
    return(plain)
  }
  stored <- readLines(file, warn = FALSE)
  restore <- function(part) {
    if (!is.list(part)) {
      return(part)
    }
    part <- lapply(part, restore)
    key <- paste(part[["code"]], c(part[["uses"]], "")[1])
    fun <- if (is.character(part[["code"]])) plain$functions[[key[1]]]
    if (is.null(fun)) {
      return(part)
    }
    earlier <- paste0(earlier_hash_of_uses(fun), gsub("[^+]", "", part$uses))
    if (any(grepl(paste0('uses = "', earlier, '"'), stored, fixed = TRUE))) {
      part$uses <- earlier
      plain$functions[[paste(part$code, earlier)]] <<- fun
    }
    part
  }
  value <- restore(plain$value)
  list(value = value, functions = plain$functions)
}
