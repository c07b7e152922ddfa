# The way into the compiled code, and the hooks by which it reaches back.

# `hooks` adds to the usual ones, or replaces them.
native <- function(name, arguments = list(), functions = list(),
                   threads = NULL, quiet = TRUE, hooks = list()) {
  check_count(threads, "threads", most = 4096)
  if (is.null(threads)) threads <- process$threads
  has_code <- length(functions) > 0 || isTRUE(arguments$allow_external)
  if (has_code) {
    restore_seed <- seed_keeper()
    on.exit(restore_seed())
  }
  usual <- c(
    list(threads = if (!is.null(threads)) as.integer(threads),
         progress = progress_hook(quiet), tell = tell_hook(name, quiet)),
    function_hooks(functions, isTRUE(arguments$allow_external),
                   name %in% c("fit", "replay"))
  )
  # A worker of a future plan keeps a crash away from itself in the same way.
  if (has_code && (isTRUE(threads > 1) || name == "fill_orders")) {
    usual <- c(usual, worker_hooks(usual))
  }
  usual[names(hooks)] <- hooks
  .Call(native_call, name, arguments, usual) # nolint: object_usage_linter.
}

# A worker process sets `threads` here, since it has only one core to itself.
process <- new.env()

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
    if (given$warns) {
      warning(given$note, call. = FALSE)
    } else if (!quiet && !name %in% c("fit", "replay")) {
      message(given$note)
    }
  }
}

progress_line <- function(given) {
  bar <- strrep("#", 24 * min(given$done / max(given$total, 1), 1))
  sprintf("[%-24s] %.0f/%.0f %-26s", bar, given$done, given$total, given$stage)
}

# Work that ends within a second shows nothing. A console has one line that is
# redrawn, and a log gets whole lines, but fewer.
progress_hook <- function(quiet) {
  redraws <- interactive()
  due <- if (quiet) Inf else proc.time()[["elapsed"]] + 1
  to_clear <- FALSE
  function(given) {
    now <- proc.time()[["elapsed"]]
    if (given$ended) {
      if (to_clear) message("\r", strrep(" ", 70), "\r", appendLF = FALSE)
      to_clear <<- FALSE
    } else if (now >= due && nzchar(given$stage)) {
      due <<- now + if (redraws) 0.2 else 10
      to_clear <<- redraws
      message(if (redraws) "\r", progress_line(given), appendLF = !redraws)
    }
  }
}

as_frame <- function(columns) {
  structure(columns, class = "data.frame",
            row.names = .set_row_names(length(columns[[1]])))
}
