#' Count two categorical variables
#'
#' Every function on a pair takes its data as `count_table()` does. A row with `NA` is dropped
#' and counted in `n_dropped`; the text `"NA"` is a level. Unused levels change nothing.
#'
#' @param x,y Two vectors (factor, character, numeric, logical or haven-labelled), or two column
#'   names of `data`. Or `x` alone: a table or matrix of counts, or a formula `~ a + b` or
#'   `frequency ~ a + b`. In each form the first variable is X.
#' @param data A data frame, a table (its counts are the frequencies), a file's path or a
#'   [data_file()].
#' @param counts A table, xtabs or matrix with a row for each level of X, or a result of
#'   `count_table()`, which keeps its cycles, dropped rows and notes.
#' @param cyclic `"x"`, `"y"`, `"both"` or a variable's name. A cycle's order comes from `order`,
#'   from a factor's levels unless they are merely sorted, from English month, weekday or compass
#'   names, or from the range of integers.
#' @param weights How many times each row occurs: a vector, or a column of `data` with or without
#'   quotes.
#' @param order The levels of the cyclic variable in order, or a list of orders by variable name.
#' @param bins A list of numbers of equal-width bins, or of edges, by variable name. One number
#'   cuts every numeric variable that has more distinct values than that.
#' @param max_levels The most levels a variable may have. Without it the limit is 1,000, and
#'   vectors that look continuous or like identifiers are refused.
#' @return A list with `counts`, `x`, `y`, `x_levels`, `y_levels`, `cyclic`, `n`, `n_dropped` and
#'   `notes`. Tables of the same two variables can be added with `+`.
#' @examples
#' count_table(Freq ~ Sex + Survived, data = as.data.frame(Titanic))
#' count_table(airquality$Month, airquality$Temp, bins = list(y = 4))
#' @export
count_table <- function(x = NULL, y = NULL, data = NULL, counts = NULL, cyclic = NULL,
                        weights = NULL, order = NULL, bins = NULL, max_levels = NULL) {
  call_core("count_table", pair_input(environment(), weights, order, bins, max_levels))
}

# `frame` is the environment of an exported function with the arguments x, y, data, counts, cyclic.
pair_input <- function(frame, weights = NULL, order = NULL, bins = NULL, max_levels = NULL, ...) {
  if (...length()) {
    refuse_arguments(...names())
  }
  given <- mget(c("x", "y", "data", "counts"), frame)
  written <- substitute(weights)
  if (identical(written, quote(weights)) && exists("weights", frame, inherits = FALSE)) {
    written <- substitute(weights, frame)
  }
  data <- if (inherits(given$x, "formula") && is.null(given$data)) given$y else given$data
  weights <- find_weights(written, weights, data, do.call(parent.frame, list(), envir = frame))
  names <- c(variable_name(substitute(x, frame), "X"), variable_name(substitute(y, frame), "Y"))
  options <- send_options(order = order, bins = bins, max_levels = max_levels)
  c(pair_data(given, names, weights), send_options(cyclic = frame$cyclic), options)
}

refuse_arguments <- function(names) {
  names <- names[!is.na(names) & nzchar(names)]
  abort(
    "Unknown argument: ", if (length(names)) toString(names) else "one without a name", ". ",
    if ("subset" %in% names) "Take the rows first, as in `data = subset(frame, ...)`. ",
    "See ?count_table."
  )
}

pair_data <- function(given, names, weights) {
  x <- given$x
  if (inherits(x, "formula")) {
    return(formula_pair(x, if (is.null(given$data)) given$y else given$data, weights))
  }
  if (is.null(given$y) && is_counts(x)) {
    return(table_pair(x, c(given[c("data", "counts")], list(weights = weights)), "x"))
  }
  if (!is.null(given$counts)) {
    return(table_pair(given$counts, c(given[c("x", "y", "data")], list(weights = weights))))
  }
  column_pair(x, given$y, given$data, names, weights)
}

is_counts <- function(x) length(dim(x)) > 1L || inherits(x, "uc_table")

column_pair <- function(x, y, data, names, weights) {
  if (is.null(x) || is.null(y)) {
    abort("Give two vectors as `x` and `y`, a formula with `data`, or a table as `counts`.")
  }
  if (is.null(data)) vector_pair(list(x, y), names, weights) else named_pair(x, y, data, weights)
}

table_pair <- function(counts, others, argument = "counts") {
  extra <- names(Filter(Negate(is.null), others))
  if (length(extra)) {
    abort("A table of counts cannot be combined with `", extra[1L], "`.")
  }
  if (argument == "x" && is.data.frame(counts)) {
    abort("`x` is a data frame. Name two of its columns, as in `~ a + b, data = frame`.")
  }
  list(counts = send_table(counts))
}

named_pair <- function(x, y, data, weights) {
  if (is_file(data)) {
    return(c(send_options(x = x, y = y, weights = weights), list(data = send_file(data))))
  }
  rows <- as_data(data)
  names <- c(find_column(x, rows), find_column(y, rows))
  columns <- lapply(names, function(name) rows[[name]])
  vector_pair(columns, names, weight_column(weights, data), names(rows))
}

# `all_names` lets the core point out a column of frequencies that was not used.
vector_pair <- function(columns, names, weights, all_names = NULL) {
  coded <- Map(encode_column, columns, names)
  sizes <- c(vapply(coded, function(column) length(column$codes), 0), length(weights))
  odd <- which(sizes != sizes[1L] & c(TRUE, TRUE, !is.null(weights)))[1L]
  if (!is.na(odd)) {
    abort(
      "\"", names[1L], "\" has ", sizes[1L], " values and \"", c(names, "weights")[odd], "\" has ",
      sizes[odd], ". They must have the same length: one value for each row."
    )
  }
  plain_rows <- is.null(weights)
  if (plain_rows) {
    tallied <- tally_codes(coded)
    coded <- tallied$coded
    weights <- tallied$weights
  }
  if (names[1L] == names[2L]) {
    names <- paste(names, c("(X)", "(Y)"))
  }
  titles <- make.unique(c(names, "weights"))
  frame <- send_frame(c(lapply(coded, send_column), list(send_weights(weights))), titles)
  if (plain_rows) {
    frame <- tagged("tallied", frame = frame, names = send_labels(as.character(all_names)))
  }
  c(send_options(x = titles[1L], y = titles[2L], weights = titles[3L]), list(data = frame))
}

# One row for each combination that occurs, so that little has to cross to Python.
tally_codes <- function(coded) {
  sizes <- vapply(coded, function(column) length(column$values) + 1L, 0L)
  if (prod(as.double(sizes)) > 4e6) {
    return(list(coded = coded, weights = rep(1, length(coded[[1L]]$codes))))
  }
  cells <- tabulate(coded[[1L]]$codes + sizes[1L] * coded[[2L]]$codes + 1L, prod(sizes))
  seen <- which(cells > 0L) - 1L
  coded[[1L]]$codes <- seen %% sizes[1L]
  coded[[2L]]$codes <- seen %/% sizes[1L]
  list(coded = coded, weights = cells[seen + 1L])
}

send_weights <- function(weights) {
  if (!is.numeric(weights)) {
    abort(
      "Frequencies must be numbers, not ", class(weights)[1L], " values. ",
      "Without frequencies, a formula is `~ x + y`."
    )
  }
  send_doubles(weights)
}

# As in lm(), `weights` is looked for in `data` first. `value` is evaluated only if it is not there.
find_weights <- function(written, value, data, caller) {
  if (is.null(data) || !is.language(written)) {
    return(value)
  }
  rows <- if (!is_file(data)) as_data(data)
  if (is.name(written)) {
    name <- as.character(written)
    found <- if (name %in% names(rows)) name else tryCatch(value, error = function(error) name)
    return(if (is.function(found)) name else found)
  }
  picks <- deparse1(written[[1L]]) %in% c("$", "[[", "[")
  in_data <- !picks && any(all.vars(written) %in% names(rows))
  with_own_errors(if (in_data) eval(written, rows, caller) else value)
}

with_own_errors <- function(code) {
  tryCatch(code, error = function(error) abort(conditionMessage(error)))
}

is_table <- function(data) inherits(data, c("table", "ftable"))

weight_column <- function(weights, data) {
  if (is.null(weights) && is_table(data)) {
    return(as.vector(as.table(data)))
  }
  if (!is.character(weights) || is.null(data)) {
    return(weights)
  }
  rows <- as_data(data)
  rows[[find_column(weights, rows)]]
}

as_data <- function(data) {
  if (is_table(data) || is.matrix(data)) {
    return(as.data.frame(data))
  }
  if (!is.null(data) && !is.list(data)) {
    abort("`data` must be a data frame or a file's path, not a ", class(data)[1L], ".")
  }
  data
}

find_column <- function(name, data) {
  if (!is.character(name) || length(name) != 1L) {
    abort("With `data`, give each column as one name in quotes, or use a formula.")
  }
  if (sum(names(data) == name) == 1L) {
    return(name)
  }
  call_core("find_column", list(wanted = as_utf8(name), columns = send_labels(names(data))))
}

variable_name <- function(expression, default) {
  if (is.call(expression) && identical(expression[[1L]], quote(`$`))) {
    expression <- expression[[3L]]
  }
  name <- if (is.language(expression)) deparse(expression, nlines = 1L, backtick = FALSE)
  # A vector that is itself called x or y must not be mistaken for the other argument.
  other <- setdiff(c("x", "y"), tolower(default))
  if (!is.null(name) && nchar(name) <= 40L && name != other) name else default
}
