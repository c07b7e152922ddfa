# From R's data to the numeric matrix and response that the methods take.

as_table_of_predictors <- function(x) {
  if (inherits(x, "Matrix")) x <- as.matrix(x)
  x <- plain_values(x, "`x`")
  if (is.atomic(x) && length(dim(x)) < 2 && length(x) > 0) {
    x <- data.frame(x1 = x)
  }
  if (!is.data.frame(x) && !(is.matrix(x) && holds_numbers(x))) {
    refuse("x", "must be a numeric matrix or a data frame")
  }
  if (ncol(x) == 0) refuse("x", "has no columns")
  if (is.matrix(x)) x else plain_frame(x)
}

plain_frame <- function(x) {
  columns <- Map(plain_variable, as.list(x), column_names(x))
  structure(columns, names = names(x), class = "data.frame",
            row.names = .row_names_info(x, 0L))
}

plain_variable <- function(values, name) {
  plain <- plain_values(values, paste0("the column '", name, "' of `x`"))
  if (!holds_numbers(plain) && !is.character(plain) && !is.factor(plain)) {
    refuse("x", "has the column '", name, "' of class ", class(values)[1],
           "; make it numeric or a factor")
  }
  plain
}

column_names <- function(x) {
  given <- if (is.null(colnames(x))) character(ncol(x)) else colnames(x)
  blank <- is.na(given) | !nzchar(given)
  given[blank] <- paste0("x", which(blank))
  given
}

# As in lm(), contrasts that were set for other levels cannot be kept.
used_levels <- function(values, name) {
  values <- as.factor(values)
  used <- droplevels(values)
  if (nlevels(used) == length(used)) {
    refuse("x", "has a different label in every row of '", name, "', as row ",
           "names do; leave that column out")
  }
  if (nlevels(used) == nlevels(values)) {
    return(values)
  }
  if (!is.null(attr(values, "contrasts"))) {
    warning("the contrasts of '", name, "' were dropped, since some of its ",
            "levels are in no row", call. = FALSE)
  }
  used
}

# A factor with no values, which keeps a variable's levels and contrasts. It is
# NULL for numbers.
coding_of <- function(values, name) {
  if (!holds_numbers(values)) used_levels(values, name)[0]
}

with_levels <- function(values, coding, name) {
  codes <- match(as.character(values), levels(coding))
  unknown <- is.na(codes) & !is.na(values)
  if (any(unknown)) {
    refuse("newdata", "has the level '", as.character(values[unknown][1]),
           "' of '", name, "', which the fit has not seen")
  }
  attributes(codes) <- attributes(unname(coding))
  codes
}

# The columns that model.matrix() would make of one variable. A formula over all
# of them would overflow R's stack on a table of genes.
expand_variable <- function(values, name, coding) {
  if (is.factor(coding)) values <- with_levels(values, coding, name)
  # With one level it is a constant column, which the methods flag.
  if (nlevels(values) == 1) values <- numeric(length(values))
if (is.numeric(values) && is.null(dim(values))) {
    return(matrix(values, dimnames = list(NULL, name)))
  }
  if (is.matrix(values)) storage.mode(values) <- "double"
  frame <- stats::model.frame(~v, list(v = values), na.action = NULL)
  coded <- stats::model.matrix(~v, frame)[, -1, drop = FALSE]
  colnames(coded) <- paste0(name, substring(colnames(coded), 2))
  coded
}

# `variable` says which of the user's columns each of the `predictors` codes.
numeric_predictors <- function(x) {
  given <- column_names(x)
  variable <- make.unique(given)
  coding <- stats::setNames(vector("list", ncol(x)), variable)
  if (is.data.frame(x)) {
    coding[] <- Map(coding_of, as.list(x), given)
    parts <- Map(expand_variable, as.list(x), given, coding)
    recoded <- !unlist(Map(identical, lapply(parts, colnames), given))
    owner <- rep(seq_along(parts), vapply(parts, ncol, 0L))
    x <- do.call(cbind, unname(parts))
    given <- colnames(x)
    variable <- ifelse(recoded[owner], variable[owner], make.unique(given))
  }
  if (!is.double(x)) storage.mode(x) <- "double"
  names <- make.unique(given)
  list(x = x, names = names, predictors = names, variable = unname(variable),
       coding = coding)
}

family_name <- function(family) {
  links <- c(gaussian = "identity", binomial = "logit", poisson = "log")
  if (is.function(family)) family <- try(family(), silent = TRUE)
  if (inherits(family, "family")) {
    if (!identical(unname(links[family$family]), family$link)) {
      refuse("family", "must be gaussian, binomial or poisson, with its usual ",
             "link")
    }
    family <- family$family
  }
  if (!is_one(family, is.character) || !family %in% c(names(links), "cox")) {
    refuse("family", "must be \"gaussian\", \"binomial\", \"poisson\" or ",
           "\"cox\"")
  }
  family
}

# As in glm(), the later of two levels is the event.
numeric_response <- function(y, family) {
  two_valued <- length(unique(y)) == 2
  if (is.null(family)) {
    family <- if (two_valued || !is.numeric(y)) "binomial" else "gaussian"
  }
  family <- family_name(family)
  if (family != "binomial") {
    if (!is.numeric(y) && !is.logical(y)) {
      refuse("y", "must be numeric for the ", family, " family")
    }
    if (family == "poisson" && any(y < 0 | y != floor(y))) {
      refuse("y", "must be whole numbers, 0 or more, for the poisson family")
    }
    return(list(y = as.double(y), family = family))
  }
  classes <- droplevels(as.factor(y))
  if (!two_valued) {
    refuse("y", "must have two values for the binomial family, but has ",
           nlevels(classes))
  }
  list(y = as.double(classes) - 1, family = family, event = levels(classes)[2])
}

# Counts of successes and failures become one row for each trial, which has the
# same likelihood. Returns each trial's row and outcome.
single_trials <- function(counts, family) {
  if (ncol(counts) != 2 || is.null(family) ||
        family_name(family) != "binomial") {
    refuse("y", "must be a vector; or, with `family = \"binomial\"`, two ",
           "columns that count successes and failures")
  }
  if (!is.numeric(counts) || any(counts < 0 | counts != floor(counts))) {
    refuse("y", "must count successes and failures in whole numbers, 0 or more")
  }
  if (sum(counts) > 1e7) {
    refuse("y", "counts ", sum(counts), " trials. Each becomes a row, and the ",
           "limit is 10 million")
  }
  times <- as.vector(t(counts))
  list(rows = rep(rep(seq_len(nrow(counts)), each = 2), times),
       y = rep(rep(c(1, 0), nrow(counts)), times))
}

# The rows that `na_action` keeps. It is shown a small table with the same
# missing rows, so that it need not copy a large one.
rows_kept <- function(x, y, others, na_action) {
  if (!anyNA(x, recursive = TRUE) && !anyNA(y) && !anyNA(others)) {
    return(seq_len(nrow(x)))
  }
  complete <- stats::complete.cases(x, y, others)
  kept <- tryCatch(
    match.fun(na_action)(data.frame(row = ifelse(complete, seq_along(complete),
                                                 NA)))$row,
    error = function(error) NA
  )
  if (anyNA(kept)) {
    refuse("na.action", "leaves missing values in `x` or `y`, first in row ",
           which(!complete)[1])
  }
  if (length(kept) < 3) {
    refuse("x", "and `y` have only ", length(kept), " rows with no NA")
  }
  kept
}

# range() would copy the values.
check_finite <- function(values, name) {
  if (!is.null(values) && !all(is.finite(c(min(values), max(values))))) {
    row <- (which(!is.finite(values))[1] - 1) %% NROW(values) + 1
    refuse(name, "has an infinite value, in row ", row, " of those used")
  }
}

# `notes` say what was done to the data, for the fit and its report. Each is
# named by its kind.
prepare_data <- function(x, y, family, options, na_action) {
  x <- with_label_codes(as_table_of_predictors(x), options)
  survival <- is_survival(y, family)
  if (survival) y <- survival_columns(y, family)
  response <- if (!is.null(y)) paired_with_rows(y, x, "y")
  paired <- row_values(options, x)
  values <- lapply(paired, `[[`, "values")
  if (nrow(x) < 3) refuse("x", "must have at least 3 rows")
  kept <- rows_kept(x, response$values, do.call(cbind, values), na_action)
  dropped <- nrow(x) - length(kept)
  notes <- c(response$note, unlist(unname(lapply(paired, `[[`, "note"))),
             if (dropped > 0) {
               c(omission = paste(dropped, "of", nrow(x),
                                  "rows, which have missing values"))
             })
  data <- numeric_predictors(if (dropped > 0) take_rows(x, kept) else x)
  check_finite(data$x, "x")
  y <- take_rows(response$values, kept)
  if (is.matrix(y) && !survival) {
    trials <- single_trials(y, family)
    notes <- c(notes, remark = paste("the counts in", nrow(y), "rows were",
                                     "fitted as", sum(y), "independent trials"))
    data$x <- take_rows(data$x, trials$rows)
    kept <- kept[trials$rows]
    y <- trials$y
  }
  data <- c(data, fitted_response(y, family, kept))
  check_finite(data[["y"]], "y")
  labels <- row_labels(x)
  with_row_values(list(
    data = data, options = options, rows = as.character(kept),
    labels = if (is.null(labels)) kept else labels[kept], dropped = dropped,
    notes = notes
  ), lapply(values, `[`, kept))
}

fitted_response <- function(y, family, rows) {
  if (is.matrix(y)) {
    survival_response(y, rows)
  } else if (!is.null(y)) {
    numeric_response(y, family)
  }
}
