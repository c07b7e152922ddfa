# R and the command line must agree, for every method and for random studies.
# Usage: Rscript agreement.R HDSIM [STUDIES]

library(hdsim)

arguments <- commandArgs(trailingOnly = TRUE)
program <- normalizePath(arguments[1])
study_count <- as.integer(c(arguments[-1], 6)[1])
dir.create(home <- tempfile())
setwd(home)

# The table that the program prints, or NULL if it refuses.
shell <- function(...) {
  status <- system2(program, shQuote(c(...)), stdout = "out", stderr = "err")
  if (status != 0) {
    return(NULL)
  }
  if (c(...)[1] == "run") TRUE else read_table("out")
}

read_table <- function(file) {
  read.csv(file, check.names = FALSE, encoding = "UTF-8")
}

in_r <- function(call) {
  tryCatch(suppressWarnings(call), error = function(error) {
    writeLines(conditionMessage(error), "r-err")
  })
}

differences <- character()
compared <- 0

# Both must refuse, or else the shell's columns must be among R's.
compare <- function(what, ours, theirs) {
  problem <- if (is.null(ours) != is.null(theirs)) {
    paste("only one refused:", readLines(if (is.null(ours)) "r-err" else "err"))
  } else if (!is.null(ours)) {
    compared <<- compared + 1
    unlist(lapply(names(theirs), function(name) {
      same <- all.equal(plain(ours[[name]], nrow(ours)), plain(theirs[[name]]),
                        tolerance = 1e-5)
      if (!isTRUE(same)) paste0(name, ": ", same[1])
    }))
  }
  differences <<- c(differences, sprintf("%s: %s", what, problem))
}

# A file cannot tell empty text from NA, nor TRUE from 1.
plain <- function(values, rows = length(values)) {
  if (is.character(values)) values[!nzchar(values)] <- NA
  if (all(is.na(values))) values <- rep(NA, rows)
  if (is.character(values)) values else as.double(values)
}

options_of <- function(method) hd_options(method)$option

# Fewer resamples keep this quick.
quick <- function(method) {
  if ("resamples" %in% options_of(method)) list(resamples = 40) else list()
}

toml <- function(values) {
  if (is.numeric(values)) values else
    paste0("[", toString(encodeString(values, quote = '"')), "]")
}

draw_data <- function(family, names) {
  n <- 70
  x <- as.data.frame(matrix(round(rnorm(n * 6), 3), n))
  x$site <- sample(c("a", "b", "c"), n, TRUE)
  x$time <- round(runif(n), 3)
  signal <- x[[1]] - 0.7 * x[[3]] + (x$site == "b")
  y <- switch(family, gaussian = round(signal + rnorm(n), 3),
              binomial = rbinom(n, 1, plogis(signal)),
              poisson = rpois(n, exp(signal / 2)),
              cox = cbind(y = round(rexp(n, exp(signal)), 2),
                          status = rbinom(n, 1, 0.8)))
  x[5, 2] <- NA
  names(x)[1:6] <- names
  list(x = x, y = y)
}

compare_fit <- function(method, family, case) {
  graph <- family == "graphs"
  data <- draw_data(if (graph) "gaussian" else family, case$names)
  write.csv(cbind(cbind(y = data$y), data$x), "data.csv", row.names = FALSE,
            fileEncoding = "UTF-8")
  options <- c(quick(method),
               case$options[names(case$options) %in% options_of(method)])
  theirs <- shell(
    "fit", "data.csv", "--method", method, "--seed", 7, "--format", "csv",
    "--threads", 1, "--categorical", "site", "--drop-missing",
    if (!graph) c("--family", family),
    sprintf("--set=%s=%s", names(options), lapply(options, toml))
  )
  if (isTRUE(case$offset_as_values) && !is.null(options$offset)) {
    options$offset <- data$x$time
    data$x$time <- NULL
  }
  ours <- in_r(as.data.frame(do.call(hd_fit, c(
    list(data$x, if (!graph) data$y, method, if (!graph) family, seed = 7,
         threads = 1, quiet = TRUE), options
  ))))
  if (!is.null(ours) && !is.null(theirs)) {
    # Each names the intercept and a factor's columns in its own way.
    theirs$term <- gsub("site_", "site", theirs$term)
    ours$term <- sub("^[(]Intercept[)]$", "intercept", ours$term)
    ours$term <- sub("^[(]offset[)]$", "time", ours$term)
  }
  compare(paste(method, family, case$label), ours, theirs)
}

usual <- paste0("x", 1:6)
odd <- c("HLA-DRB1", "body mass", "noise", "a,b", "IL1\u03b2", "7")
cases <- list(
  list(label = "plain", names = usual),
  list(label = "forced", names = odd,
       options = list(forced = c("a,b", "site"))),
  list(label = "offset", names = odd, offset_as_values = TRUE,
       options = list(offset = "time")),
  list(label = "all", names = usual,
       options = list(offset = "time", forced = "x2", hypothesis = "site=0",
                      support = c("x1", "site")))
)

set.seed(1)
registry <- hd_methods()
registry <- registry[!registry$method %in% c("r", "external"), ]
for (k in seq_len(nrow(registry))) {
  families <- strsplit(registry$families[k], ", ")[[1]]
  for (j in seq_along(cases)) {
    compare_fit(registry$method[k], families[(j + k) %% length(families) + 1],
                cases[[j]])
  }
}
fits <- compared

draw_study <- function(number) {
  family <- c("gaussian", "binomial", "poisson")[(number - 1) %% 3 + 1]
  names <- sample(registry$method[grepl(family, registry$families)], 3)
  methods <- lapply(names, function(name) {
    forced <- if (runif(1) < 0.5) list(forced = sample(usual, sample(2, 1)))
    do.call(hd_method, c(name, quick(name), forced))
  })
  sweeps <- list(data.n = c(50, 60), data.coefficients.values = c(0, 0.75))
  sweeps[[paste0(names[1], ".forced")]] <- list("x2", c("x3", "x5"))
  hd_study(
    data = list(n = 50, p = 8, family = family,
                coefficients = list(count = 2, values = 0.5)),
    methods = methods, sweep = sample(sweeps, sample(0:2, 1)),
    settings = if (runif(1) < 0.5) {
      list(plain = list(), "with, comma" = list(data.p = 10))
    },
    replicates = 3, seed = number, name = "random"
  )
}

compare_study <- function(number) {
  study <- draw_study(number)
  folders <- paste0(c("r-", "shell-"), number)
  hd_write_study(study, "study.toml")
  ran <- shell("run", "study.toml", "--out", folders[2], "--threads", 1)
  results <- in_r(hd_run(study, folders[1], threads = 2, quiet = TRUE))
  summary <- if (!is.null(ran)) read_table(file.path(folders[2], "summary.csv"))
  compare(paste("study", number), results,
          summary[intersect(names(summary), names(results))])
  if (is.null(ran) || is.null(results)) {
    return()
  }
  # R adds rows of NA, so that every method has every term.
  exported <- shell("export", folders[2])
  exported <- exported[is.na(plain(exported$failure)), ]
  rows <- hd_replicates(results)
  keys <- c("setting", names(study$sweep), "method", "replicate", "term")
  key <- function(table) do.call(paste, unname(table[keys]))
  compare(paste("replicates of study", number),
          rows[match(key(exported), key(rows)), ], exported)
}

for (number in seq_len(study_count)) compare_study(number)

writeLines(differences)
cat(fits, "fits and", (compared - fits) / 2, "studies compared\n")
# Agreement would mean little if both had refused most of the work.
stopifnot(length(differences) == 0,
          fits >= 0.9 * length(cases) * nrow(registry),
          compared - fits > study_count)
