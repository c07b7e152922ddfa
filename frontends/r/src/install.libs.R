home <- file.path(R_PACKAGE_DIR, paste0("libs", R_ARCH))
dir.create(home, recursive = TRUE, showWarnings = FALSE)
stopifnot(file.copy(Sys.glob(c("hdsim.so", "hdsim-kernels")), home,
                    recursive = TRUE))

# The help on the methods' options is written from their declarations, now that
# they are compiled. \Sexpr could do this, but R would then compile twice.
package <- new.env()
for (file in list.files("../R", full.names = TRUE)) sys.source(file, package)
compiled <- dyn.load(normalizePath("hdsim.so"))
package$native_call <- getNativeSymbolInfo("call", compiled)
writeLines(package$options_help(), "../man/hd_options.Rd", useBytes = TRUE)
