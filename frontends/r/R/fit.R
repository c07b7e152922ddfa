hd_fit <- function(x, y = NULL, method = "debiased-lasso", family = NULL,
                   seed = NULL, ..., out = NULL, threads = NULL, quiet = FALSE,
                   na.action = getOption("na.action")) { # nolint
  call <- match.call()
  options <- check_named(list(...), "...")
  model <- NULL
  if (inherits(x, "formula")) {
    data <- if (is.null(y)) options[["data"]] else y
    options$data <- NULL
    model <- formula_data(x, data)
    options <- formula_options(model, options, data)
    x <- model$x
    y <- model$y
  }
  if (is.function(method)) {
    options <- with_parameters(options, method, columns = colnames(x))
  }
  prepared <- prepare_any(x, y, family, options, na.action, method)
own <- if (is.function(method)) describe_function(method, "method")
  if (is.null(own) && !is_one(method, is.character)) {
    refuse("method", "must be a name from hd_methods(), or a function")
  }
  if (is.null(seed)) seed <- sample.int(.Machine$integer.max, 1)
  arguments <- list(
    data = prepared$data, rows = prepared$rows, notes = prepared$notes,
    file = prepared$file, family = prepared$family,
    method = if (is.null(own)) method else "r",
    options = c(own$keys, prepared$options),
    seed = check_count(seed, "seed", least = 0),
    family_given = !is.null(family), out = check_path(out, "out"),
    # The command is the caller's own, and not one that came in a file.
    allow_external = identical(method, "external"), command = call_text(call)
  )
  fit <- new_fit(native("fit", arguments, own$functions, threads,
                        check_flag(quiet, "quiet")))
  confidence <- prepared$options[["confidence"]]
  about <- list(call = call, method = arguments$method, seed = seed,
                family = prepared$data$family, event = prepared$data[["event"]],
                events = if (!is.null(prepared$data[["events"]])) {
                  sum(prepared$data$events)
                },
                n = if (is.null(prepared$file)) length(prepared$rows),
                dropped = prepared$dropped,
                level = if (is.null(confidence)) 0.95 else confidence)
  fit[names(about)] <- about
  with_model(fit, prepared, model$recipe)
}

# With a file, `y` names the response's column.
prepare_any <- function(x, y, family, options, na_action, method) {
  if (is_one(x, is.character)) {
    options$response <- check_text(y, "y")
    list(file = check_path(x, "x"), options = options,
         family = if (!is.null(family)) family_name(family))
  } else if (is.function(method) &&
               is_only_for_own_method(x, y, family, na_action)) {
    prepare_own_data(x, y, family, options)
  } else {
    prepare_data(x, y, family, options, na_action)
  }
}

result_table <- function(parts) {
  parts$table$term[parts$kind == "intercept"] <- "(Intercept)"
  structure(as_frame(parts$table), prediction = parts[["prediction"]])
}

new_fit <- function(parts) {
  parts$table <- result_table(parts)
  structure(parts, class = "hd_fit")
}

as.data.frame.hd_fit <- function(x, ...) {
  x$table
}

nobs.hd_fit <- function(object, ...) {
  object$n
}

require_field <- function(fit, field, what) {
  if (is.null(fit$table[[field]])) {
    stop("this method gives no ", what, "; as.data.frame() shows what it gives",
         call. = FALSE)
  }
}

coef.hd_fit <- function(object, ...) {
  require_field(object, "estimate", "estimates")
  own <- object$kind != "other" | all(object$kind == "other")
  stats::setNames(object$table$estimate, object$table$term)[own]
}

# Not every method's interval is symmetric, so another level needs another fit.
check_level <- function(fit, level, name) {
  if (!is.null(level) && !isTRUE(all.equal(level, fit$level))) {
    refuse(name, "must be the fit's own, ", fit$level, "; for another, fit ",
           "again with `confidence = ", level[1], "`")
  }
}

confint.hd_fit <- function(object, parm, level = NULL, ...) {
  require_field(object, "lower", "intervals")
  check_level(object, level, "level")
  limits <- cbind(object$table$lower, object$table$upper)
  rownames(limits) <- object$table$term
  colnames(limits) <- if (is.null(object$level)) c("lower", "upper") else
    paste(format(50 + c(-50, 50) * object$level, trim = TRUE), "%")
  limits <- limits[names(coef(object)), , drop = FALSE]
  if (missing(parm)) {
    return(limits)
  }
  known <- if (is.character(parm)) rownames(limits) else seq_len(nrow(limits))
  if (!all(parm %in% known)) refuse("parm", "must name terms of the fit")
  limits[parm, , drop = FALSE]
}

# nolint start: object_name_linter.
tidy.hd_fit <- function(x, conf.int = FALSE, conf.level = NULL,
                        exponentiate = FALSE, ...) {
  table <- x$table
  if (check_flag(exponentiate, "exponentiate")) {
    ratios <- intersect(names(table), c("estimate", "lower", "upper"))
    table[ratios] <- exp(table[ratios])
  }
  check_level(x, conf.level, "conf.level")
  if (!check_flag(conf.int, "conf.int")) table[c("lower", "upper")] <- NULL
  renamed <- names(table) %in% broom_names
  names(table)[renamed] <-
    names(broom_names)[match(names(table)[renamed], broom_names)]
  structure(table, class = c("tbl_df", "tbl", "data.frame"))
}
# nolint end

print.hd_fit <- function(x, n = 10, digits = 3, ...) {
  about <- c(
    x$title,
    if (!is.null(x$family)) paste("Family:", x$family),
    if (!is.null(x[["event"]])) paste0("the event is '", x$event, "'"),
    if (!is.null(x[["events"]])) paste(x$events, "events"),
    if (isTRUE(x$dropped > 0)) paste(x$dropped, "rows with NA were left out")
  )
  writeLines(c(about[1], strwrap(c(paste(about[-1], collapse = "; "),
                                   x$finding)), ""))
  table <- x$table[utils::head(x$leading, n), , drop = FALSE]
  if (!any(nzchar(table$flag))) table$flag <- NULL
  print(table, digits = digits, row.names = FALSE)
  if (nrow(x$table) > n) cat("... and", nrow(x$table) - n, "more terms\n")
  invisible(x)
}

summary.hd_fit <- function(object, ...) {
  ranked <- object$table[object$leading, , drop = FALSE]
  structure(list(fit = object, coefficients = ranked),
            class = "summary.hd_fit")
}

print.summary.hd_fit <- function(x, n = 25, ...) {
  if (!is.null(x$fit$call)) cat("Call:", call_text(x$fit$call), "\n\n")
  print(x$fit, n = n, ...)
  notes <- c(x$fit$notes, if (!is.null(x$fit$seed)) paste("seed", x$fit$seed))
  writeLines(c("", strwrap(paste("-", notes), exdent = 2)))
  invisible(x)
}
