# From what a user's function returns to the plain vectors that the compiled
# code checks, just as it checks the reply of a command.

broom_names <- c(std.error = "se", p.value = "p_value", conf.low = "lower",
                 conf.high = "upper", adj.p.value = "p_adjusted")

# sapply() and rbind() repeat or number one name, which then names no column.
is_one_label <- function(names) {
  same <- rep(names[1], length(names))
  identical(names, same) || identical(names, make.unique(same, sep = "")) ||
    identical(names, make.unique(same))
}

# Undoes what R's own functions do to the names of columns: the backticks of a
# formula, make.names() in a data frame, and the ending that sapply() adds.
possible_spellings <- function(names, known) {
  bare <- gsub("`", "", names)
  ending <- sub("^[^.]*", "", bare[1])
  cut <- substring(bare, 1, nchar(bare) - nchar(ending))
  unmade <- known[match(names, make.names(known, unique = TRUE))]
  c(list(bare, unmade), if (all(endsWith(bare, ending))) list(cut))
}

# NULL if the names tell nothing.
plain_names <- function(names, columns) {
  known <- c(columns, "(Intercept)")
  if (all(names %in% known)) {
    return(names)
  }
  spellings <- possible_spellings(names, known)
  found <- Find(function(spelling) all(spelling %in% known), spellings)
  if (!is.null(found)) {
    return(found)
  }
  if (length(names) != length(columns) || !is_one_label(names)) spellings[[1]]
}

names_of_values <- function(values, columns) {
  names <- if (is.matrix(values) && min(dim(values)) == 1) {
    dimnames(values)[[if (ncol(values) == 1) 1 else 2]]
  } else {
    names(values)
  }
  if (any(nzchar(names))) plain_names(replace(names, is.na(names), ""), columns)
}

# A data frame that was sorted or cut keeps its positions as row names.
names_of_rows <- function(reply, columns) {
  rows <- attr(reply, "row.names")
  if (is.character(rows)) {
    plain_names(rows, columns)
  } else if (!identical(rows, seq_along(rows))) {
    rows
  }
}

terms_of_reply <- function(reply, columns) {
  terms <- reply[["term"]]
  if (is.null(terms) && is.data.frame(reply)) {
    terms <- names_of_rows(reply, columns)
  }
  if (is.null(terms)) {
    return(NULL)
  }
  if (anyNA(terms) ||
        is.numeric(terms) && !all(terms %in% seq_along(columns))) {
    stop("its terms must be names of columns, or numbers from 1 to ",
         length(columns))
  }
  if (is.numeric(terms)) {
    return(columns[terms])
  }
  terms <- as.character(terms)
  plain <- plain_names(terms, columns)
  if (is.null(plain)) terms else plain
}

as_numbers <- function(values, name) {
  if (!is.numeric(values) && !is.logical(values)) {
    stop(name, " must be numbers, but is of class ", class(values)[1])
  }
  as.double(values)
}

as_list_of_fields <- function(reply) {
  if (inherits(reply, "hd_fit")) {
    ratios <- c("hazard_ratio", "hr_lower", "hr_upper")
    reply <- reply$table[!names(reply$table) %in% ratios]
  }
  if (is.matrix(reply) && !is.null(colnames(reply))) {
    reply <- lapply(stats::setNames(seq_len(ncol(reply)), colnames(reply)),
                    function(k) stats::setNames(reply[, k], rownames(reply)))
  }
  if (!is.list(reply) || is.null(names(reply))) {
    stop("it must be a data frame or a named list, with fields such as ",
         "estimate, se and p_value")
  }
  reply
}

field_names <- c("estimate", "se", "lower", "upper", "statistic", "p_value",
                 "p_adjusted", "selection_frequency", "importance", "rank",
                 "importance_lower", "importance_upper", "selected", "df",
                 "inclusion", "set")

is_single_number <- function(value) holds_numbers(value) && length(value) == 1

as_method_reply <- function(reply, arguments) {
  reply <- as_list_of_fields(reply)
  labels <- names(arguments[["contrasts"]])
  columns <- c(colnames(arguments$x), labels)
  fields <- Filter(Negate(is.null), as.list(reply))
  fields[match(c("term", "flag"), names(fields), 0)] <- NULL
  renamed <- names(fields) %in% names(broom_names)
  names(fields)[renamed] <- broom_names[names(fields)[renamed]]
  flags <- as.character(reply[["flag"]])
  of_fit <- if (!is.data.frame(reply)) names(Filter(is_single_number, fields))
  # A test's own names, such as "F", mean nothing when it is the only one.
  nameless <- length(labels) == 1 && all(lengths(fields) == 1)
  list(terms = terms_of_reply(reply, columns),
       flags = replace(flags, is.na(flags), ""),
       of_fit = c(setdiff(of_fit, field_names), "prediction"),
       fields = Map(function(values, name) {
         stats::setNames(as_numbers(values, name),
                         if (!nameless) names_of_values(values, columns))
       }, fields, names(fields)))
}

as_measure_reply <- function(reply, arguments) {
  if (is.list(reply)) reply <- unlist(reply)
  if (!is.null(reply) && !holds_numbers(reply)) {
    stop("it must return a number or a named vector, but gave one of class ",
         class(reply)[1])
  }
  list(values = as.double(reply), names = names(reply))
}

as_truths <- function(values, name) {
  if (is.character(values)) {
    replace(as.vector(values), is.na(values), "NA")
  } else {
    as_numbers(values, name)
  }
}

# Where both have the same names for their rows, those decide.
response_for <- function(x, y) {
  rows <- rownames(x)
  own <- names_of_values(y, rows)
  y <- as_numbers(y, "y")
  if (is.null(own) || identical(own, rows) || anyDuplicated(rows) > 0 ||
        !identical(sort(own), sort(rows))) {
    return(y)
  }
  warning("y is in another order than the rows of x, and was paired by name")
  y[match(rows, own)]
}

as_generator_reply <- function(reply, arguments) {
  if (!is.list(reply) || !all(c("x", "y", "beta") %in% names(reply))) {
    stop("it must return list(x = , y = , beta = )")
  }
  reply <- Filter(Negate(is.null), reply)
  x <- as.matrix(reply[["x"]])
  if (!is.numeric(x) && !is.logical(x)) stop("x must be numbers")
  storage.mode(x) <- "double"
  names <- replace(as.character(colnames(x)), is.na(colnames(x)), "")
  if (length(reply[["intercept"]]) > 1) stop("intercept must be one number")
  family <- reply[["family"]]
  if (is.function(family)) family <- family()
  if (inherits(family, "family")) family <- family$family
  taken <- match(c("x", "y", "beta", "intercept", "family"), names(reply))
  events <- NULL
  if (arguments$family == "cox") {
    times <- survival_columns(reply[["y"]], "cox")
    reply$y <- unname(times[, 1])
    events <- times[, 2]
  }
  plain <- is_plain_response(reply[["y"]])
  extras <- c(reply[setdiff(seq_along(reply), taken)], if (!plain) reply["y"])
  y <- if (plain) response_for(x, reply[["y"]]) else rep(NA_real_, nrow(x))
  c(attachment_of(extras, nrow(x), arguments$.test_n), list(
    x = x, names = names, y = y, events = events,
    truth = as_truths(reply[["beta"]], "beta"),
    truth_terms = names_of_values(reply[["beta"]], names),
    intercept = as_truths(c(reply[["intercept"]], logical()), "intercept"),
    family = if (length(family) > 0) toString(family),
    # The second number is only a position within the state.
    random_state = hash_of(get0(".Random.seed", globalenv())[-2])
  ))
}
