# Sends the data of a function on many columns, with the frequencies and any columns with a role.
data_input <- function(arguments, cyclic) {
  data <- arguments$data
  if (is_file(data)) {
    roles <- send_roles(lapply(arguments$roles, names))
    return(c(list(data = send_file(data)), send_options(weights = arguments$weights), roles))
  }
  rows <- as_data(data)
  sizes <- vapply(rows, NROW, 0L)
  if (is.null(names(rows)) || any(sizes != sizes[1L])) {
    abort("`data` must have named columns of the same length.")
  }
  weights <- weight_column(arguments$weights, data)
  joined <- with_role_columns(without_weights(rows, weights), arguments$roles)
  names <- names(joined$columns)
  columns <- Map(send_any_column, joined$columns, names, fold(names) %in% fold(unlist(cyclic)))
  title <- if (!is.null(weights)) unused_name(attr(weights, "title"), names)
  sizes <- c(sizes[1L], vapply(joined$columns, NROW, 0L))
  check_lengths(c(sizes, if (!is.null(weights)) length(weights)), c(names(sizes), title))
  if (!is.null(weights)) {
    columns <- c(columns, list(send_doubles(weights)))
  }
  source <- c(send_frame(columns, c(names, title), "source"), source_facts(rows, arguments))
  c(list(data = source), send_options(weights = title), send_roles(joined$names))
}

as_data <- function(data) {
  if (is_design(data)) {
    abort("A graph cannot allow for a survey's design. Use scan_pairs(), or test single pairs.")
  }
  check_not_estimated(data)
  check_one_data_set(data)
  if (is_table(data) || is.matrix(data)) {
    return(as.data.frame(data))
  }
  if (!is.null(data) && !is.list(data)) {
    abort("`data` must be a data frame or a file's path, not a ", class(data)[1L], ".")
  }
  data
}

# These classes come from the packages mitools, survey, mice, Amelia and mi.
imputed_classes <- c("imputationList", "svyimputationList", "mids", "mild", "amelia", "mi")

check_one_data_set <- function(data) {
  if (inherits(data, imputed_classes)) {
    abort(
      "These are several imputed data sets, and the tests have no rule for pooling them. Analyse ",
      "one at a time, such as `imputed$imputations[[1]]`, `imputed$designs[[1]]` or ",
      "mice::complete(imputed, 1), and compare the answers. Do not stack them."
    )
  }
  is_whole <- function(item) is.data.frame(item) || is_table(item) || is_design(item)
  if (is.list(data) && !is.data.frame(data) && length(data) && all(vapply(data, is_whole, NA))) {
    abort(
      "This is a list of several data sets or tables, not of columns. Give one at a time, as with ",
      "lapply(). For a pair, a list of two-way tables may be given as `counts`."
    )
  }
}

# Returns what only R knows about the rows. `variables` are the pair and what is held fixed.
source_facts <- function(rows, arguments, variables = NULL) {
  note <- pooling_note(rows, variables, !is.null(arguments$design))
  c(list(notes = if (length(note)) send_notes(note, "pooled_groups") else list()), arguments$design)
}

# dplyr's verbs work group by group, so a user may expect the same here.
pooling_note <- function(rows, variables, has_design) {
  groups <- if (inherits(rows, "grouped_df")) attr(rows, "groups")
  varies <- vapply(groups, function(column) NROW(unique(column)) > 1L, NA)
  pooled <- setdiff(names(groups)[varies], c(".rows", variables))
  if (!length(pooled)) {
    return(NULL)
  }
  each <- if (has_design) "subset() on the design" else "dplyr::group_map()"
  paste0(
    "The data are grouped by ", toString(dQuote(pooled, FALSE)), ", but all groups were counted ",
    "together. For an answer in each group use ", each, ", and to pool them without this note, ",
    "ungroup()."
  )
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
