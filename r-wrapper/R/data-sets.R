# Whole data frames, and lists of their columns' names, on the way to the core.
data_input <- function(data, weights) {
  if (is_file(data)) {
    return(c(list(data = send_file(data)), send_options(weights = weights)))
  }
  rows <- as_data(data)
  if (is_table(data) && is.null(weights)) {
    weights <- names(rows)[ncol(rows)]
  }
  sizes <- vapply(rows, NROW, 0L)
  if (is.null(names(rows)) || any(sizes != sizes[1L])) {
    abort("`data` must have named columns of the same length.")
  }
  columns <- Map(send_any_column, rows, names(rows))
  c(list(data = send_frame(columns, names(rows))), send_options(weights = weights))
}

send_any_column <- function(column, name) {
  usable <- inherits(column, "POSIXlt") || (is.atomic(column) && NCOL(column) == 1L)
  if (usable) send_column(encode_column(column, name)) else tagged("unusable", rows = NROW(column))
}

as_rows <- function(items) {
  if (length(dim(items)) == 2L) asplit(as.matrix(items), 1L) else as.list(items)
}

send_name_pairs <- function(pairs) {
  if (is.list(pairs) && any(vapply(edge_ends, setequal, TRUE, names(pairs)))) {
    pairs <- as.data.frame(pairs)
  }
  if (length(dim(pairs)) == 2L) {
    named <- Find(function(ends) all(ends %in% colnames(pairs)), edge_ends)
    ends <- if (is.null(named)) seq_len(min(2L, ncol(pairs))) else named
    pairs <- as.matrix(pairs)[, ends, drop = FALSE]
  } else if (is.character(pairs)) {
    pairs <- list(pairs)
  }
  if (!is.null(pairs)) unname(lapply(as_rows(pairs), send_labels))
}

edge_ends <- list(c("from", "to"), c("cause", "effect"), c("x", "y"))
