\name{hd_study}
\alias{hd_study}
\alias{hd_write_study}
\alias{hd_studies}
\alias{print.hd_study}
\title{Describe a simulation study}
\description{
Builds a study from R values, or reads one from a TOML file or from those that come with hdsim. A study is a list with the keys of a study file, and can be changed like any list.
}
\usage{
hd_study(file = NULL, data = NULL, methods = NULL, sweep = NULL,
         settings = NULL, replicates = NULL, seed = NULL, name = NULL, ...)
hd_write_study(study, file)
hd_studies()
}
\arguments{
\item{file}{A TOML file. \code{hd_study} also takes a study, or a name from \code{hd_studies()}. Its other arguments then change that study, and add methods and settings to it, or replace those of the same name.}
\item{data}{A list that says how each data set is made: \code{n}, \code{p}, \code{family}, \code{covariance}, \code{coefficients} and the other keys in the page on designs of hdsim's manual. Or give \code{generator}, as below.}
\item{methods}{Names of methods, or a list of names, functions and calls of \code{\link{hd_method}}. The list's names become labels.}
\item{sweep}{A list from keys such as \code{data.n} to their values. Every combination is run. \code{mine.kappa} sweeps the argument \code{kappa} of the function labelled \code{mine}, and \code{data.effect} a generator's argument \code{effect}.}
\item{settings}{A named list of lists, each of which changes some keys, as in \code{list(wide = list(data.p = 2000))}. Results that a folder holds from before the study had settings are kept as the setting \code{default}.}
\item{replicates}{Data sets in each setting; 100 by default.}
\item{seed}{The study's seed; 1 by default, so that a study can be resumed.}
\item{name}{Names the results folder.}
\item{\dots}{Other keys of a study file, such as \code{title}, \code{levels}, \code{report} or \code{extends}.}
\item{study}{A study.}
}
\section{Your own generator}{
With \code{data = list(n = , p = , generator = f)}, each data set comes from \code{f(n, p)}. It
returns \code{list(x = , y = , beta = )}, and may add \code{intercept}. \code{beta} holds the true
coefficients, with \code{NA} for a column that is not to be judged. Further arguments go in the key
\code{parameters}, where they can be swept. The function is seeded for each replicate, and an error
in it is counted as a failure of every method on that replicate.
}
\value{
\code{hd_study} gives a study, which prints as TOML. \code{hd_write_study} writes it, with any functions as their text. \code{hd_studies} gives a data frame.
}
\examples{
study <- hd_study(
  data = list(n = 50, p = 20, coefficients = list(count = 2, values = 1)),
  methods = c("classical", "spare"), sweep = list(data.n = c(50, 100))
)
study
hd_write_study(study, tempfile(fileext = ".toml"))
}
