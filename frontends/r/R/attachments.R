# What a generator gives besides finite numbers. It crosses the compiled code as
# bytes.

is_plain_response <- function(y) holds_numbers(y) && NCOL(y) == 1

# Whatever has a value for each row leaves its last `test_n` rows in NAME_test.
with_test_parts <- function(extras, rows, test_n) {
  for (name in names(extras)) {
    values <- extras[[name]]
    if (test_n == 0 || NROW(values) != rows || length(dim(values)) > 2) next
    training <- seq_len(rows - test_n)
    extras[[name]] <- take_rows(values, training)
    extras[[paste0(name, "_test")]] <- take_rows(values, -training)
  }
  extras
}

# `extras` holds y too, if that is not plain numbers.
attachment_of <- function(extras, rows = 0, test_n = 0) {
  holds_response <- "y" %in% names(extras)
  list(extras = setdiff(names(extras), "y"), holds_response = holds_response,
       oddity = if (holds_response) {
         paste("y is of class", class(extras[["y"]])[1])
       },
       attachment = if (length(extras) > 0) {
         serialize(with_test_parts(extras, rows, test_n), NULL, xdr = FALSE)
       })
}

# The data with their attachment opened. What they have already stays, except
# for the numbers that stood in for a response.
unpacked <- function(data) {
  bytes <- data[["attachment"]]
  data$attachment <- NULL
  data <- with_survival_times(with_survival_times(data, ""), "_test")
  if (!is.null(data[["beta"]])) names(data$beta) <- colnames(data$x)
  extras <- if (length(bytes) > 0) unserialize(bytes)
  added <- setdiff(names(extras), setdiff(names(data), c("y", "y_test")))
  data[added] <- extras[added]
  data
}

# Whether hd_fit() must hand these data to a user's function as they are.
is_only_for_own_method <- function(x, y, family, na_action) {
  has_pairs <- is_survival(y, family) ||
    !is.null(family) && family_name(family) == "binomial"
  any(is.list(y) & !is.data.frame(y), NCOL(y) > 1 & !has_pairs, nlevels(y) > 2,
      identical(match.fun(na_action), stats::na.pass) &&
        anyNA(list(x, y), recursive = TRUE))
}

prepare_own_data <- function(x, y, family, options) {
  data <- numeric_predictors(as_table_of_predictors(x))
  rows <- nrow(data$x)
  plain <- is_plain_response(y) && length(y) == rows
  data <- c(data, attachment_of(if (!plain) list(y = y)),
            list(y = if (plain) as.double(y) else rep(NA_real_, rows),
                 family = if (!is.null(family)) family_name(family)))
  if (plain) data$oddity <- "some values are missing"
  list(data = data, options = options, rows = as.character(seq_len(rows)),
       dropped = 0)
}
