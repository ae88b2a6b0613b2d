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

# Options as Python takes them: a named vector or list is a mapping, a longer vector a list.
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

# Sorted levels are what factor() and table() make unasked, so they declare no order.
declares_order <- function(levels) {
  levels <- levels[!is.na(levels)]
  if (all(grepl("^-?[0-9]+$", levels, useBytes = TRUE)) && !is.unsorted(as.numeric(levels))) {
    return(FALSE)
  }
  levels <- as_utf8(levels)
  is.unsorted(levels) && !identical(levels, sort(levels, method = "radix"))
}

send_table <- function(counts, ordered = c(FALSE, FALSE)) {
  if (inherits(counts, "uc_table")) {
    return(send_counted(counts))
  }
  if (length(dim(counts)) != 2L) {
    abort(
      "`counts` must have two dimensions, rows for X and columns for Y, but it has ",
      max(length(dim(counts)), 1L), ". Choose two with margin.table(), or give a formula."
    )
  }
  counts <- as.matrix(counts)
  if (!is.numeric(counts)) {
    abort("`counts` must hold numbers, not ", typeof(counts), " values. For rows, give `data`.")
  }
  given <- c(names(dimnames(counts)), "", "")[1:2]
  titles <- as_utf8(ifelse(nzchar(given), given, c("X", "Y")))
  sides <- lapply(1:2, function(side) {
    levels <- dimnames(counts)[[side]]
    tagged(
      "variable",
      name = titles[side],
      levels = send_labels(if (is.null(levels)) seq_len(dim(counts)[side]) else levels),
      ordered = ordered[side] || (!is.null(levels) && declares_order(levels))
    )
  })
  tagged("table", counts = send_matrix(counts), x = sides[[1L]], y = sides[[2L]])
}

# A result of count_table() goes back with all that it knows.
send_counted <- function(table) {
  sent <- send_table(table$counts)
  sent$.type <- "counted"
  for (side in c("x", "y")) {
    sent[[side]]$cyclic <- any(table$cyclic %in% c(side, "both"))
    sent[[side]]$ordered <- FALSE
    sent[[side]]$order <- send_labels(attr(table, "orders")[[side]])
  }
  c(sent, list(n_dropped = table$n_dropped, notes = send_labels(as.character(table$notes))))
}

# A column as its distinct values and codes from 1, with 0 for a missing value.
encode_column <- function(column, name) {
  if (inherits(column, "POSIXlt")) {
    column <- as.POSIXct(column)
  }
  if (!is.atomic(column) || is.null(column) || NCOL(column) > 1L) {
    abort("\"", name, "\" must be a vector or factor, not a ", class(column)[1L], ".")
  }
  coded <- if (is.factor(column)) encode_factor(column) else encode_vector(column)
  if (anyNA(coded$codes)) {
    coded$codes[is.na(coded$codes)] <- 0L
  }
  coded
}

encode_factor <- function(column) {
  if (anyNA(levels(column))) {
    column <- factor(column, levels = stats::na.omit(levels(column)))
  }
  ordered <- is.ordered(column) || declares_order(levels(column))
  list(
    codes = as.integer(column),
    values = levels(column),
    kind = if (ordered) "ordered" else "factor"
  )
}

encode_vector <- function(column) {
  labels <- attr(column, "labels", exact = TRUE)
  if (inherits(column, c("haven_labelled", "labelled"))) {
    labels <- labels[!is_declared_missing(labels, column)]
    column <- without_declared_missing(column)
  } else if (!is.numeric(column) || inherits(column, "integer64")) {
    column <- as.character(column)
  }
  values <- unique(as.vector(column))
  values <- values[!is.na(values)]
  list(codes = match(column, values), values = values, kind = "plain", labels = labels)
}

is_declared_missing <- function(values, column) {
  range <- attr(column, "na_range")
  in_range <- if (is.null(range)) FALSE else values >= range[1L] & values <= range[2L]
  is.na(values) | values %in% attr(column, "na_values") | in_range
}

without_declared_missing <- function(column) {
  values <- as.vector(unclass(column))
  values[is_declared_missing(values, column)] <- NA
  values
}

send_column <- function(coded) {
  labels <- coded[["labels"]][!is.na(coded[["labels"]])]
  tagged(
    "column",
    codes = writeBin(coded$codes, raw()),
    values = (if (is.numeric(coded$values)) send_doubles else send_labels)(coded$values),
    kind = coded$kind,
    labels = Map(list, send_labels(labels), send_labels(names(labels)))
  )
}

send_frame <- function(columns, names) {
  tagged("frame", names = send_labels(names), columns = unname(columns))
}
