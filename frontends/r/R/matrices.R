# A study holds a matrix as the name of a file, which is written here.

is_matrix_key <- function(key) grepl("(^|[.])(covariance|design)$", key)

as_study_matrix <- function(value, key) {
  if (endsWith(key, "covariance")) {
    value <- as.matrix(value)
    if (!is.numeric(value) || nrow(value) != ncol(value)) {
      refuse(key, "must be a square matrix of numbers")
    }
  } else {
    data <- numeric_predictors(as_table_of_predictors(value))
    value <- matrix(data$x, nrow(data$x), dimnames = list(NULL, data$names))
  }
  if (!all(is.finite(value))) refuse(key, "has a missing or infinite value")
  value
}

# The file is named by its content, so it never replaces another.
write_matrix <- function(value, key, home) {
  value <- as_study_matrix(value, key)
  kind <- sub(".*[.]", "", key)
  dir.create(home, showWarnings = FALSE, recursive = TRUE)
  path <- file.path(normalizePath(home),
                    paste0(kind, "-", substr(hash_of(value), 1, 8), ".csv"))
  if (!file.exists(path)) {
    header <- paste0('"', gsub('"', '""', colnames(value)), '"', collapse = ",")
    rows <- apply(value, 1, function(row) {
      paste(sprintf("%.17g", as.double(row)), collapse = ",")
    })
    writeLines(c(if (kind == "design") header, rows), paste0(path, "~"))
    file.rename(paste0(path, "~"), path)
  }
  path
}

# Returns the study with a file in `home` for each matrix, and those files.
with_matrix_files <- function(study, home) {
  files <- character()
  plain <- function(part, key) {
    if (is_matrix_key(key) && length(dim(part)) == 2) {
      path <- write_matrix(part, key, home)
      files <<- union(files, path)
      is_design <- endsWith(key, "design")
      return(if (is_design) path else list(kind = "file", path = path))
    }
    if (is.list(part) && !key %in% c("parameters", "method", "measure")) {
      keys <- if (is.null(names(part))) key else names(part)
      part[] <- Map(plain, part, rep_len(keys, length(part)))
    }
    part
  }
  list(study = plain(study, ""), files = files)
}

# A covariance matrix tells how many predictors there are, and a data frame must
# not be merged with an earlier one as a list would be.
with_matrix_shapes <- function(data) {
  if (is.data.frame(data[["design"]])) {
    data$design <- as_study_matrix(data$design, "design")
  }
  sized <- any(c("p", "p_over_n") %in% names(data))
  if (is.matrix(data[["covariance"]]) && !sized) data$p <- ncol(data$covariance)
  beta <- data[["coefficients"]]
  if (is.numeric(beta) && is.null(names(beta))) {
    data$coefficients <- I(as.vector(beta))
  }
  data
}
