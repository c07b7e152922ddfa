# From R's data to the numeric matrix and response that the methods take.

as_table_of_predictors <- function(x) {
  if (inherits(x, "Matrix")) x <- as.matrix(x)
  if (is.atomic(x) && is.null(dim(x)) && length(x) > 0) x <- data.frame(x1 = x)
  is_numbers <- is.matrix(x) && (is.numeric(x) || is.logical(x))
  if (!is_numbers && !is.data.frame(x)) {
    refuse("x", "must be a numeric matrix or a data frame")
  }
  if (ncol(x) == 0) refuse("x", "has no columns")
  x
}

column_names <- function(x) {
  given <- if (is.null(colnames(x))) character(ncol(x)) else colnames(x)
  blank <- is.na(given) | !nzchar(given)
  given[blank] <- paste0("x", which(blank))
  given
}

# The columns that model.matrix() would make of one variable. A formula over all
# of them would overflow R's stack on a table of genes.
expand_variable <- function(values, name) {
  if (is.numeric(values) && is.null(dim(values))) {
    return(matrix(values, dimnames = list(NULL, name)))
  }
  if (is.character(values) || is.logical(values) || is.factor(values)) {
    values <- droplevels(as.factor(values))
    if (nlevels(values) < 2) refuse("x", "has only one level in '", name, "'")
    if (nlevels(values) == length(values)) {
      refuse("x", "has a different label in every row of '", name, "', as row ",
             "names do; leave that column out")
    }
  } else if (!is.numeric(values)) {
    refuse("x", "has the column '", name, "' of class ", class(values)[1],
           "; make it numeric or a factor")
  }
  frame <- stats::model.frame(~v, list(v = values), na.action = NULL)
  coded <- stats::model.matrix(~v, frame)[, -1, drop = FALSE]
  colnames(coded) <- paste0(name, substring(colnames(coded), 2))
  coded
}

# `variable` says which of the user's columns each numeric one comes from.
numeric_predictors <- function(x) {
  variable <- column_names(x)
  given <- variable
  is_frame <- is.data.frame(x)
  if (is_frame) {
    parts <- Map(expand_variable, as.list(x), variable)
    variable <- rep(variable, vapply(parts, ncol, 0L))
    x <- do.call(cbind, unname(parts))
    given <- colnames(x)
  }
  if (!is.double(x)) storage.mode(x) <- "double"
  list(x = x, names = make.unique(given), variable = variable,
       is_frame = is_frame)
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
  if (!is_one(family, is.character) || !family %in% names(links)) {
    refuse("family", "must be \"gaussian\", \"binomial\" or \"poisson\"")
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

as_response_vector <- function(y, rows) {
  if (length(dim(y)) == 2 && ncol(y) == 1) y <- y[, 1, drop = TRUE]
  if (!is.atomic(y) || length(dim(y)) > 1 || is.complex(y) || is.raw(y)) {
    refuse("y", "must be a vector")
  }
  if (length(y) != rows) {
    refuse("y", "has ", length(y), " values, but `x` has ", rows, " rows")
  }
  y
}

# The rows that `na_action` keeps. It is shown a small table with the same
# missing rows, so that it need not copy a large one.
rows_kept <- function(x, y, offset, na_action) {
  if (!anyNA(x, recursive = TRUE) && !anyNA(y) && !anyNA(offset)) {
    return(seq_len(nrow(x)))
  }
  complete <- stats::complete.cases(x, y, offset)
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

# The numbers of a data frame's columns are not those of its coded columns.
names_of_numbers <- function(columns, data) {
  variables <- unique(data$variable)
  recoded <- data$is_frame && !identical(data$variable, data$names)
  numbered <- is.numeric(columns) && all(columns %in% seq_along(variables))
  if (recoded && numbered) variables[columns] else columns
}

# A factor's name or number stands for all of its columns.
expand_names <- function(columns, data) {
  columns <- names_of_numbers(columns, data)
  if (!is.character(columns)) {
    return(columns)
  }
  unlist(lapply(unname(columns), function(name) {
    own <- data$names[data$variable == name]
    if (name %in% data$names || length(own) == 0) name else own
  }))
}

check_finite <- function(values, name) {
  if (!is.null(values) && !all(is.finite(range(values)))) {
    row <- (which(!is.finite(values))[1] - 1) %% NROW(values) + 1
    refuse(name, "has an infinite value, in row ", row, " of those used")
  }
}

# NULL if the offset names a column.
offset_values <- function(offset, rows) {
  if (is.numeric(offset) && length(offset) != rows) {
    refuse("offset", "has ", length(offset), " values, but `x` has ", rows,
           " rows")
  }
  if (is.numeric(offset)) offset
}

# An offset that is given as values, as glm() takes it, becomes a last column.
prepare_data <- function(x, y, family, options, na_action) {
  x <- as_table_of_predictors(x)
  if (!is.null(y)) y <- as_response_vector(y, nrow(x))
  offset <- offset_values(options[["offset"]], nrow(x))
  if (nrow(x) < 3) refuse("x", "must have at least 3 rows")
  kept <- rows_kept(x, y, offset, na_action)
  dropped <- nrow(x) - length(kept)
  if (dropped > 0) x <- x[kept, , drop = FALSE]
  data <- numeric_predictors(x)
  check_finite(data$x, "x")
  for (key in intersect(names(options), c("forced", "terms", "subvector"))) {
    options[[key]] <- expand_names(options[[key]], data)
  }
  if (!is.null(offset)) {
    check_finite(offset[kept], "offset")
    data$x <- cbind(data$x, as.double(offset[kept]))
    data$names <- c(data$names, "(offset)")
    options$offset <- "(offset)"
  }
  if (!is.null(y)) data <- c(data, numeric_response(y[kept], family))
  check_finite(data[["y"]], "y")
  list(data = data, options = options, rows = as.character(kept),
       dropped = dropped)
}
