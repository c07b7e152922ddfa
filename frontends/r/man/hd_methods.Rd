\name{hd_methods}
\alias{hd_methods}
\alias{hd_options}
\title{The methods and their options}
\description{
Lists the methods, or the options of one. The list below is made from the same declarations that read the options.
}
\usage{
hd_methods()
hd_options(method)
}
\arguments{
\item{method}{The name of a method.}
}
\section{Options}{
\Sexpr[stage=render,results=rd]{hdsim:::options_help()}
}
\value{
A data frame.
}
\examples{
hd_methods()$method
hd_options("stability")
}
