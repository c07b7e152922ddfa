run_arguments <- function(out, replicates, seed, set, call) {
  list(out = check_path(out, "out"),
       replicates = check_count(replicates, "replicates"),
       seed = check_count(seed, "seed", least = 0),
       set = check_named(set, "set"), command = call_text(call))
}

study_arguments <- function(study, allow_external, out = NULL) {
  study <- as_study(study)
  if (is.null(out)) out <- file.path("results", c(study[["name"]], "study")[1])
  plain <- with_stored_hashes(without_functions(study), out)
  list(functions = plain$functions,
       arguments = list(
         study = plain$value, folder = attr(study, "folder"),
         bases = attr(study, "bases"),
         allow_external = check_flag(allow_external, "allow_external")
       ))
}

hd_run <- function(study, out = NULL, replicates = NULL, seed = NULL,
                   set = list(), settings = NULL, methods = NULL, refit = NULL,
                   retry_failed = FALSE, target_mcse = NULL,
                   allow_external = FALSE, threads = NULL, quiet = FALSE) {
  given <- study_arguments(study, allow_external, check_path(out, "out"))
  arguments <- c(
    given$arguments, run_arguments(out, replicates, seed, set, match.call()),
    list(settings = check_texts(settings, "settings"),
         methods = check_texts(methods, "methods"),
         refit = check_texts(refit, "refit"),
         retry_failed = check_flag(retry_failed, "retry_failed"),
         target_mcse = check_text(target_mcse, "target_mcse"),
         quiet = check_flag(quiet, "quiet"))
  )
  results_of_run(native("run", arguments, given$functions, threads, quiet))
}

hd_reproduce <- function(name, out = NULL, replicates = NULL, seed = NULL,
                         set = list(), data = NULL, threads = NULL,
                         quiet = FALSE) {
  if (length(name) == 0) refuse("name", "must name a study of hd_studies()")
  arguments <- c(
    run_arguments(out, replicates, seed, set, match.call()),
    list(names = check_texts(name, "name"),
         data_file = check_path(data, "data"),
         quiet = check_flag(quiet, "quiet"))
  )
  all <- lapply(native("reproduce", arguments, list(), threads, quiet),
                results_of_run)
  if (identical(names(all), name) && length(all) == 1) all[[1]] else all
}

hd_audit <- function(x, y, methods = NULL, family = NULL, ..., out = NULL,
                     replicates = NULL, seed = NULL, threads = NULL,
                     quiet = FALSE,
                     na.action = getOption("na.action")) { # nolint
  if (missing(y) || is.null(y)) refuse("y", "is missing")
  prepared <- prepare_data(x, y, family, check_named(list(...), "..."),
                           na.action)
  by_name <- is.character(methods) && is.null(names(methods))
  own <- without_functions(if (by_name) list() else method_tables(methods))
  arguments <- c(
    run_arguments(out, replicates, seed, prepared$options, match.call()),
    list(data = prepared$data, notes = prepared$notes, tables = own$value,
         methods = if (by_name) check_texts(methods, "methods"),
         quiet = check_flag(quiet, "quiet"))
  )
  results_of_run(native("audit", arguments, own$functions, threads, quiet))
}

hd_generate <- function(study, replicate = 1, cell = 1,
                        allow_external = FALSE) {
  given <- study_arguments(study, allow_external)
  arguments <- c(given$arguments,
                 list(replicate = check_count(replicate, "replicate"),
                      cell = check_count(cell, "cell")))
  data <- native("generate", arguments, given$functions)
  if (!is.null(data$beta)) names(data$beta) <- colnames(data$x)
  data
}

hd_replay <- function(results, cell, replicate, method,
                      allow_external = FALSE) {
  new_fit(native("replay", list(
    folder = results_folder(results), cell = check_count(cell, "cell"),
    replicate = check_count(replicate, "replicate"),
    method = check_text(method, "method"),
    allow_external = check_flag(allow_external, "allow_external")
  )))
}
