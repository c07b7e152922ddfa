hd_method <- function(method, ..., label = NULL) {
  if (!is.function(method) && !is_one(method, is.character)) {
    refuse("method", "must be a name from hd_methods(), or a function")
  }
  table <- c(list(name = method), check_named(list(...), "..."))
  table$label <- check_text(label, "label")
  if (is.function(method)) table <- with_parameters(table, method)
  structure(table, class = "hd_method")
}

method_tables <- function(methods) {
  if (is.function(methods) || inherits(methods, "hd_method")) {
    methods <- list(methods)
  }
  labels <- names(methods)
  lapply(seq_along(methods), function(k) {
    table <- methods[[k]]
    if (!is.function(table) && !is.list(table) && !is.character(table)) {
      refuse("methods", "must hold names, functions, or calls of hd_method()")
    }
    if (!is.list(table)) table <- hd_method(table)
    if (isTRUE(nzchar(labels[k]))) table$label <- labels[k]
    unclass(table)
  })
}

hd_measure <- function(measure, ..., better = NULL, nominal = NULL,
                       label = NULL) {
  if (!is.function(measure) && !is_one(measure, is.character)) {
    refuse("measure", "must be a function of `result` and `data`, or a command")
  }
  parameters <- check_named(list(...), "...")
  table <- list(fun = if (is.function(measure)) measure,
                command = if (!is.function(measure)) measure,
                parameters = parameters, better = check_text(better, "better"),
                nominal = nominal, label = check_text(label, "label"))
  structure(Filter(length, table), class = "hd_measure")
}

with_measures <- function(study, measures) {
  if (is.function(measures) || inherits(measures, "hd_measure")) {
    refuse("measures", "must be a named list, such as list(loss = f)")
  }
  for (name in names(check_named(measures, "measures"))) {
    table <- measures[[name]]
    if (!inherits(table, "hd_measure")) table <- hd_measure(table)
    if (!is.null(table$label)) study$report$labels[[name]] <- table$label
    table$label <- NULL
    study$measure <- with_tables(as.list(study[["measure"]]),
                                 list(c(list(name = name), unclass(table))),
                                 function(table) table[["name"]])
  }
  study
}

# A column such as n stands for data.n.
frame_columns <- function(frame, study) {
  columns <- lapply(frame, function(values) {
    as.list(if (is.factor(values)) as.character(values) else values)
  })
  generator <- study[["data"]][["generator"]]
  of_data <- c("n", "p", names(study[["data"]]),
               if (is.function(generator)) names(formals(generator)))
  bare <- sub("[.].*", "", names(columns)) %in% of_data
  names(columns)[bare] <- paste0("data.", names(columns)[bare])
  columns
}

# Rows with a name are settings. Otherwise the columns are swept together, so
# that tables and figures know their values.
with_settings <- function(study, settings) {
  if (is.data.frame(settings)) {
    columns <- frame_columns(settings, study)
    if (is.null(columns[["name"]])) {
      study$sweep[names(columns)] <- columns
      study$together <- as.list(names(columns))
      return(study)
    }
    keys <- columns[names(columns) != "name"]
    settings <- lapply(seq_len(nrow(settings)), function(row) {
      Filter(function(value) !anyNA(value), lapply(keys, `[[`, row))
    })
    names(settings) <- unlist(columns$name)
  }
  study$setting <- with_tables(as.list(study[["setting"]]),
                               setting_tables(settings),
                               function(table) table[["name"]])
  study
}

setting_tables <- function(settings) {
  check_named(settings, "settings")
  unname(Map(function(name, keys) {
    c(list(name = name), check_named(keys, paste0("settings$", name)))
  }, names(settings), settings))
}

# A table takes the place of an earlier one of its name, and is otherwise added.
with_tables <- function(tables, added, name_of) {
  earlier <- lapply(tables, name_of)
  for (table in added) {
    place <- match(list(name_of(table)), earlier, length(tables) + 1)
    tables[[place]] <- table
    if (place <= length(earlier)) earlier[place] <- list(NULL)
  }
  tables
}

study_origin <- function(file) {
  if (inherits(file, "hd_study")) {
    return(list(study = unclass(file), folder = attr(file, "folder"),
                bases = attr(file, "bases")))
  }
  if (!is.null(file) && !is_one(file, is.character)) {
    refuse("file", "must be a study, or name a file or a bundled study")
  }
  if (!is.null(file)) {
    native("read_study", list(source = check_path(file, "file")))
  }
}

hd_study <- function(file = NULL, data = NULL, methods = NULL, sweep = NULL,
                     settings = NULL, replicates = NULL, seed = NULL,
                     name = NULL, ..., measures = NULL) {
  origin <- study_origin(file)
  study <- as.list(origin$study)
  keys <- c(
    list(name = check_text(name, "name"),
         replicates = check_count(replicates, "replicates"),
         seed = check_count(seed, "seed", least = 0),
         data = with_matrix_shapes(check_named(data, "data"))),
    check_named(list(...), "...")
  )
  study <- utils::modifyList(study, Filter(Negate(is.null), keys))
  study$method <- with_tables(as.list(study[["method"]]),
                              method_tables(methods), label_of)
  study <- with_measures(with_settings(study, settings), measures)
  for (key in names(check_named(sweep, "sweep"))) {
    study$sweep[[key]] <- as.list(unname(sweep[[key]]))
  }
  for (key in c("method", "setting")) {
    if (length(study[[key]]) == 0) study[[key]] <- NULL
  }
  structure(with_all_parameters(study), class = "hd_study",
            folder = origin$folder,
            bases = unique(c(origin$bases, origin$study[["name"]])))
}

as_study <- function(study) {
  if (is.character(study)) study <- hd_study(check_text(study, "study"))
  if (!inherits(study, "hd_study")) {
    refuse("study", "must come from hd_study(), or name a file or a bundled ",
           "study")
  }
  study
}

# Puts text in place of each function, under `name` in a method, `generator` in
# the data and `fun` in a measure. Returns the plain list, and the functions.
without_functions <- function(value) {
  functions <- list()
  plain <- function(part) {
    if (is.factor(part)) part <- as.character(part)
    if (!is.list(part)) {
      return(part)
    }
    part <- lapply(part, plain)
    for (key in intersect(names(part), c("name", "generator", "fun"))) {
      if (!is.function(part[[key]])) next
      own <- describe_function(part[[key]], key, functions)
      functions[names(own$functions)] <<- own$functions
      part[names(own$keys)] <- own$keys
      part[[key]] <- if (key != "fun") "r"
    }
    part
  }
  list(value = plain(value), functions = functions)
}

study_text <- function(study) {
  native("study_text", list(study = without_functions(study)$value))
}

print.hd_study <- function(x, ...) {
  cat(study_text(with_matrix_files(x, tempdir())$study))
  invisible(x)
}

hd_write_study <- function(study, file) {
  study <- as_study(study)
  if (missing(file) || is.null(file)) refuse("file", "is missing")
  file <- check_path(file, "file")
  if (!dir.exists(dirname(file))) refuse("file", "is in no existing folder")
  study <- with_matrix_files(study, dirname(file))$study
  home <- attr(study, "folder")
  if (!isTRUE(nzchar(home))) home <- getwd()
  has_paths <- any(grepl("(^|[.])(file|design|path|command)$",
                         names(unlist(without_functions(study)$value))))
  # Relative paths must go on starting where they did.
  if (has_paths && is.null(study[["folder"]]) &&
        normalizePath(home) != normalizePath(dirname(file))) {
    study$folder <- normalizePath(home)
  }
  writeLines(study_text(study), file, sep = "", useBytes = TRUE)
  invisible(file)
}

hd_studies <- function() {
  titles <- native("studies")
  as_frame(list(name = names(titles), title = unname(unlist(titles))))
}
