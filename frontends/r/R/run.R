run_arguments <- function(out, replicates, seed, set, call) {
  list(out = check_path(out, "out"),
       replicates = check_count(replicates, "replicates"),
       seed = check_count(seed, "seed", least = 0),
       set = check_named(set, "set"), command = call_text(call))
}

# Where nothing is to be written, the study's matrices go to a temporary folder.
study_arguments <- function(study, allow_external, out = NULL, writes = TRUE) {
  study <- as_study(study)
  if (is.null(out)) out <- file.path("results", c(study[["name"]], "study")[1])
  home <- if (writes) file.path(out, "inputs") else tempdir()
  filed <- with_matrix_files(study, home)
  plain <- with_stored_hashes(without_functions(filed$study), out)
  list(functions = plain$functions, files = filed$files,
       arguments = list(
         study = plain$value, folder = attr(study, "folder"),
         bases = attr(study, "bases"),
         allow_external = check_flag(allow_external, "allow_external")
       ))
}

filter_arguments <- function(settings, methods, refit, retry_failed, quiet) {
  list(settings = check_texts(settings, "settings"),
       methods = check_texts(methods, "methods"),
       refit = check_texts(refit, "refit"),
       retry_failed = check_flag(retry_failed, "retry_failed"),
       quiet = check_flag(quiet, "quiet"))
}

# Also says how a long run of R functions on one core could have been shorter.
run_study <- function(name, given, arguments, threads) {
  began <- proc.time()[["elapsed"]]
  hooks <- future_hooks(given, threads)
  result <- native(name, c(given$arguments, arguments), given$functions,
                   threads, arguments$quiet, hooks)
  one_core <- is.null(threads) && length(hooks) == 0 &&
    length(given$functions) > 0
  if (one_core && !arguments$quiet && proc.time()[["elapsed"]] > began + 30) {
    message("your functions ran one at a time; with `threads`, they run in ",
            "that many processes")
  }
  result
}

hd_run <- function(study, out = NULL, replicates = NULL, seed = NULL,
                   set = list(), settings = NULL, methods = NULL, refit = NULL,
                   retry_failed = FALSE, target_mcse = NULL,
                   allow_external = FALSE, threads = NULL, quiet = FALSE,
                   dry_run = FALSE, shard = NULL) {
  given <- study_arguments(study, allow_external, check_path(out, "out"),
                           !check_flag(dry_run, "dry_run"))
  if (is.numeric(shard)) shard <- paste(shard, collapse = "/")
  run <- run_study("run", given, c(
    run_arguments(out, replicates, seed, set, match.call()),
    filter_arguments(settings, methods, refit, retry_failed, quiet),
    list(target_mcse = check_text(target_mcse, "target_mcse"),
         dry_run = dry_run, shard = check_text(shard, "shard"))
  ), threads)
  if (!dry_run) {
    return(structure(results_of_run(run), functions = given$functions))
  }
  cat(run$text)
  invisible(run$text)
}

hd_merge <- function(folders, out) {
  folders <- path.expand(check_texts(folders, "folders"))
  results_of_run(native("merge", list(folders = folders,
                                      out = check_path(out, "out"))))
}

hd_solve <- function(study, key, between, measure, target, term = NULL,
                     out = NULL, replicates = NULL, seed = NULL, set = list(),
                     settings = NULL, methods = NULL, refit = NULL,
                     retry_failed = FALSE, allow_external = FALSE,
                     threads = NULL, quiet = FALSE) {
  if (!is.numeric(between) || length(between) != 2) {
    refuse("between", "must be two numbers")
  }
  if (!is_one(target, is.numeric)) refuse("target", "must be one number")
  # A key that names an argument of a function must be one of its parameters.
  study <- as_study(study)
  sweep <- study[["sweep"]]
  study$sweep[[check_text(key, "key")]] <- as.list(between)
  study <- with_all_parameters(study)
  study$sweep <- sweep
  given <- study_arguments(study, allow_external, check_path(out, "out"))
  found <- run_study("solve", given, c(
    run_arguments(out, replicates, seed, set, match.call()),
    filter_arguments(settings, methods, refit, retry_failed, quiet),
    list(key = key, between = as.double(between), target = as.double(target),
         measure = check_text(measure, "measure"),
         term = check_text(term, "term"))
  ), threads)
  if (length(unique(found$table$setting)) == 1) found$table$setting <- NULL
  structure(as_frame(found$table), class = c("hd_solution", "data.frame"),
            folder = normalizePath(found$folder), figure = found$figure,
            search = c(found[c("curves", "key", "measure")], target = target))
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
  given <- study_arguments(study, allow_external, writes = FALSE)
  arguments <- c(given$arguments,
                 list(replicate = check_count(replicate, "replicate"),
                      cell = check_count(cell, "cell")))
  unpacked(native("generate", arguments, given$functions))
}
