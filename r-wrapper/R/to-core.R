# reticulate garbles NA, matrices and vectors of length one, so they travel as bytes and lists.
tagged <- function(type, ...) c(list(.type = type), list(...))

send_doubles <- function(values) tagged("doubles", content = writeBin(as.double(values), raw()))

send_matrix <- function(values) {
  tagged("matrix", values = send_doubles(values), rows = nrow(values), columns = ncol(values))
}

as_utf8 <- function(text) {
  # In the C locale, R would spell out the bytes of unmarked UTF-8 as "<c3><a9>".
  unmarked <- Encoding(text) == "unknown" & validUTF8(text)
  if (any(unmarked) && !l10n_info()[["Latin-1"]]) {
    Encoding(text)[unmarked] <- "UTF-8"
  }
  iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte")
}

send_labels <- function(labels) {
  if (is.null(labels)) {
    return(NULL)
  }
  values <- if (is.numeric(labels)) as.double(labels) else as_utf8(as.character(labels))
  values <- as.list(unname(values))
  values[is.na(labels)] <- list(NULL)
  values
}

# Sends an option as Python takes it: a named vector or list is a mapping, and a longer vector
# is a list.
send_option <- function(value) {
  if (is.list(value) || !is.null(names(value))) {
    items <- lapply(as.list(value), send_option)
    return(if (is.null(names(items))) items else stats::setNames(items, as_utf8(names(items))))
  }
  if (length(value) != 1L) {
    return(send_labels(value))
  }
  if (is.na(value)) NaN else if (is.logical(value)) value else send_labels(value)[[1L]]
}

send_options <- function(...) lapply(list(...), send_option)

send_notes <- function(texts, kinds) {
  tagged("notes", texts = send_labels(as.character(texts)), kinds = send_labels(kinds))
}
