# Okabe and Ito's palette, in the order of the reports' figures.
method_colours <- c("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7",
                    "#E69F00", "#56B4E9")
method_symbols <- c(16, 0, 17, 5, 15, 1, 6, 2)

# Arguments that the caller gives win over ours.
empty_plot <- function(ours, theirs) {
  do.call(graphics::plot, utils::modifyList(c(ours, type = "n"), theirs))
}

plot.hd_fit <- function(x, n = 20, ...) {
  fields <- c(estimate = "Estimate", importance = "Importance",
              statistic = "Statistic", p_value = "p-value", rank = "Rank",
              selection_frequency = "Selection frequency",
              selected = "Selected")
  field <- intersect(names(fields), names(x$table))[1]
  rows <- x$leading[x$kind[x$leading] != "intercept"]
  table <- x$table[rev(utils::head(rows, n)), ]
  values <- unlist(table[intersect(c(field, "lower", "upper"), names(table))])
  places <- seq_len(nrow(table))
  margin <- min(max(nchar(table$term)) / 2 + 2, 12)
  before <- graphics::par(mar = c(4.1, margin, 2.1, 1.1))
  on.exit(graphics::par(before))
  empty_plot(list(x = range(0, values, finite = TRUE), y = range(places),
                  yaxt = "n", xlab = fields[[field]], ylab = "",
                  main = x$title), list(...))
  graphics::axis(2, places, printable(table$term), las = 1, cex.axis = 0.8)
  graphics::abline(v = 0, lty = 2, col = "grey40")
  if (all(c("lower", "upper") %in% names(table))) {
    graphics::segments(table$lower, places, table$upper, places,
                       col = method_colours[1])
  }
  graphics::points(table[[field]], places, pch = 16, col = method_colours[1])
  invisible(x)
}

# R's own PDF device has only Latin-1.
printable <- function(text) {
  if (!names(grDevices::dev.cur()) %in% c("pdf", "postscript")) {
    return(text)
  }
  codes <- c(beta = 0x3b2, lambda = 0x3bb, rho = 0x3c1, sigma = 0x3c3,
             inf = 0x221e, "-" = 0x2212, "-" = 0x2013,
             stats::setNames(0x2080 + 0:9, 0:9))
  for (k in seq_along(codes)) {
    text <- gsub(intToUtf8(codes[k]), names(codes)[k], text, fixed = TRUE)
  }
  iconv(enc2utf8(text), "UTF-8", "latin1", sub = "?")
}
