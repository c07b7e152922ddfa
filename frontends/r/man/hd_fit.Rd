\name{hd_fit}
\alias{hd_fit}
\alias{print.hd_fit}
\alias{summary.hd_fit}
\alias{print.summary.hd_fit}
\alias{coef.hd_fit}
\alias{confint.hd_fit}
\alias{plot.hd_fit}
\alias{as.data.frame.hd_fit}
\alias{tidy.hd_fit}
\alias{nobs.hd_fit}
\alias{predict.hd_fit}
\alias{fitted.hd_fit}
\alias{residuals.hd_fit}
\alias{vcov.hd_fit}
\title{Fit one method to your data}
\description{
Gives estimates, intervals, p-values or a selection, also when there are more predictors than rows.
}
\usage{
hd_fit(x, y = NULL, method = "debiased-lasso", family = NULL, seed = NULL, ...,
       out = NULL, threads = NULL, quiet = FALSE,
       na.action = getOption("na.action"))
\method{predict}{hd_fit}(object, newdata = NULL, type = c("link", "response"),
        offset = NULL, ...)
\method{residuals}{hd_fit}(object, type = c("deviance", "response", "pearson"), ...)
}
\arguments{
\item{x}{The path of a data file or of a PLINK \file{.bed} file; \code{y} then names the response's column, and \code{\dots} also takes the reading options of hdsim's manual, such as \code{response_file}, \code{maf} and \code{region}. Or a formula, with a data frame as the second argument or as \code{data}. Or a numeric matrix or a data frame. Factors with their contrasts, text, logical columns and dates are coded as \code{model.matrix} codes them, and \code{is.na} decides what is missing. Columns without names become \code{x1}, \code{x2} and so on.}
\item{y}{The response. \code{Surv(time, event)} fits a Cox model, and a formula may then have \code{strata()} and \code{cluster()}. Of two values or levels, the later is the event. With \code{family = "binomial"} it may be \code{cbind(successes, failures)}, and each trial then becomes a row. If it has the names of the rows of \code{x} in another order, it is paired by name, with a warning; so permute \code{unname(y)}. Leave it out for a graph method.}
\item{method}{A name from \code{\link{hd_methods}}, or a function as \code{\link{hd_method}} describes.}
\item{family}{\code{"gaussian"}, \code{"binomial"} or \code{"poisson"}, or that family object; or \code{"cox"}. By default it is binomial if \code{y} has two values, and otherwise Gaussian.}
\item{seed}{A whole number. The command line gives the same numbers for the same seed. By default it is drawn from R's stream, so that \code{set.seed} decides.}
\item{\dots}{The method's options, which \code{\link{hd_options}} lists. Each of \code{offset}, \code{weights}, \code{cluster} and \code{strata} takes a column's name, or a value for each row, which is paired as \code{y} is. Columns, as in \code{forced}, are given by name, by number or by a logical mask, and \code{penalty_weights} by name or by position. A factor stands for all its columns, also in \code{hypothesis = "g=0"}. A function's own further arguments go here too.}
\item{out}{A folder in which to write a report with figures.}
\item{threads}{The number of threads; by default all that are granted. The numbers do not depend on it.}
\item{quiet}{Whether to hide progress and notes. Warnings are always given.}
\item{na.action}{What to do with rows that have missing values. As in \code{lm}, they are usually left out, and the fit says how many. With \code{na.pass}, your own function gets them.}
\item{object}{A fit.}
\item{newdata, offset}{New rows, whose columns go by name if they have names; and their offset, if the fit was given one as values.}
\item{type}{As for \code{glm}.}
}
\value{
An object with methods for \code{print}, \code{summary}, \code{coef}, \code{confint}, \code{plot}, \code{nobs}, \code{as.data.frame} and broom's \code{tidy}. The intervals have the level of the option \code{confidence}, so another level needs another fit.

\code{predict}, \code{fitted} and \code{residuals} serve the methods whose estimates form one model: \code{classical}, the penalised fits, \code{spike-slab}, \code{susie} and your own. A method such as \code{debiased-lasso} estimates each coefficient in a regression of its own, so their sum predicts badly and is refused. \code{vcov} serves \code{classical}, and any fit with the option \code{subvector}.
}
\examples{
set.seed(1)
x <- matrix(rnorm(80 * 100), 80)
y <- x[, 1] - x[, 2] + rnorm(80)
fit <- hd_fit(x, y, "debiased-lasso", robust = TRUE, threads = 1)
fit
confint(fit, 1:3)
plot(fit)
}
