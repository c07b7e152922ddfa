# Other processes that run a user's functions, or whole fits.

# The hooks for copies of this session, which see all of its objects.
worker_hooks <- function(hooks) {
  answer <- function(given) {
    request <- unserialize(given$bytes)
    serialize(hooks[[request$hook]](request$given), NULL, xdr = FALSE)
  }
  work <- function(socket) {
    process$threads <- 1
    process$is_worker <- TRUE
    native("serve", list(socket = socket), hooks = list(answer = answer))
  }
  list(
    fork = function(given) {
      parallel::mcparallel(work(given$socket), mc.set.seed = FALSE,
                           detached = TRUE)$pid
    },
    pack = function(given) serialize(given, NULL, xdr = FALSE),
    unpack = function(given) {
      if (length(given$bytes) == 0) {
        return(list(error = "the R process that ran it died"))
      }
      reply <- unserialize(given$bytes)
      if (given$hook == "method") {
        for (text in Filter(hooks$is_news, reply$warnings)) {
          warning(text, call. = FALSE)
        }
      }
      reply
    }
  )
}

has_future_plan <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

# What a worker of a future plan runs. It may share no disk with the session, so
# it writes its own copy of any matrix in the study.
fill_orders <- function(job) {
  for (path in names(job$files)) {
    copy <- file.path(tempdir(), basename(path))
    if (!file.exists(copy)) writeLines(job$files[[path]], copy)
    job$study <- gsub(path, copy, job$study, fixed = TRUE)
  }
  native("fill_orders", job[c("study", "orders", "allow_external")],
         job$functions, c(job$threads, 1)[1])
}

# The objects and packages that a worker needs to run these functions.
needs_of <- function(functions) {
  found <- lapply(unname(functions), function(fun) {
    future::getGlobalsAndPackages(quote(.fun()), list2env(list(.fun = fun)))
  })
  globals <- do.call(c, lapply(found, function(one) unclass(one$globals)))
  list(globals = globals[setdiff(names(globals), ".fun")],
       packages = unique(unlist(lapply(found, `[[`, "packages"))))
}

start_future <- function(job, needs) {
  future::future(quote(.hdsim_work(.hdsim_job)), substitute = FALSE,
                 globals = c(list(.hdsim_work = fill_orders, .hdsim_job = job),
                             needs$globals),
                 packages = needs$packages, seed = NULL)
}

# NULL while it runs. An error of the study's own code is raised here, and one
# of the cluster is returned.
answer_of <- function(started) {
  if (inherits(started, "FutureError")) {
    return(started)
  }
  tryCatch(if (future::resolved(started)) future::value(started),
           FutureError = identity)
}

# The hooks by which the workers of a future plan make a run's fits. Each takes
# a part of the data sets at a time, and a part that is lost is tried once more.
future_hooks <- function(given, threads) {
  if (!has_future_plan()) {
    return(list())
  }
  needs <- needs_of(given$functions)
  job <- list(functions = given$functions, threads = threads,
              allow_external = given$arguments$allow_external,
              files = sapply(given$files, readLines, simplify = FALSE))
  workers <- min(future::nbrOfWorkers(), 200)
  waiting <- running <- list()
  launch <- function(part) {
    job$orders <- part$orders
    part$future <- tryCatch(start_future(job, needs), FutureError = identity)
    part
  }
  list(
    start = function(given) {
      job$study <<- given$study
      count <- min(length(given$orders), max(workers, min(10 * workers, 200)))
      part <- ceiling(seq_along(given$orders) * count / length(given$orders))
      waiting <<- lapply(split(given$orders, part), function(orders) {
        list(orders = orders, again = FALSE)
      })
    },
    collect = function(given) {
      free <- seq_len(min(workers - length(running), length(waiting)))
      running <<- c(running, lapply(waiting[free], launch))
      waiting[free] <<- NULL
      if (length(running) == 0) {
        return(NULL)
      }
      answers <- lapply(running, function(part) answer_of(part$future))
      waiting <<- c(waiting, second_tries(running, answers))
      running <<- running[vapply(answers, is.null, NA)]
      Filter(is.raw, answers)
    }
  )
}

second_tries <- function(parts, answers) {
  lost <- vapply(answers, inherits, NA, "FutureError")
  again <- vapply(parts, `[[`, NA, "again")
  for (error in answers[lost & again]) {
    warning(conditionMessage(error), call. = FALSE)
  }
  lapply(parts[lost & !again], function(part) {
    list(orders = part$orders, again = TRUE)
  })
}
