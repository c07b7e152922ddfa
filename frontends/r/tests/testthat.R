library(testthat)
library(hdsim)

test_check("hdsim")
