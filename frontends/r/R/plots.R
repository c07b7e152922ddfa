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

in_words <- function(names, results) {
  words <- unname(attr(results, "labels")[as.character(names)])
  printable(ifelse(is.na(words), as.character(names), words))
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

# The terms and measures to draw, as rows of a data frame.
chosen_panels <- function(results, measure, term) {
  table <- as.data.frame(results)
  if (nrow(table) == 0) refuse("x", "has no rows")
  if (is.null(measure)) {
    # A part of the results may lack some of the main measures, or all.
    pairs <- function(rows) paste(rows$measure, rows$term)
    main <- attr(results, "main")
    if (!is.null(check_text(term, "term"))) {
      table <- table[table$term == term, ]
      main$term <- rep(term, nrow(main))
    }
    present <- unique(main[pairs(main) %in% pairs(table), ])
    if (nrow(present) == 0) present <- unique(table[c("term", "measure")])
    if (nrow(present) == 0) refuse("term", "is in no row of these results")
    return(utils::head(present, 9))
  }
  if (!all(check_texts(measure, "measure") %in% table$measure)) {
    refuse("measure", "must be among ", toString(unique(table$measure)))
  }
  terms <- vapply(measure, function(one) {
    have <- table$term[table$measure == one]
    wanted <- c(check_text(term, "term"), if (is.null(term)) c("signals", have))
    if (!any(wanted %in% have)) refuse("term", "has no values of ", one)
    intersect(wanted, have)[1]
  }, "")
  data.frame(term = terms, measure = measure)
}

# Where each row goes across the figure. One numeric key makes a true axis.
plot_axis <- function(results) {
  table <- as.data.frame(results)
  keys <- c("setting", attr(results, "swept"))
  keys <- keys[vapply(table[keys], function(key) length(unique(key)) > 1, NA)]
  if (length(keys) == 1 && is.numeric(table[[keys]])) {
    return(list(at = table[[keys]], title = in_words(keys, results)))
  }
  cells <- if (length(keys) == 0) rep("", nrow(table)) else
    do.call(paste, c(unname(lapply(table[keys], in_words, results)),
                     sep = ", "))
  list(at = match(cells, unique(cells)), names = unique(cells),
       title = toString(in_words(setdiff(keys, "setting"), results)))
}

draw_measure <- function(rows, at, axis, methods, extra) {
  numeric <- is.null(axis$names)
  span <- if (numeric) range(axis$at) else c(0.5, length(axis$names) + 0.5)
  heights <- unlist(rows[c("value", "lower", "upper", "nominal")])
  empty_plot(list(x = span, xaxt = if (numeric) "s" else "n", las = 1,
                  y = if (any(is.finite(heights))) range(heights, finite = TRUE)
                  else 0:1,
                  xlab = axis$title, ylab = "", main = rows$label[1],
                  cex.main = 1, font.main = 1, bty = "l"), extra)
  if (!numeric) graphics::axis(1, seq_along(axis$names), axis$names)
  graphics::abline(h = unique(rows$nominal), lty = 2, col = "grey40")
  for (k in seq_along(methods)) {
    own <- which(rows$method == methods[k])
    own <- own[order(at[own])]
    width <- if (numeric) 0.03 * diff(span) else 0.6
    across <- at[own] + width * ((k - 0.5) / length(methods) - 0.5)
    colour <- rep_len(method_colours, k)[k]
    graphics::segments(across, rows$lower[own], across, rows$upper[own],
                       col = colour)
    graphics::lines(across, rows$value[own], type = if (numeric) "o" else "p",
                    col = colour, lty = k, pch = rep_len(method_symbols, k)[k])
  }
}

plot.hd_results <- function(x, measure = NULL, term = NULL, ...) {
  panels <- chosen_panels(x, measure, term)
  methods <- unique(x$method)
  legend_rows <- ceiling(length(methods) / 3)
  before <- graphics::par(no.readonly = TRUE)
  on.exit(graphics::par(before))
  axis <- plot_axis(x)
  graphics::par(mfrow = rev(grDevices::n2mfrow(nrow(panels))),
                mar = c(4, 3.5, 2, 1), mgp = c(2.4, 0.7, 0),
                oma = c(0, 0, legend_rows + 1, 0))
  for (k in seq_len(nrow(panels))) {
    own <- x$term == panels$term[k] & x$measure == panels$measure[k]
    draw_measure(x[own, ], axis$at[own], axis, methods, list(...))
  }
  graphics::par(fig = c(0, 1, 0, 1), oma = rep(0, 4), mar = rep(0, 4),
                new = TRUE)
  graphics::plot.new()
  graphics::legend("top", in_words(methods, x), col = method_colours,
                   pch = method_symbols, bty = "n",
                   lty = if (is.null(axis$names)) seq_along(methods) else 0,
                   ncol = min(length(methods), 3))
  invisible(x)
}
