\name{hd_method}
\alias{hd_method}
\title{A method for a study}
\description{
Names a method with its options, or makes a method of your own function.
}
\usage{
hd_method(method, ..., label = NULL)
}
\arguments{
\item{method}{A name from \code{\link{hd_methods}}, or a function.}
\item{\dots}{Its options. A function takes \code{parameters}, a list of further arguments, and the other options of the method \code{r} in \code{\link{hd_options}}.}
\item{label}{What results call it.}
}
\section{Your own function}{
It is called as \code{f(x, y)}, with a numeric matrix and a response. If it has the arguments
\code{family}, \code{offset} or \code{forced}, it is also told the family and the names of those
columns, and must give them their roles itself.

It returns a data frame or a list with any of \code{estimate}, \code{se}, \code{lower},
\code{upper}, \code{statistic}, \code{p_value}, \code{p_adjusted}, \code{importance},
\code{rank}, \code{selection_frequency} and \code{selected}, or broom's names for them. There is
one row for each column of \code{x}, unless \code{term} names the rows. A column that is left out
is neither selected nor rejected.

R's random numbers are seeded for each replicate, and your own stream is put back afterwards. An
error is counted as a failed fit, with its message. The function runs on R's thread, one call at a
time, while compiled methods use the other threads.

Results are stored under the function's text and the values of the objects that it uses, so a
change in either is noticed. Changes in packages, files and environments are not.
}
\value{
A list for the \code{methods} of \code{\link{hd_study}}.
}
\examples{
marginal <- function(x, y) {
  data.frame(p_value = apply(x, 2, function(v) cor.test(v, y)$p.value))
}
hd_method(marginal, label = "marginal")
hd_method("ssglm", resamples = 200)
}
