# Survival times, and the options that give each row a value.

is_survival <- function(y, family) {
  inherits(y, "Surv") || identical(family, "cox")
}

# Returns the times and the statuses as two plain columns.
survival_columns <- function(y, family) {
  if (!is.null(family) && !identical(family, "cox")) {
    refuse("family", "must be \"cox\" for survival times")
  }
  type <- c(attr(y, "type"), "right")[1]
  if (type != "right") {
    refuse("y", "has survival times of the type '", type, "'. Only ",
           "Surv(time, event) can be fitted, with one kind of event and every ",
           "row at risk from time 0; late entry needs another program")
  }
  y <- if (is.data.frame(y)) as.matrix(y) else unclass(y)
  if (!holds_numbers(y) || NCOL(y) != 2) {
    refuse("y", "must be Surv(time, event), or those two columns")
  }
  matrix(as.double(y), ncol = 2, dimnames = list(rownames(y), NULL))
}

survival_response <- function(y, rows) {
  wrong <- which(y[, 1] < 0 | !y[, 2] %in% 0:1)[1]
  if (!is.na(wrong)) {
    refuse("y", "has the time ", y[wrong, 1], " and the status ", y[wrong, 2],
           " in row ", rows[wrong], ". A time must be 0 or more, and a status ",
           "1 for an event or 0 for a censored time")
  }
  list(y = unname(y[, 1]), events = unname(y[, 2]), family = "cox")
}

# The object is made here, so that it does not need the package survival.
with_survival_times <- function(data, suffix) {
  parts <- paste0(c("y", "events"), suffix)
  if (!is.null(data[[parts[2]]])) {
    times <- cbind(time = data[[parts[1]]], status = data[[parts[2]]])
    data[[parts[1]]] <- structure(times, type = "right", class = "Surv")
    data[[parts[2]]] <- NULL
  }
  data
}

row_options <- c("offset", "strata", "cluster", "weights")

label_codes <- function(labels) {
  as.double(match(labels, unique(labels[!is.na(labels)])))
}

# A column of labels must stay one column, and not become indicators.
with_label_codes <- function(x, options) {
  for (key in c("strata", "cluster")) {
    if (!is.data.frame(x) || !names_columns(options[[key]], x)) next
    own <- names(x) %in% unlist(options[[key]])
    x[own] <- lapply(x[own], label_codes)
  }
  x
}

# Labels may be text too, but then there is one for each row.
names_columns <- function(value, x) {
  is.list(value) && !is.data.frame(value) ||
    is.character(value) && length(value) != nrow(x)
}

# The options that are given as values, as glm() takes them, each paired with
# the rows.
row_values <- function(options, x) {
  given <- Filter(function(value) !is.null(value) && !names_columns(value, x),
                  options[intersect(row_options, names(options))])
  Map(function(values, key) {
    paired <- paired_with_rows(values, x, key)
    is_label <- key %in% c("strata", "cluster")
    if (is.matrix(paired$values) || !is_label && !is.numeric(paired$values)) {
      refuse(key, "must be a ", if (is_label) "label" else "number",
             " for each row, or the name of a column")
    }
    if (is_label) paired$values <- label_codes(paired$values)
    paired
  }, given, names(given))
}

# Such values are named as last columns.
with_row_values <- function(prepared, values) {
  for (key in names(values)) {
    check_finite(values[[key]], key)
    names <- make.unique(c(prepared$data$names, paste0("(", key, ")")))
    prepared$data$names <- names
    prepared$data$added[key] <- list(as.double(values[[key]]))
    prepared$options[[key]] <- names[length(names)]
  }
  prepared
}
