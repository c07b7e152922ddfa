# The way into the compiled code, and the hooks by which it reaches back.

native <- function(name, arguments = list(), functions = list(),
                   threads = NULL, quiet = TRUE) {
  check_count(threads, "threads", most = 4096)
  if (length(functions) > 0 || isTRUE(arguments$allow_external)) {
    restore_seed <- seed_keeper()
    on.exit(restore_seed())
  }
  hooks <- c(
    list(threads = if (!is.null(threads)) as.integer(threads),
         progress = progress_hook(quiet), tell = tell_hook(name, quiet)),
    function_hooks(functions, isTRUE(arguments$allow_external))
  )
  .Call(native_call, name, arguments, hooks) # nolint: object_usage_linter.
}

# A user's function is seeded for each replicate, which must not disturb the
# stream of the session.
seed_keeper <- function() {
  kept <- get0(".Random.seed", globalenv(), inherits = FALSE)
  function() {
    if (!is.null(kept)) {
      assign(".Random.seed", kept, globalenv()) # nolint: object_name_linter.
    } else if (exists(".Random.seed", globalenv(), inherits = FALSE)) {
      rm(".Random.seed", envir = globalenv())
    }
  }
}

# A fit keeps its notes, and summary() shows them.
tell_hook <- function(name, quiet) {
  function(given) {
    if (startsWith(given$note, "warning: ")) {
      warning(substring(given$note, 10), call. = FALSE)
    } else if (!quiet && !name %in% c("fit", "replay")) {
      message(given$note)
    }
  }
}

# Work that ends within a second shows nothing. A log gets whole lines, and
# fewer of them.
progress_hook <- function(quiet) {
  pause <- if (interactive()) 0.2 else 10
  due <- proc.time()[["elapsed"]] + 1
  shown <- FALSE
  function(given) {
    if (given$ended && shown && interactive()) {
      message("\r", strrep(" ", 70), "\r", appendLF = FALSE)
      shown <<- FALSE
    }
    now <- proc.time()[["elapsed"]]
    if (quiet || now < due || given$ended || !nzchar(given$stage)) {
      return(invisible())
    }
    due <<- now + pause
    shown <<- TRUE
    bar <- strrep("#", 24 * min(given$done / max(given$total, 1), 1))
    message(if (interactive()) "\r",
            sprintf("[%-24s] %.0f/%.0f %-26s", bar, given$done, given$total,
                    given$stage), appendLF = !interactive())
  }
}

as_frame <- function(columns) {
  structure(columns, class = "data.frame",
            row.names = .set_row_names(length(columns[[1]])))
}
