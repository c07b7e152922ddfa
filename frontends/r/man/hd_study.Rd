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
         settings = NULL, replicates = NULL, seed = NULL, name = NULL, ...,
         measures = NULL)
hd_write_study(study, file)
hd_studies()
}
\arguments{
\item{file}{A TOML file. \code{hd_study} also takes a study, or a name from \code{hd_studies()}. Its other arguments then change that study, and add methods and settings to it, or replace those of the same name.}
\item{data}{A list that says how each data set is made: \code{n}, \code{p}, \code{family}, \code{covariance}, \code{coefficients} and the other keys in the page on designs of hdsim's manual. \code{covariance} and \code{design} also take a matrix, and \code{coefficients} a vector. Or give \code{generator}, as \code{\link{hd_method}} describes.}
\item{measures}{A named list of your own measures, each a function or a call of \code{\link{hd_measure}}.}
\item{methods}{Names of methods, or a list of names, functions and calls of \code{\link{hd_method}}. The list's names become labels.}
\item{sweep}{A list from keys such as \code{data.n} to their values. Every combination is run. \code{mine.kappa} sweeps the argument \code{kappa} of the function labelled \code{mine}, and \code{data.effect} a generator's argument \code{effect}.}
\item{settings}{A named list of lists, each of which changes some keys, as in \code{list(wide = list(data.p = 2000))}. Or a data frame with a column for each key and a row for each cell, whose columns are swept together unless one is called \code{name}. Results that a folder holds from before the study had settings are kept as the setting \code{default}.}
\item{replicates}{Data sets in each setting; 100 by default.}
\item{seed}{The study's seed; 1 by default, so that a study can be resumed.}
\item{name}{Names the results folder.}
\item{\dots}{Other keys of a study file, such as \code{title}, \code{levels}, \code{report} or \code{extends}.}
\item{study}{A study.}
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
