# Adds the frequencies to a call's `arguments`.
with_weights <- function(arguments, written, value) {
  arguments$weights <- find_weights(written, value, arguments$data, arguments$caller)
  if (!is.null(arguments$design) && !is.null(arguments$weights)) {
    abort("A survey's design has its own weights. Leave out `weights`.")
  }
  arguments
}

# As in lm(), `weights` is looked for in `data` first. `value` is evaluated only if it is not there.
find_weights <- function(written, value, data, caller) {
  if (!is.language(written)) {
    return(value)
  }
  rows <- if (!is_file(data)) as_data(data)
  if (is.name(written) && !is.null(data)) {
    name <- as.character(written)
    found <- if (name %in% names(rows)) name else tryCatch(value, error = function(error) name)
    return(as_weights(if (is.function(found)) name else found, written))
  }
  if (calls(written, c("$", "[[", "[")) || !any(all.vars(written) %in% names(rows))) {
    return(as_weights(with_own_errors(value), written))
  }
  as_weights(evaluate(written, rows, caller), written, all.vars(written))
}

# Marks frequencies with the name that results show, and with the columns they were made from.
as_weights <- function(values, written, made_from = NULL) {
  if (is.null(values) || is.character(values)) {
    return(values)
  }
  structure(
    frequencies(values),
    title = variable_name(written, "weights"), made_from = made_from
  )
}

frequencies <- function(values) {
  if (!is.numeric(values)) {
    abort(
      "Frequencies must be numbers, not ", class(values)[1L], " values. ",
      "Without frequencies, a formula is `~ x + y`."
    )
  }
  as.double(plain_numbers(values))
}

# Returns `weights` as numbers, whether it is a name, numbers, or implied by a table.
weight_column <- function(weights, data) {
  if (is.null(weights) && is_table(data)) {
    weights <- utils::tail(names(as_data(data)), 1L)
  }
  if (is.character(weights) && !is.null(data)) {
    rows <- as_data(data)
    name <- find_column(weights, rows)
    return(structure(frequencies(rows[[name]]), title = name, made_from = name))
  }
  if (is.null(weights) || !is.null(attr(weights, "title"))) {
    return(weights)
  }
  structure(frequencies(weights), title = "weights")
}

# The columns of `rows` that are not the frequencies themselves.
without_weights <- function(rows, weights) {
  title <- attr(weights, "title")
  is_copy <- function(name) {
    is.numeric(rows[[name]]) && identical(frequencies(rows[[name]]), as.vector(weights))
  }
  copies <- if (!is.null(weights)) Filter(is_copy, intersect(title, names(rows)))
  unclass(rows)[!names(rows) %in% c(attr(weights, "made_from"), copies)]
}

check_lengths <- function(sizes, names) {
  odd <- which(sizes != sizes[1L])[1L]
  if (!is.na(odd)) {
    abort(
      "\"", names[1L], "\" has ", sizes[1L], " values and \"", names[odd], "\" has ",
      sizes[odd], ". They must have the same length: one value for each row."
    )
  }
}
