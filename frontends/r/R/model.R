# A fit as a model: its predictions, residuals and covariance.

# A fit keeps what these need, but not its predictors, which may be large.
with_model <- function(fit, prepared, recipe) {
  rule <- fit$rule
  fit$rule <- NULL
  if (length(rule) == 0 || !is.null(prepared$file)) {
    return(fit)
  }
  data <- prepared$data
  model <- list(slopes = stats::setNames(rule[seq_along(data$predictors)],
                                         data$predictors),
                intercept = rule[length(rule)], recipe = recipe,
                coding = data$coding, has_offset = !is.null(data$added$offset),
                y = data[["y"]],
                unused = unlist(prepared$options[row_options[-1]]))
  model$predictor <- stats::setNames(
    linear_predictor(model, data$x, data$added$offset), prepared$labels
  )
  fit$model <- model
  fit
}

linear_predictor <- function(model, x, offset) {
  used <- which(model$slopes != 0)
  drop(x[, used, drop = FALSE] %*% model$slopes[used]) + model$intercept +
    if (is.null(offset)) 0 else offset
}

model_of <- function(fit, what) {
  if (is.null(fit[["model"]])) {
    stop("this fit has no ", what, ", because it has no estimates that ",
         "together form one model. Those of a method such as classical, lasso ",
         "or spike-slab do, on data that are in R and not in a file",
         call. = FALSE)
  }
  fit$model
}

# New rows in the fit's own columns. They go by name if they have names.
coded_like <- function(model, newdata) {
  if (is.atomic(newdata) && is.null(dim(newdata)) && length(model$slopes) > 1) {
    newdata <- t(newdata)
  }
  x <- as_table_of_predictors(newdata)
  variables <- names(model$coding)
  if (is.data.frame(x)) x[intersect(model$unused, variables)] <- 0
  if (is.null(colnames(x)) && ncol(x) != length(variables)) {
    refuse("newdata", "has ", ncol(x), " columns, but the fit had ",
           length(variables))
  }
  if (!is.null(colnames(x))) {
    places <- match(variables, make.unique(column_names(x)))
    if (anyNA(places)) {
      refuse("newdata", "lacks '", variables[is.na(places)][1], "'")
    }
    x <- x[, places, drop = FALSE]
  }
  coded <- if (is.matrix(x)) x else
    do.call(cbind, unname(Map(expand_variable, x, variables, model$coding)))
  if (ncol(coded) != length(model$slopes)) {
    refuse("newdata", "must be a data frame with the fit's kinds of column")
  }
  rownames(coded) <- row_labels(x)
  coded
}

family_object <- function(fit) {
  if (fit$family == "cox") list(linkinv = exp) else
    getExportedValue("stats", fit$family)()
}

predict.hd_fit <- function(object, newdata = NULL,
                           type = c("link", "response"), offset = NULL, ...) {
  model <- model_of(object, "predictions")
  predictor <- model$predictor
  if (!is.null(newdata)) {
    rows <- if (is.null(model$recipe)) list(x = newdata) else
      formula_rows(model$recipe, newdata)
    if (is.null(offset)) offset <- rows$offset
    if (model$has_offset && length(offset) != NROW(rows$x)) {
      refuse("offset", "needs a value for each new row, since the fit had one")
    }
    predictor <- linear_predictor(model, coded_like(model, rows$x), offset)
  }
  if (match.arg(type) == "link") predictor else
    family_object(object)$linkinv(predictor)
}

fitted.hd_fit <- function(object, ...) {
  family_object(object)$linkinv(model_of(object, "fitted values")$predictor)
}

residuals.hd_fit <- function(object,
                             type = c("deviance", "response", "pearson"), ...) {
  y <- model_of(object, "residuals")$y
  if (object$family == "cox") {
    stop("a Cox model has no mean, and so no such residuals", call. = FALSE)
  }
  mean <- fitted(object)
  family <- family_object(object)
  switch(match.arg(type),
    deviance = sign(y - mean) * sqrt(pmax(family$dev.resids(y, mean, 1), 0)),
    response = y - mean,
    pearson = (y - mean) / sqrt(family$variance(mean))
  )
}

# The option `subvector` gives a row for each pair of its columns.
vcov.hd_fit <- function(object, ...) {
  terms <- object$covariance$terms
  values <- object$covariance$values
  if (length(terms) > 0) {
    if (object$kind[1] == "intercept") terms[1] <- "(Intercept)"
  } else if (!is.null(object$table[["covariance"]])) {
    terms <- object$table$term[object$kind == "column"]
    pairs <- outer(seq_along(terms), seq_along(terms), function(a, b) {
      paste0(terms[pmin(a, b)], ":", terms[pmax(a, b)])
    })
    values <- object$table$covariance[match(pairs, object$table$term)]
  } else {
    stop("this fit has no covariance matrix. That of classical has one, and ",
         "any method with the option `subvector` gives that of the columns it ",
         "names", call. = FALSE)
  }
  # An offset, or a column of labels or weights, has no row in the table.
  shown <- terms %in% object$table$term
  matrix(values, length(terms),
         dimnames = list(terms, terms))[shown, shown, drop = FALSE]
}
