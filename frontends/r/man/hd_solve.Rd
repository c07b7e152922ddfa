\name{hd_solve}
\alias{hd_solve}
\alias{plot.hd_solution}
\title{Find a sample size}
\description{
Finds, for each method of a study, the value of a key at which a measure meets a target. The measure must only rise or only fall along the key. The search reuses the fits that the results folder has, and writes \file{solution.csv} and a figure there.
}
\usage{
hd_solve(study, key, between, measure, target, term = NULL, out = NULL,
         replicates = NULL, seed = NULL, set = list(), settings = NULL,
         methods = NULL, refit = NULL, retry_failed = FALSE,
         allow_external = FALSE, threads = NULL, quiet = FALSE)
}
\arguments{
\item{key}{Any key that takes a number, such as \code{"data.n"}.}
\item{between}{The least and the greatest value to try.}
\item{measure, term}{As the results name them, such as \code{"rejection@0.05"} and \code{"signals"}. By default the term is \code{"signals"}, or else \code{"all"}.}
\item{target}{The value that the measure should have.}
\item{replicates}{The number of data sets at each value that is tried.}
\item{study, out, seed, set, settings, methods, refit, retry_failed, allow_external, threads, quiet}{As in \code{\link{hd_run}}.}
}
\value{
A data frame of each \code{method}'s \code{value}, with a 95\% Monte Carlo interval from \code{lower} to \code{upper}, and the \code{setting} if there are several. A number that lies outside the range is \code{NA}. \code{plot} draws the curves.
}
\examples{
study <- hd_study(data = list(n = 20, p = 3, coefficients = list(x1 = 0.4)),
                  methods = "classical")
hd_solve(study, "data.n", c(20, 200), "rejection@0.05", 0.8, out = tempfile(),
         threads = 1)
}
