\name{hd_methods}
\alias{hd_methods}
\title{The methods}
\description{
Lists the methods, with the responses that each can fit. \code{\link{hd_options}} has their options.
}
\usage{
hd_methods()
}
\value{
A data frame.
}
\examples{
hd_methods()$method
}
