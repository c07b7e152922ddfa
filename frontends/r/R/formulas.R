# From a formula and a data frame to predictors and a response.

# The parts of a right-hand side that + and - join.
signed_terms <- function(code, sign = 1) {
  head <- if (is.call(code)) deparse(code[[1]])[1] else ""
  if (!head %in% c("+", "-")) {
    return(list(list(code = code, sign = sign)))
  }
  last <- signed_terms(code[[length(code)]], if (head == "-") -sign else sign)
  if (length(code) == 2) last else c(signed_terms(code[[2]], sign), last)
}

# terms() would overflow R's stack on a table of genes, so the columns that a
# plain dot stands for are taken as they are.
split_formula <- function(formula, data) {
  parts <- signed_terms(formula[[length(formula)]])
  is_dot <- vapply(parts, function(part) identical(part$code, quote(.)), NA)
  if (!any(is_dot) || sum(all.names(formula) == ".") > 1) {
    return(list(formula = formula, dot = character()))
  }
  if (is.null(data)) refuse("data", "is needed for the dot in the formula")
  named <- unlist(lapply(parts, function(part) {
    if (is.name(part$code)) as.character(part$code)
  }))
  response <- if (length(formula) == 3) all.vars(formula[[2]])
  formula[[length(formula)]] <- Reduce(function(code, part) {
    call(if (part$sign > 0) "+" else "-", code, part$code)
  }, parts[!is_dot], 1)
  list(formula = formula, dot = setdiff(names(data), c(named, response)))
}

# A variable that stands alone stays whole, so that an option can name a factor.
frame_predictors <- function(recipe, frame, data) {
  lacking <- setdiff(recipe$dot, names(data))
  if (length(lacking) > 0) refuse("newdata", "lacks '", lacking[1], "'")
  terms <- attr(frame, "terms")
  order <- attr(terms, "order")
  columns <- list()
  if (length(order) > 0) {
    members <- attr(terms, "factors")[, order == 1, drop = FALSE]
    columns <- as.list(frame)[row(members)[members > 0]]
  }
  if (any(order > 1)) {
    coded <- stats::model.matrix(terms, frame)
    products <- coded[, c(0, order)[attr(coded, "assign") + 1] > 1,
                      drop = FALSE]
    columns <- c(columns, as.data.frame(products))
  }
  structure(c(as.list(data)[recipe$dot], columns), class = "data.frame",
            row.names = .row_names_info(frame, 0L))
}

formula_data <- function(formula, data) {
  if (!is.null(data)) data <- as.data.frame(data)
  recipe <- split_formula(formula, data)
  frame <- stats::model.frame(recipe$formula, data, na.action = NULL)
  terms <- attr(frame, "terms")
  if (attr(terms, "intercept") == 0) {
    refuse("x", "is a formula without an intercept, which every fit has")
  }
  recipe <- list(dot = recipe$dot, terms = stats::delete.response(terms),
                 levels = stats::.getXlevels(terms, frame))
  list(x = frame_predictors(recipe, frame, data),
       y = stats::model.response(frame), offset = stats::model.offset(frame),
       recipe = recipe)
}

# The formula's offset(), strata() and cluster() become options. An option may
# also name a column of `data` that the formula leaves out.
formula_options <- function(model, options, data) {
  for (key in intersect(row_options, names(options))) {
    if (is_one(options[[key]], is.character) &&
          options[[key]] %in% setdiff(names(data), names(model$x))) {
      options[[key]] <- data[[options[[key]]]]
    }
  }
  special <- function(key) {
    grep(paste0("^(survival::)?", key, "[(]"), names(model$x), value = TRUE)
  }
  own <- Filter(length, list(offset = model$offset, strata = special("strata"),
                             cluster = special("cluster")))
  twice <- intersect(names(own), names(options))
  if (length(twice) > 0) refuse(twice[1], "is in the formula already")
  c(options, own)
}

# The same for new rows, which need no response.
formula_rows <- function(recipe, data) {
  data <- as.data.frame(data)
  frame <- stats::model.frame(recipe$terms, data, na.action = NULL,
                              xlev = recipe$levels)
  list(x = frame_predictors(recipe, frame, data),
       offset = stats::model.offset(frame))
}
