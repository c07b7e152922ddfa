# Swept values come as text, and become numbers where all of them are.
swept_values <- function(columns) {
  lapply(columns, utils::type.convert, as.is = TRUE, na.strings = character())
}

new_results <- function(summary, folder, text = NULL) {
  columns <- summary$columns
  if (all(is.na(columns$published))) {
    columns[c("published", "verdict")] <- NULL
  } else {
    columns$verdict[!nzchar(columns$verdict)] <- NA
  }
  counts <- c("replicates", "failed")
  columns[counts] <- lapply(columns[counts], as.integer)
  table <- as_frame(c(summary["setting"], swept_values(summary$swept), columns))
  folder <- normalizePath(folder)
  structure(table, class = c("hd_results", "data.frame"), folder = folder,
            report = file.path(folder, "report.html"), text = text,
            swept = names(summary$swept), labels = unlist(summary$labels),
            main = as_frame(summary$main), symbols = unlist(summary$symbols),
            variants = variants_of(table, summary))
}

# What tells a method's variants apart, under the values of its swept options.
variant_keys <- function(table, swept) {
  tuning <- swept[!startsWith(swept, "data.")]
  do.call(paste, unname(lapply(c("method", tuning), function(key) {
    table[[key]]
  })))
}

variants_of <- function(table, summary) {
  keys <- variant_keys(table, as.character(names(summary$swept)))
  stats::setNames(summary$variant, keys)[!duplicated(keys)]
}

results_of_run <- function(run) {
  for (failure in run$failures) warning(failure, call. = FALSE)
  new_results(run$summary, run$folder, run$text)
}

results_folder <- function(results) {
  if (inherits(results, "hd_results") && !is_part(results)) {
    return(attr(results, "folder"))
  }
  if (!is_one(results, is.character)) {
    refuse("results", "must be all that hd_run() returned, or the path of its ",
           "folder")
  }
  path.expand(results)
}

hd_results <- function(results) {
  folder <- results_folder(results)
  new_results(native("summarise", list(folder = folder), quiet = FALSE), folder)
}

hd_report <- function(results, ..., title = NULL) {
  folder <- results_folder(results)
  style <- check_named(list(...), "...")
  labels <- as.list(style[["labels"]])
  style$labels <- NULL
  names(labels) <- sprintf("labels.%s", names(labels))
  where <- lapply(style[["where"]], I)
  style$where <- if (length(where) > 0) where
  style <- c(style, labels)
  names(style) <- sprintf("report.%s", names(style))
  style$title <- check_text(title, "title")
  native("report", list(folder = folder, set = style), quiet = FALSE)
  pages <- file.path(normalizePath(folder), c("report.html", "index.html"))
  pages[file.exists(pages)][1]
}

# rsimsum pairs methods row by row, so each fit gets a row for every term of its
# setting. Returns each row's fit and term, and its place among the stored rows.
complete_rows <- function(stored) {
  cell <- do.call(paste, c(unname(stored$swept), list(stored$setting)))
  cell <- match(cell, cell)
  stored_fit <- rep(seq_along(cell), stored$rows)
  names <- unique(stored$columns$term)
  stored_term <- match(stored$columns$term, names)
  terms <- lapply(split(stored_term, factor(cell[stored_fit], seq_along(cell))),
                  function(own) if (length(own) > 0) unique(own) else NA)[cell]
  fit <- rep(seq_along(cell), lengths(terms))
  term <- unlist(terms, use.names = FALSE)
  code <- function(first, term) as.double(first) * length(names) + term
  # The truth of a data set is the same for all of its methods.
  data_set <- cell * max(stored$replicate) + stored$replicate
  list(fit = fit, term = names[term],
       own = match(code(fit, term), code(stored_fit, stored_term)),
       any = match(code(data_set[fit], term),
                   code(data_set[stored_fit], stored_term)))
}

hd_replicates <- function(results, terms = NULL) {
  stored <- native("replicates", list(folder = results_folder(results),
                                      terms = check_texts(terms, "terms")))
  if (length(stored$rows) == 0) refuse("results", "holds no finished fit")
  unknown <- setdiff(terms, stored$columns$term)
  if (length(unknown) > 0 && !all(nzchar(stored$failure))) {
    refuse("terms", "has '", unknown[1], "', which is in no result")
  }
  rows <- complete_rows(stored)
  fits <- c(stored["setting"], swept_values(stored$swept), stored["method"],
            list(replicate = as.integer(stored$replicate)))
  table <- c(lapply(fits, `[`, rows$fit), lapply(stored$columns, `[`, rows$own))
  table$term <- rows$term
  table$truth <- ifelse(is.na(rows$own), stored$columns$truth[rows$any],
                        table$truth)
  table$null_true <- as.logical(table$null_true)
  table$failure <- ifelse(nzchar(stored$failure), stored$failure, NA)[rows$fit]
  # rsimsum refuses limits that are named lower and upper.
  table[c("ci_lower", "ci_upper")] <- list(table[["lower"]], table[["upper"]])
  as_frame(Filter(length, table))
}

as.data.frame.hd_results <- function(x, ...) {
  as_frame(lapply(x, identity))
}

# The findings and the folder belong to the whole, so a part keeps only what a
# plot needs. Without the columns for one, it is a plain data frame.
`[.hd_results` <- function(x, ...) {
  part <- as_frame(lapply(x, identity))
  if (is_part(x)) row.names(part) <- attr(x, "row.names")
  part <- part[...]
  drawn <- c("setting", attr(x, "swept"), "method", "term", "measure", "value",
             "lower", "upper", "nominal", "label")
  if (!is.data.frame(part) || !all(drawn %in% names(part))) {
    return(part)
  }
  structure(part, class = class(x), swept = attr(x, "swept"),
            labels = attr(x, "labels"), main = attr(x, "main"),
            symbols = attr(x, "symbols"), variants = attr(x, "variants"))
}

is_part <- function(results) is.null(attr(results, "folder"))

print.hd_results <- function(x, ...) {
  if (is_part(x)) {
    return(NextMethod())
  }
  if (is.null(attr(x, "text"))) {
    print(utils::head(as.data.frame(x), 10), digits = 3)
  } else {
    cat(attr(x, "text"))
  }
  cat("This is a data frame of", nrow(x), "rows; as.data.frame() shows them.\n")
  invisible(x)
}
