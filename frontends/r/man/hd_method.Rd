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
columns of \code{x}, and must give them their roles itself. An offset gets no row in the result.

Declare the level of its intervals with \code{confidence}, which it is told if it has that argument,
and the kind of its adjusted p-values with \code{adjustment}. They are 0.95 and \code{"holm"}
otherwise.

It returns a data frame or a list with any of \code{estimate}, \code{se}, \code{lower},
\code{upper}, \code{statistic}, \code{p_value}, \code{p_adjusted}, \code{importance},
\code{rank}, \code{selection_frequency}, \code{selected}, \code{inclusion}, \code{set} (a number that
the columns of one set share), \code{df} and \code{flag}, or broom's
names for them. Values go by \code{term}, or else by their own names or row names, which may be as
\code{lm(y ~ x)} writes them. An unknown name fails the fit. Values with no names at all follow the
columns of \code{x}. A column that is left out is neither selected nor rejected.

R's random numbers are seeded for each replicate, and your own stream is put back afterwards. An
error is counted as a failed fit, with its message, and warnings are stored and counted too. The function runs on R's thread, one call at a
time, while compiled methods use the other threads.

Results are stored under the function's text and the values of the objects that it uses, so a
change in either is noticed. To notice others, such as in a package or a file, \code{\link{hd_run}}
fits a stored replicate again before it reuses any.
}
\section{Your own generator}{
A study's \code{data = list(n = , p = , generator = g)} calls \code{g(n, p)}, and passes
\code{family} if it has that argument. It returns \code{list(x = , y = , beta = )}, and may add the
true \code{intercept}. The column names of \code{x} reach the methods and the results. A named
\code{beta} goes by name, and a column that it leaves out has the coefficient 0. A returned
\code{family} must be the study's, and anything else is ignored with a warning.

An error, or a missing value in the data, stops the run. Do not call \code{set.seed}: each replicate
is seeded for you, and a run stops if they all get the same data.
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
