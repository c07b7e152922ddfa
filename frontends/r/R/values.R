# From the classes that R's data come in to plain numbers, text and factors.

# bit64 keeps each integer in the bits of a double. They are read here, since
# data from a saved file can arrive without that package being loaded.
integer64_values <- function(values) {
  bytes <- writeBin(as.vector(unclass(values)), raw(), endian = "little")
  words <- matrix(readBin(bytes, "integer", length(bytes) / 2, size = 2,
                          signed = FALSE, endian = "little"), 4)
  high <- words[4, ] * 2^16 + words[3, ]
  low <- words[2, ] * 2^16 + words[1, ]
  numbers <- (high - 2^32 * (high >= 2^31)) * 2^32 + low
  replace(numbers, high == 2^31 & low == 0, NA)
}

# The values that lm() would fit, with NA wherever is.na() says so. A date or a
# length of time is its number. `what` begins the message for any other class.
plain_values <- function(values, what) {
  if (!is.object(values) || is.factor(values)) {
    return(values)
  }
  if (inherits(values, "Surv")) {
    stop(what, " is a survival time, which can only be the response",
         call. = FALSE)
  }
  if (inherits(values, "POSIXlt")) values <- as.POSIXct(values)
  if (!is.atomic(values)) {
    return(values)
  }
  plain <- if (inherits(values, "integer64")) integer64_values(values) else
    replace(as.vector(unclass(values)), as.vector(is.na(values)), NA)
  dim(plain) <- dim(values)
  dimnames(plain) <- dimnames(values)
  if (is.null(dim(values))) names(plain) <- names(values)
  plain
}

holds_numbers <- function(values) is.numeric(values) || is.logical(values)

# NULL for the numbers that R gives to rows that have no names.
row_labels <- function(values) {
  if (is.data.frame(values) && .row_names_info(values) < 0) {
    return(NULL)
  }
  if (is.null(dim(values))) names(values) else rownames(values)
}

# For each row of `x`, its place among values that have these labels. NULL means
# that they go by position.
places_by_name <- function(labels, rows, name) {
  if (is.null(labels) || is.null(rows) || identical(labels, rows)) {
    return(NULL)
  }
  places <- match(rows, labels)
  distinct <- !anyDuplicated(labels) && !anyDuplicated(rows)
  if (distinct && !anyNA(places)) {
    return(places)
  }
  if (length(labels) == length(rows)) check_same_order(labels, rows, name)
  NULL
}

# Rows that are drawn with replacement get suffixes in a data frame alone, and
# numbers are often only left over from an earlier table.
check_same_order <- function(labels, rows, name) {
  moved <- which(labels != rows & rows %in% labels)
  if (length(moved) == 0 || identical(make.unique(labels), rows)) {
    return(invisible())
  }
  problem <- paste0(
    "`", name, "` has names that cannot be paired one to one with the rows of ",
    "`x`, and are in another order: row ", moved[1], " is '", rows[moved[1]],
    "' in `x`, and '", labels[moved[1]], "' in `", name, "`"
  )
  if (!all(grepl("^[0-9.]+$", c(labels, rows)))) {
    stop(problem, ". To pair them by position, pass unname(", name, ")",
         call. = FALSE)
  }
  warning(problem, ". They were paired by position", call. = FALSE)
}

vector_or_matrix <- function(values, name) {
  if (is.data.frame(values)) {
    values[] <- lapply(values, plain_values, paste0("`", name, "`"))
    values <- if (ncol(values) == 1) values[[1]] else as.matrix(values)
  }
  values <- plain_values(values, paste0("`", name, "`"))
  if (!is.atomic(values) || is.complex(values) || is.raw(values) ||
        length(dim(values)) > 2) {
    refuse(name, "must be a vector")
  }
  if (NCOL(values) == 1) dim(values) <- NULL
  values
}

# One value, or one row of counts, for each row of `x`; and a note if names
# decided which.
paired_with_rows <- function(values, x, name) {
  labels <- row_labels(values)
  values <- vector_or_matrix(values, name)
  places <- places_by_name(labels, row_labels(x), name)
  if (is.null(places)) {
    if (NROW(values) != nrow(x)) {
      refuse(name, "has ", NROW(values), " values, but `x` has ", nrow(x),
             " rows")
    }
    return(list(values = values))
  }
  unused <- NROW(values) - nrow(x)
  list(values = take_rows(values, places), note = c(warning = paste0(
    "`", name, "` was paired with the rows of `x` by name, and not ",
    "by position; ", if (unused > 0) paste(unused, "of its values had no row"),
    if (unused == 0) paste0("unname(", name, ") would keep its order")
  )))
}

take_rows <- function(values, rows) {
  if (is.null(dim(values))) values[rows] else values[rows, , drop = FALSE]
}
