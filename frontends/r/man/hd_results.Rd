\name{hd_results}
\alias{hd_results}
\alias{hd_report}
\alias{hd_replicates}
\alias{hd_replay}
\alias{plot.hd_results}
\alias{print.hd_results}
\title{The results of a study}
\description{
Opens a results folder, whether R or the command line made it, and gives its summary, its report or its single replicates.
}
\usage{
hd_results(results)
hd_report(results, ..., title = NULL)
hd_replicates(results, terms = NULL)
hd_replay(results, cell, replicate, method, allow_external = FALSE,
          debug = FALSE)
\method{plot}{hd_results}(x, measure = NULL, term = NULL, ..., along = NULL,
     ggplot = NULL)
}
\arguments{
\item{results, x}{From \code{\link{hd_run}}. \code{plot} also takes some of its rows, and the others take the path of a results folder.}
\item{\dots}{For \code{hd_report}, keys that restyle the report, such as \code{digits}, \code{measures}, \code{methods}, \code{where}, \code{errors}, \code{math} and \code{labels}. For \code{plot}, graphical parameters.}
\item{title}{The report's title.}
\item{terms}{The terms to return, such as \code{"x1"}; by default all.}
\item{cell, replicate, method}{The fit to repeat.}
\item{allow_external}{Whether to run the code that the folder holds.}
\item{measure, term}{What to draw; by default the report's main measures.}
\item{along}{The swept key on the x axis. The other keys of the data make panels, and a method's swept options make variants of it.}
\item{ggplot}{Whether to draw and return a ggplot. By default it is one if ggplot2 is installed and no graphical parameters are given.}
\item{debug}{If \code{TRUE}, your own function is called directly, with the fit's data and seed, so that \code{traceback} and \code{debug} work. Give a function to call that one in its place.}
}
\value{
\code{hd_results} gives a data frame with a row for each setting, method, term and measure. It has the
\code{value}, its Monte Carlo standard error \code{mcse}, its 95\% interval, and the \code{nominal} value
if one is promised. Published studies add \code{published} and \code{verdict}. The attribute
\code{report} is the path of the report.

\code{hd_report} writes the report again, and gives its path.

\code{hd_replicates} gives a row for each method, replicate and term, with \code{NA} where
the method gave nothing, and the message of a failed fit in \code{failure}. It goes into
\code{rsimsum::simsum(data, estvarname = "estimate", true = "truth", se = "se", ci.limits = c("ci_lower", "ci_upper"), methodvar = "method", by = c("setting", "term"))}
as it is; add any swept keys to \code{by}. That gives hdsim's bias, empirical standard error, mean squared error and coverage. \code{ci_lower} and
\code{ci_upper} repeat \code{lower} and \code{upper}, which are names that rsimsum refuses. Its power is always that of
the estimate over its standard error, so it differs for a method whose p-values are made in another way. It counts a missing
interval as a miss, and skips estimates that have no standard error, so summarise such methods in a call without \code{ci.limits} and \code{se}.

\code{hd_replay} gives a fit, or with \code{debug} whatever the function returns.
}
\examples{
study <- hd_study(data = list(n = 30, p = 5, coefficients = list(x1 = 0.5)),
                  methods = c("classical", "spare"), replicates = 20)
results <- hd_run(study, out = tempfile(), threads = 1)
plot(results)
head(hd_replicates(results, "x1"))
hd_report(results, digits = 2, labels = c(classical = "Least squares"))
}
