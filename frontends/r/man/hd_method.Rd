\name{hd_method}
\alias{hd_method}
\alias{hd_measure}
\title{A method or a measure for a study}
\description{
Names a method with its options, or makes a method of your own function.
}
\usage{
hd_method(method, ..., label = NULL)
hd_measure(measure, ..., better = NULL, nominal = NULL, label = NULL)
}
\arguments{
\item{method}{A name from \code{\link{hd_methods}}, or a function.}
\item{\dots}{Its options. A function takes \code{parameters}, a list of further arguments, and the other options of the method \code{r} in \code{\link{hd_options}}.}
\item{label}{What results call it.}
\item{measure}{A function, as below, or a shell command.}
\item{better}{\code{"higher"} or \code{"lower"}, so that the findings can say which method leads.}
\item{nominal}{The most that the measure should be, or the least if higher is better.}
}
\section{Your own function}{
It is called as \code{f(x, y)}, with a numeric matrix and a response. If it has the arguments
\code{family}, \code{offset} or \code{forced}, it is also told the family and the names of those
columns of \code{x}, and must give them their roles itself. An offset gets no row in the result.

It gets survival times, as a \code{Surv} object, only with \code{families = "cox"}. An argument
\code{cluster}, \code{strata} or \code{weights} is the function's own, unless it names a column; in a
study, write a column's name as \code{I("cage")}, except for a design's own \code{"cluster"}.

Declare the level of its intervals with \code{confidence}, which it is told if it has that argument,
and the kind of its adjusted p-values with \code{adjustment}. They are 0.95 and \code{"holm"}
otherwise.

It returns a data frame or a list with any of \code{estimate}, \code{se}, \code{lower},
\code{upper}, \code{statistic}, \code{p_value}, \code{p_adjusted}, \code{importance},
\code{rank}, \code{selection_frequency}, \code{selected}, \code{inclusion}, \code{set} (a number that
the columns of one set share), \code{df} and \code{flag}, or broom's
names for them. Values go by \code{term}, or else by their own names or row names, which may be as
\code{lm(y ~ x)} writes them. An unknown name fails the fit. Values with no names at all follow the
columns of \code{x}. A column that is left out is neither selected nor rejected. Any other
element is a number of your own, for the fit or for each term, and is stored and averaged.

If the study has \code{test_n}, a function with the argument \code{x_test} gets the test rows, and
may return the \code{prediction} of their mean response.

With the option \code{hypothesis}, an argument of that name gets the text, and an argument
\code{contrasts} gets a list of \code{A} and \code{b} for each hypothesis \eqn{A\beta = b}. Return a
\code{p_value} for each, in their order or under their text as the \code{term}.

R's random numbers are seeded for each replicate, and your own stream is put back afterwards. An
error is counted as a failed fit, with its message, and warnings are stored and counted too. \code{\link{hd_run}} says where the function runs.

Results are stored under the function's text and the values of the objects that it uses, so a
change in either is noticed. To notice others, such as in a package or a file, \code{\link{hd_run}}
fits a stored replicate again before it reuses any.
}
\section{Your own generator}{
A study's \code{data = list(n = , p = , generator = g)} calls \code{g(n, p)}, and passes
\code{family} if it has that argument. It returns \code{list(x = , y = , beta = )}, and may add the
true \code{intercept}. The column names of \code{x} reach the methods and the results. A named
\code{beta} goes by name, and a column that it leaves out has the coefficient 0. A returned
\code{family} must be the study's, and anything else goes to the methods that have an argument of its
name, and to the measures. If all the methods are your own, \code{x} may hold \code{NA} and \code{y}
may be any object. With \code{test_n}, it is asked for that many more rows, and whatever has a value
for each row is divided into \code{NAME} and \code{NAME_test}.

An error stops the run. Do not call \code{set.seed}: each replicate
is seeded for you, and a run stops if they all get the same data.
}
\section{Your own measure}{
It is called as \code{f(result, data)}. \code{result} is one fit's table, with the \code{truth}; the
columns of \code{x} come first, in their order, and then any intercept or hypothesis. \code{data} is
what \code{\link{hd_generate}} returns. It gives one number, a named vector, or \code{NULL} where it
does not apply. Adding or changing a measure fits nothing again, and its errors lose no fit.
}
\value{
A list for the \code{methods} or the \code{measures} of \code{\link{hd_study}}.
}
\examples{
marginal <- function(x, y) {
  data.frame(p_value = apply(x, 2, function(v) cor.test(v, y)$p.value))
}
hd_method(marginal, label = "marginal")
hd_method("ssglm", resamples = 200)
}
