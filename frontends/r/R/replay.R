# One fit of a study again, also under R's own debugging tools.

# A results object keeps the functions that made it. One whose helpers have
# since been changed would not repeat the fit, though it can still be debugged.
functions_of <- function(results, debugging) {
  functions <- as.list(attr(results, "functions"))
  if (debugging) {
    return(functions)
  }
  unchanged <- vapply(names(functions), function(key) {
    grepl(paste0(" ", hash_of_uses(functions[[key]]), "[+]*$"), key)
  }, NA)
  functions[unchanged]
}

# The user's own copy, which is the one that they may have passed to debug().
session_function <- function(given, functions) {
  own <- functions[[paste(given$code, given$uses)]]
  if (!is.null(own)) {
    return(own)
  }
  is_same <- function(value) {
    typeof(value) == "closure" && function_text(value) == given$code
  }
  c(Filter(is_same, as.list(globalenv())), function_from_text(given$code))[[1]]
}

hd_replay <- function(results, cell, replicate, method,
                      allow_external = FALSE, debug = FALSE) {
  arguments <- list(
    folder = results_folder(results), cell = check_count(cell, "cell"),
    replicate = check_count(replicate, "replicate"),
    method = check_text(method, "method"),
    allow_external = check_flag(allow_external, "allow_external")
  )
  debugging <- is.function(debug) || check_flag(debug, "debug")
  functions <- functions_of(results, debugging)
  if (!debugging) {
    return(new_fit(native("replay", arguments, functions)))
  }
  # The call is made only once the compiled code has been left, so that no
  # handler of ours stands between an error and the user.
  given <- callCC(function(leave) {
    native("replay", arguments, functions, hooks = list(method = leave))
    refuse("debug", "is for your own R functions, and '", method, "' is none")
  })
  restore_seed <- seed_keeper()
  on.exit(restore_seed())
  fun <- if (is.function(debug)) debug else session_function(given, functions)
  call_seeded(fun, given, c("x", "y"))
}
