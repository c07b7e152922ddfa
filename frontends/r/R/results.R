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
            main = as_frame(summary$main))
}

results_of_run <- function(run) {
  for (failure in run$failures) warning(failure, call. = FALSE)
  new_results(run$summary, run$folder, run$text)
}

results_folder <- function(results) {
  if (inherits(results, "hd_results")) {
    return(attr(results, "folder"))
  }
  if (!is_one(results, is.character)) {
    refuse("results", "must come from hd_run(), or be the path of its folder")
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
  style <- c(stats::setNames(style, sprintf("report.%s", names(style))),
             stats::setNames(labels, sprintf("report.labels.%s", names(labels))),
             if (!is.null(title)) list(title = check_text(title, "title")))
  native("report", list(folder = folder, set = style), quiet = FALSE)
  pages <- file.path(normalizePath(folder), c("report.html", "index.html"))
  pages[file.exists(pages)][1]
}

hd_replicates <- function(results, terms = NULL) {
  stored <- native("replicates", list(folder = results_folder(results),
                                      terms = check_texts(terms, "terms")))
  failed <- nzchar(stored$failure)
  fits <- c(stored["setting"], swept_values(stored$swept), stored["method"],
            list(replicate = as.integer(stored$replicate)))
  table <- c(lapply(fits, rep, stored$rows), stored$columns)
  unknown <- setdiff(terms, table$term)
  if (length(unknown) > 0 && !all(failed)) {
    refuse("terms", "has '", unknown[1], "', which is in no result")
  }
  table$null_true <- as.logical(table$null_true)
  table <- as_frame(Filter(length, table))
  # A failed fit has no terms, and so no rows.
  attr(table, "failures") <-
    as_frame(lapply(c(fits, stored["failure"]), `[`, failed))
  if (any(failed)) {
    warning(sum(failed), " fits failed and have no rows; the attribute ",
            "\"failures\" lists them", call. = FALSE)
  }
  table
}

as.data.frame.hd_results <- function(x, ...) {
  as_frame(lapply(x, identity))
}

# The findings describe the whole, so a part is a plain data frame.
`[.hd_results` <- function(x, ...) {
  as.data.frame(x)[...]
}

print.hd_results <- function(x, ...) {
  if (is.null(attr(x, "text"))) {
    print(utils::head(as.data.frame(x), 10), digits = 3)
  } else {
    cat(attr(x, "text"))
  }
  cat("This is a data frame of", nrow(x), "rows; as.data.frame() shows them.\n")
  invisible(x)
}
