# Each check passes NULL, and otherwise stops with the argument's name.

refuse <- function(name, ...) {
  stop("`", name, "` ", ..., call. = FALSE)
}

is_one <- function(value, is_type) {
  is_type(value) && length(value) == 1 && !is.na(value)
}

check_count <- function(value, name, least = 1, most = 2^53) {
  if (is.null(value)) {
    return(NULL)
  }
  if (!is_one(value, is.numeric) || value != floor(value) || value < least ||
        value > most) {
    refuse(name, "must be one whole number, ",
           if (most < 2^53) paste("from", least, "to", most)
           else paste(least, "or more"))
  }
  as.double(value)
}

check_flag <- function(value, name) {
  if (!is_one(value, is.logical)) refuse(name, "must be TRUE or FALSE")
  value
}

check_texts <- function(value, name) {
  if (is.factor(value)) value <- as.character(value)
  if (!is.null(value) && (!is.character(value) || anyNA(value))) {
    refuse(name, "must be text, with no NA")
  }
  value
}

check_text <- function(value, name) {
  if (!is.null(value) && (!is_one(value, is.character) || !nzchar(value))) {
    refuse(name, "must be one piece of text")
  }
  value
}

check_path <- function(value, name) {
  if (!is.null(check_text(value, name))) path.expand(value)
}

check_named <- function(values, name) {
  if (!is.null(values) && !is.list(values)) refuse(name, "must be a list")
  if (length(values) > 0 &&
        (is.null(names(values)) || !all(nzchar(names(values))))) {
    refuse(name, "must give every value a name")
  }
  values
}

# A call that holds its data, as one from do.call() does, can be very long.
call_text <- function(call) {
  paste(trimws(deparse(call, width.cutoff = 500, nlines = 4)), collapse = " ")
}
