# Runs in the folder that tests/system/r-package has filled from the shell.

library(hdsim)

data <- read.csv("data.csv")
ours <- as.data.frame(suppressWarnings(
  hd_fit(data[-1], data$y, "ssglm", seed = 7)
))
theirs <- read.csv("fit.csv")
fields <- c("estimate", "se", "p_value")
stopifnot(isTRUE(all.equal(ours[fields], theirs[fields], tolerance = 1e-6)))

results <- hd_reproduce("spares-table1", out = "from-r", replicates = 2)
stopifnot(isTRUE(all.equal(results$value, hd_results("from-shell")$value,
                           tolerance = 1e-4)))

mine <- function(x, y) list(importance = abs(cor(x, y)[, 1]))
study <- hd_study("spares-table1", methods = list(mine = mine), replicates = 2)
dir.create("own-method")
stopifnot(file.copy("from-shell/results.sqlite", "own-method"))
said <- capture.output(invisible(hd_run(study, out = "own-method")),
                       type = "message")
stopifnot(grepl("reused 6 of 12 fits", said[1]))
