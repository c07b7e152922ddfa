\name{hd_run}
\alias{hd_run}
\alias{hd_reproduce}
\alias{hd_audit}
\alias{hd_generate}
\alias{hd_merge}
\title{Run a study}
\description{
\code{hd_run} runs a study, \code{hd_reproduce} a published one, and \code{hd_audit} one that imitates your own data, to show which methods can be trusted on them. Results are saved as they come. After an interrupt, or with more replicates or methods, the same call runs only what is missing. If the results rest on your own functions, it first fits a stored replicate again, and stops if that has changed. \code{hd_generate} gives the data of one replicate.
}
\usage{
hd_run(study, out = NULL, replicates = NULL, seed = NULL, set = list(),
       settings = NULL, methods = NULL, refit = NULL, retry_failed = FALSE,
       target_mcse = NULL, allow_external = FALSE, threads = NULL,
       quiet = FALSE, dry_run = FALSE, shard = NULL)
hd_merge(folders, out)
hd_reproduce(name, out = NULL, replicates = NULL, seed = NULL, set = list(),
             data = NULL, threads = NULL, quiet = FALSE)
hd_audit(x, y, methods = NULL, family = NULL, ..., out = NULL,
         replicates = NULL, seed = NULL, threads = NULL, quiet = FALSE,
         na.action = getOption("na.action"))
hd_generate(study, replicate = 1, cell = 1, allow_external = FALSE)
}
\arguments{
\item{study}{From \code{\link{hd_study}}, or a file or name that it reads.}
\item{out}{The results folder; by default \file{results/NAME} in the working folder.}
\item{replicates, seed}{In place of the study's.}
\item{set}{A list of keys to change, such as \code{list(data.n = 200)}.}
\item{settings}{Run only these settings or subsets.}
\item{methods}{For \code{hd_run}, run only those with these labels. For \code{hd_audit}, the methods to try, as \code{\link{hd_study}} takes them.}
\item{refit}{The labels of methods whose results are discarded and fitted again, for instance because your function has changed.}
\item{retry_failed}{Whether to fit again what is stored as failed.}
\item{target_mcse}{Run each setting until it is this precise, as in \code{"coverage=0.01"}.}
\item{allow_external}{Whether to run the shell commands and the R code that a study file holds. Allow it only for files that you trust.}
\item{threads}{The number of threads; by default all that are granted. The numbers do not depend on it. If you give more than one, your own functions run in that many forked copies of the session, and otherwise in the session itself. If a plan of the package future is set, its workers make the fits of \code{hd_run}, each with this many threads, or one.}
\item{dry_run}{Whether only to print the cells, with the time and memory that they need.}
\item{shard}{Run only one of several equal parts, as in \code{"1/4"}.}
\item{folders}{The folders of such parts, which \code{hd_merge} joins.}
\item{quiet}{Whether to hide progress and notes. Warnings are always given.}
\item{name}{Names from \code{\link{hd_studies}}, or \code{"tables"} or \code{"all"}.}
\item{data}{The file, for a study of real data.}
\item{x, y, family, na.action}{As in \code{\link{hd_fit}}.}
\item{\dots}{Options for the methods that have them.}
\item{replicate, cell}{Which data set. Cells count the settings and swept values from 1.}
}
\value{
A data frame that \code{\link{hd_results}} describes; for several studies, a list of them. \code{hd_generate} gives a list of \code{x}, \code{y}, \code{family} and the truth, with any \code{x_test} and \code{y_test}, and whatever else your generator returned.
}
\examples{
results <- hd_reproduce("spares-table1", out = tempfile(), replicates = 2,
                        threads = 1)
head(subset(results, !is.na(published)))
str(hd_generate("spares-table1"))
}
