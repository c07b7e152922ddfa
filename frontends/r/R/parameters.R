# The further arguments of a user's function, which a study calls `parameters`.

# The arguments of a user's function that hdsim does not fill or read itself.
own_arguments <- function(fun, reserved = method_keys()) {
  setdiff(names(formals(fun))[-(1:2)], c(reserved, "family", "seed", "..."))
}

# A function may have arguments of these names for purposes of its own.
shared_keys <- c("hypothesis", "strata", "cluster", "weights", "weight_kind",
                 "ties")

method_keys <- function() {
  c("name", "label", "skip", setdiff(hd_options("r")$option, shared_keys))
}

# Such an argument gives a column its role if it names one, or is given in I().
gives_role <- function(key, value, columns) {
  key %in% row_options && is.character(value) &&
    (inherits(value, "AsIs") || all(value %in% columns))
}

generator_keys <- c("n", "p", "p_over_n", "generator", "parameters", "offset",
                    "truth")

# Values that are named for a function's own arguments become its `parameters`.
with_parameters <- function(table, fun, reserved = method_keys(),
                            columns = "cluster") {
  for (key in intersect(names(table), own_arguments(fun, reserved))) {
    if (!identical(reserved, generator_keys) &&
          gives_role(key, table[[key]], columns)) {
      next
    }
    table$parameters[key] <- table[key]
    table[[key]] <- NULL
  }
  table
}

# Does the same for one table of a study, and for the keys of its sweep and its
# settings that begin with one of `prefixes`. A swept key keeps its name, which
# reaches any parameter that the table has.
study_with_parameters <- function(study, place, fun, prefixes, reserved) {
  table <- with_parameters(study[[place]], fun, reserved)
  for (key in own_arguments(fun, reserved)) {
    swept <- intersect(paste0(prefixes, key), names(study[["sweep"]]))
    if (length(swept) > 0 && is.null(table$parameters[[key]])) {
      table$parameters[key] <- study$sweep[[swept[1]]][1]
    }
    for (k in seq_along(study[["setting"]])) {
      setting <- study$setting[[k]]
      long <- match(names(setting), paste0(prefixes, key))
      names(setting)[!is.na(long)] <-
        paste0(prefixes[long[!is.na(long)]], "parameters.", key)
      for (owner in intersect(names(setting), sub("[.]$", "", prefixes))) {
        setting[[owner]] <- with_parameters(setting[[owner]], fun, reserved)
      }
      study$setting[[k]] <- setting
    }
  }
  study[[place]] <- table
  study
}

label_of <- function(table) {
  name <- table[["name"]]
  c(table[["label"]], if (is.function(name)) "r" else name)[1]
}

with_all_parameters <- function(study) {
  for (k in seq_along(study[["method"]])) {
    table <- study$method[[k]]
    if (!is.list(table) || !is.function(table[["name"]])) next
    prefixes <- c(paste0(c("", "method."), label_of(table), "."), "method.")
    place <- c(match("method", names(study)), k)
    study <- study_with_parameters(study, place, table$name, prefixes,
                                   method_keys())
  }
  generator <- if (is.list(study[["data"]])) study$data[["generator"]]
  if (!is.function(generator)) {
    return(study)
  }
  study_with_parameters(study, "data", generator, "data.", generator_keys)
}
