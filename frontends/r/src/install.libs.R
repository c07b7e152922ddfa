home <- file.path(R_PACKAGE_DIR, paste0("libs", R_ARCH))
dir.create(home, recursive = TRUE, showWarnings = FALSE)
stopifnot(file.copy(Sys.glob(c("hdsim.so", "hdsim-kernels")), home,
                    recursive = TRUE))
