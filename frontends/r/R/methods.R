# All of this comes from the methods' own declarations in the compiled code.

hd_methods <- function() {
  methods <- native("methods")
  families <- vapply(methods, function(one) toString(one$families), "")
  as_frame(list(
    method = names(methods),
    families = unname(ifelse(nzchar(families), families, "graphs")),
    summary = unname(vapply(methods, `[[`, "", "summary"))
  ))
}

hd_options <- function(method) {
  methods <- native("methods")
  if (!is_one(method, is.character) || !method %in% names(methods)) {
    refuse("method", "must be one of ", toString(names(methods)))
  }
  as_frame(methods[[method]]$options)
}

# The help page of hd_options(), which is written during installation.
options_help <- function() {
  escape <- function(text) gsub("([%{}\\\\])", "\\\\\\1", text)
  methods <- hd_methods()
  sections <- Map(function(name, families, summary) {
    options <- hd_options(name)
    items <- sprintf("\\item{\\code{%s}}{%s. Takes: %s. Default: %s.}",
                     options$option, escape(options$meaning),
                     escape(options$allowed), escape(options$default))
    sprintf("\\subsection{%s}{%s. For: %s.\n\\describe{%s}}", name,
            escape(summary), families, paste(items, collapse = "\n"))
  }, methods$method, methods$families, methods$summary)
  paste(c("\\name{hd_options}", "\\alias{hd_options}", "\\encoding{UTF-8}",
          "\\title{The options of each method}",
          "\\description{Lists a method's options, as this page does for all.}",
          "\\usage{hd_options(method)}",
          "\\arguments{\\item{method}{The name of a method.}}",
          "\\value{A data frame.}", "\\section{Options}{", unlist(sections),
          "}", "\\examples{hd_options(\"stability\")}"), collapse = "\n")
}
