#' @rdname uc_direction
#' @exportS3Method knitr::knit_print
knit_print.uc_result <- function(x, ...) { # nolint: object_name.
  if (!(knitr::opts_knit$get("out.format") %||% "markdown") %in% c("markdown", "jekyll")) {
    return(knitr::normal_print(x))
  }
  check_format(x)
  rows <- main_table(x)
  most <- 20L
  cut <- if (nrow(rows) > most) sprintf("These are the first %d of %d rows.", most, nrow(rows))
  after <- c(cut, rows_used(x), sprintf("Note: %s", unseen_notes(x)))
  table <- if (nrow(rows)) markdown_table(utils::head(rows, most))
  parts <- c(escape_markdown(headline(x)), table, escape_markdown(after))
  knitr::asis_output(paste0("\n\n", paste(parts, collapse = "\n\n"), "\n\n"))
}

# Returns the part of a result that a document shows.
main_table <- function(x) UseMethod("main_table")

#' @export
main_table.uc_result <- function(x) as.data.frame(x)

# Makes a table of a matrix with named dimnames, with no more than the ten columns that fit a page.
wide_table <- function(values) {
  shown <- seq_len(min(10L, ncol(values)))
  columns <- c(list(rownames(values)), lapply(shown, function(column) unname(values[, column])))
  names(columns) <- c(paste(names(dimnames(values)), collapse = " \\ "), colnames(values)[shown])
  if (ncol(values) > 10L) {
    columns[[sprintf("%d more", ncol(values) - 10L)]] <- rep("...", nrow(values))
  }
  list2DF(columns)
}

rows_used <- function(x) {
  dropped <- field_of(x, "n_dropped")
  if (isTRUE(dropped > 0)) {
    sprintf("n = %.0f, after %.0f were dropped for a missing value.", field_of(x, "n"), dropped)
  }
}

markdown_table <- function(rows) {
  plain <- lapply(rows, format_cells)
  cells <- lapply(plain, escape_markdown)
  lines <- do.call(paste, c(unname(cells), sep = " | "))
  rule <- ifelse(vapply(rows, is.numeric, NA), "--:", ":--")
  # Pandoc shares out the width of a wide table by the lengths of these rules.
  widths <- mapply(function(name, column) max(nchar(c(name, column))), names(rows), plain)
  rule <- mapply(sub, "-", strrep("-", pmin(widths + 1L, 40L)), rule)
  header <- lapply(list(escape_markdown(names(rows)), rule), paste, collapse = " | ")
  paste("|", c(unlist(header), lines), "|", collapse = "\n")
}

# Counts stay whole, and other numbers keep three digits, or two decimals if that is more.
format_cells <- function(values) {
  text <- as.character(values)
  if (is.numeric(values)) {
    text <- sprintf(ifelse(abs(values) >= 10 & !is.na(values), "%.2f", "%.3g"), as.double(values))
    whole <- which(values == round(values))
    text[whole] <- sprintf("%.0f", as.double(values[whole]))
  }
  replace(text, is.na(values), "")
}

# Entities are plain text to every Markdown reader, and so in HTML, LaTeX and Word alike.
escape_markdown <- function(text) {
  text <- gsub("&", "&amp;", gsub("[[:space:]]+", " ", text), fixed = TRUE)
  text <- gsub(">", "&gt;", gsub("<", "&lt;", text, fixed = TRUE), fixed = TRUE)
  marks <- gregexpr("[][\\\\`*_{}|$~^@#]|-(?=-)|^[-+:](?= )|[.](?=[.])", text, perl = TRUE)
  regmatches(text, marks) <- lapply(regmatches(text, marks), function(found) {
    sprintf("&#%d;", vapply(found, utf8ToInt, 0L))
  })
  # Pandoc curls a quote even if it is written as an entity.
  gsub("([\"'])", "\\\\\\1", text)
}
