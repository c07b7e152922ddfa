# Figures of a study's results, by ggplot2 or by R's own graphics.

in_words <- function(names, results) {
  words <- unname(attr(results, "labels")[as.character(names)])
  printable(ifelse(is.na(words), as.character(names), words))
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

varying <- function(table, keys) {
  keys[vapply(table[keys], function(key) length(unique(key)) > 1, NA)]
}

# The numeric key with the most values. An option of a method makes variants,
# unless there is nothing else to draw them along.
axis_key <- function(table, swept, along) {
  if (!is.null(check_text(along, "along"))) {
    if (!along %in% c("setting", swept)) {
      refuse("along", "must be one of ", toString(c("setting", swept)))
    }
    return(along)
  }
  keys <- varying(table, c("setting", swept[startsWith(swept, "data.")]))
  if (length(keys) == 0) keys <- c(varying(table, swept), "setting")
  merit <- vapply(table[keys], function(key) {
    length(unique(key)) + if (is.numeric(key)) nrow(table) else 0
  }, 0)
  keys[which.max(merit)]
}

in_order <- function(values) factor(values, unique(values))

# A panel for each combination of the keys that do not follow from the axis.
panel_words <- function(results, table, along) {
  swept <- as.character(attr(results, "swept"))
  keys <- varying(table, c("setting", swept[startsWith(swept, "data.")]))
  follows <- vapply(keys, function(key) {
    nrow(unique(table[c(along, key)])) == length(unique(table[[along]]))
  }, NA)
  parts <- lapply(keys[!follows], function(key) {
    paste0(if (key != "setting") {
      paste(printable(attr(results, "symbols")[[key]]), "= ")
    }, in_words(table[[key]], results))
  })
  if (length(parts) == 0) rep("", nrow(table)) else
    do.call(paste, c(parts, sep = ", "))
}

# The points to draw, each rival of a tuned method only once.
plot_points <- function(results, measure, term, along) {
  panels <- chosen_panels(results, measure, term)
  table <- as.data.frame(results)
  place <- match(paste(table$term, table$measure),
                 paste(panels$term, panels$measure))
  table <- table[order(place, na.last = NA), ]
  swept <- as.character(attr(results, "swept"))
  along <- axis_key(table, swept, along)
  tuning <- setdiff(swept[!startsWith(swept, "data.")], along)
  variant <- if (length(varying(table, tuning)) > 0) {
    printable(attr(results, "variants")[variant_keys(table, swept)])
  }
  at <- table[[along]]
  series <- paste0(in_words(table$method, results), variant)
  points <- data.frame(
    at = if (is.numeric(at)) at else in_order(in_words(at, results)),
    series = factor(series, unique(series[order(in_order(table$method))])),
    measure = in_order(printable(table$label)),
    panel = in_order(panel_words(results, table, along)),
    table[c("value", "lower", "upper", "nominal")]
  )
  structure(points[!duplicated(points[1:4]), ],
            axis = if (along != "setting") in_words(along, results) else "")
}

draw_panel <- function(rows, points, title, extra) {
  numeric <- is.numeric(points$at)
  span <- if (numeric) range(points$at) else c(0.5, nlevels(points$at) + 0.5)
  alike <- points[points$measure == rows$measure[1], ]
  heights <- unlist(alike[c("value", "lower", "upper", "nominal")])
  empty_plot(list(x = span, xaxt = if (numeric) "s" else "n", las = 1,
                  y = if (any(is.finite(heights))) range(heights, finite = TRUE)
                  else 0:1,
                  xlab = attr(points, "axis"), ylab = "", main = title,
                  cex.main = 1, font.main = 1, bty = "l"), extra)
  if (!numeric) graphics::axis(1, seq_len(span[2]), levels(points$at))
  graphics::abline(h = unique(rows$nominal), lty = 2, col = "grey40")
  count <- nlevels(points$series)
  for (k in seq_len(count)) {
    own <- rows[as.integer(rows$series) == k, ]
    own <- own[order(own$at), ]
    width <- if (numeric) 0.03 * diff(span) else 0.6
    across <- as.double(own$at) + width * ((k - 0.5) / count - 0.5)
    colour <- rep_len(method_colours, k)[k]
    graphics::segments(across, own$lower, across, own$upper, col = colour)
    graphics::lines(across, own$value, type = if (numeric) "o" else "p",
                    col = colour, lty = k, pch = rep_len(method_symbols, k)[k])
  }
}

draw_points <- function(points, extra) {
  methods <- levels(points$series)
  before <- graphics::par(no.readonly = TRUE)
  on.exit(graphics::par(before))
  panels <- split(points, points[c("panel", "measure")], drop = TRUE)
  if (length(panels) > 24) {
    refuse("x", "needs ", length(panels), " panels; draw a subset of it")
  }
  grid <- c(nlevels(points$measure), nlevels(points$panel))
  if (min(grid) == 1 || prod(grid) > length(panels)) {
    grid <- rev(grDevices::n2mfrow(length(panels)))
  }
  graphics::par(mfrow = grid, mar = c(4, 3.5, 2.5, 1), mgp = c(2.4, 0.7, 0),
                oma = c(0, 0, ceiling(length(methods) / 3) + 1, 0))
  for (rows in panels) {
    title <- trimws(paste0(rows$measure[1], "\n", rows$panel[1]))
    draw_panel(rows, points, title, extra)
  }
  graphics::par(fig = c(0, 1, 0, 1), oma = rep(0, 4), mar = rep(0, 4),
                new = TRUE)
  graphics::plot.new()
  graphics::legend("top", methods, col = method_colours, pch = method_symbols,
                   lty = if (is.numeric(points$at)) seq_along(methods) else 0,
                   bty = "n", ncol = min(length(methods), 3))
}

ggplot_of <- function(points) {
  mapping <- function(...) do.call(ggplot2::aes, lapply(list(...), as.name))
  numeric <- is.numeric(points$at)
  count <- nlevels(points$series)
  dodge <- ggplot2::position_dodge(
    if (numeric) min(0.03 * diff(range(points$at)),
                     diff(sort(unique(points$at)))) else 0.6
  )
  levels <- unique(points[!is.na(points$nominal), c("measure", "nominal")])
  ggplot2::ggplot(points, mapping(x = "at", y = "value", colour = "series",
                                  shape = "series", group = "series")) + list(
    ggplot2::geom_hline(mapping(yintercept = "nominal"), levels, linetype = 2,
                        colour = "grey40", linewidth = 0.3),
    ggplot2::geom_linerange(mapping(ymin = "lower", ymax = "upper"),
                            position = dodge, na.rm = TRUE, linewidth = 0.3),
    if (numeric) ggplot2::geom_line(mapping(linetype = "series"),
                                    position = dodge, na.rm = TRUE),
    ggplot2::geom_point(position = dodge, na.rm = TRUE),
    ggplot2::scale_colour_manual(values = rep_len(method_colours, count)),
    ggplot2::scale_shape_manual(values = rep_len(method_symbols, count)),
    ggplot2::scale_linetype_manual(values = rep_len(1:6, count)),
    if (nlevels(points$panel) == 1) {
      ggplot2::facet_wrap("measure", scales = "free_y")
    } else {
      ggplot2::facet_grid("measure ~ panel", scales = "free_y", switch = "y",
                          labeller = ggplot2::label_wrap_gen(20))
    },
    ggplot2::labs(x = attr(points, "axis"), y = NULL, colour = NULL,
                  shape = NULL, linetype = NULL),
    ggplot2::guides(colour = ggplot2::guide_legend(ncol = 3, byrow = TRUE)),
    ggplot2::theme_bw(),
    ggplot2::theme(legend.position = "top", strip.placement = "outside",
                   legend.key.width = ggplot2::unit(2, "lines"),
                   strip.background = ggplot2::element_blank(),
                   panel.grid.minor = ggplot2::element_blank())
  )
}

# Graphical parameters mean nothing to ggplot2, so they ask for R's own figure.
show_points <- function(points, x, ggplot, extra) {
  if (is.null(ggplot)) {
    ggplot <- length(extra) == 0 && requireNamespace("ggplot2", quietly = TRUE)
  }
  if (check_flag(ggplot, "ggplot")) {
    return(invisible(print(ggplot_of(points))))
  }
  draw_points(points, extra)
  invisible(x)
}

# A device is opened first, because the words depend on what it can print.
plot.hd_results <- function(x, measure = NULL, term = NULL, ..., along = NULL,
                            ggplot = NULL) {
  if (grDevices::dev.cur() == 1) grDevices::dev.new()
  show_points(plot_points(x, measure, term, along), x, ggplot, list(...))
}

plot.hd_solution <- function(x, ..., ggplot = NULL) {
  if (grDevices::dev.cur() == 1) grDevices::dev.new()
  search <- attr(x, "search")
  if (length(search$curves) != nrow(x)) refuse("x", "must be a whole solution")
  points <- do.call(rbind, unname(lapply(search$curves, as_frame)))
  row <- rep(seq_len(nrow(x)), vapply(search$curves, function(curve) {
    length(curve$at)
  }, 0L))
  settings <- if (is.null(x[["setting"]])) rep("", nrow(x)) else x$setting
  points <- cbind(points, series = in_order(printable(x$method[row])),
                  panel = in_order(printable(settings[row])),
                  measure = factor(printable(search$measure)),
                  nominal = search$target)
  show_points(structure(points, axis = printable(search$key)), x, ggplot,
              list(...))
}
