# The command line's time to start and to read the file is measured with the
# quickest method, and taken off, so that only the fits are compared.

library(hdsim)

program <- commandArgs(TRUE)[1]
file <- tempfile(fileext = ".csv")
system2(program, c("generate spares-table1 --set data.n=200 --set data.p=1000"),
        stdout = file)
data <- read.csv(file)
x <- as.matrix(data[-1])

seconds <- function(work) system.time(work)[["elapsed"]]
in_shell <- function(method) {
  seconds(system2(program, c("fit", file, "--threads 1 --method", method),
                  stdout = FALSE, stderr = FALSE))
}
in_r <- function(method) {
  seconds(suppressWarnings(
    hd_fit(x, data$y, method, seed = 1, threads = 1, quiet = TRUE)
  ))
}

for (method in c("spares", "ssglm-calibrated", "debiased-lasso", "mirror")) {
  times <- replicate(7, c(in_shell("sis"), in_shell(method), in_r(method)))
  typical <- apply(times, 1, median)
  cat(sprintf("%-17s shell %.3f s, or %.3f without reading; R %.3f; ratio %.2f",
              method, typical[2], typical[2] - typical[1], typical[3],
              typical[3] / (typical[2] - typical[1])), "\n")
}
