#' Count two categorical variables
#'
#' Every function on a pair takes its data as `count_table()` does. A row with `NA` is dropped
#' and counted in `n_dropped`; the text `"NA"` is a level. Unused levels change nothing.
#'
#' @param x,y Two vectors (factor, character, numeric, logical or haven-labelled), or two column
#'   names of `data`. Or `x` alone: a table or matrix of counts, or a formula `~ a + b` or
#'   `frequency ~ a + b`. In each form the first variable is X.
#' @param data A data frame, a file's path or a [data_file()].
#' @param counts A table, xtabs or matrix with a row for each level of X.
#' @param cyclic `"x"`, `"y"`, `"both"` or a variable's name. A cycle's order comes from `order`,
#'   from a factor's levels unless they are merely sorted, from English month, weekday or compass
#'   names, or from the range of integers.
#' @param weights How many times each row occurs: a vector, or a column name of `data`.
#' @param order The levels of the cyclic variable in order, or a list of orders by variable name.
#' @param bins A list of numbers of equal-width bins, or of edges, by variable name. One number
#'   cuts every numeric variable that has more distinct values than that.
#' @param max_levels The most levels a variable may have. Without it the limit is 1,000, and
#'   vectors that look continuous or like identifiers are refused.
#' @return A list with `counts`, `x`, `y`, `x_levels`, `y_levels`, `cyclic`, `n`, `n_dropped` and
#'   `notes`.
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
    abort("Unknown argument: ", toString(names(list(...))), ". See ?count_table.")
  }
  given <- mget(c("x", "y", "data", "counts"), frame)
  names <- c(variable_name(substitute(x, frame), "X"), variable_name(substitute(y, frame), "Y"))
  options <- send_options(order = order, bins = bins, max_levels = max_levels)
  c(pair_data(given, names, weights), send_options(cyclic = frame$cyclic), options)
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
  list(counts = send_table(if (inherits(counts, "uc_table")) counts$counts else counts))
}

formula_terms <- function(formula) {
  sides <- formula[[length(formula)]]
  is_sum <- function(term) is.call(term) && identical(term[[1L]], quote(`+`))
  if (!is_sum(sides) || length(sides) != 3L || is_sum(sides[[2L]])) {
    abort("The formula must be `~ x + y` or `frequency ~ x + y`, not `", deparse1(formula), "`.")
  }
  c(sides[[2L]], sides[[3L]], if (length(formula) == 3L) formula[[2L]])
}

formula_pair <- function(formula, data, weights) {
  if (length(formula) == 3L && !is.null(weights)) {
    abort("Give frequencies either on the left of the formula or as `weights`, not both.")
  }
  terms <- formula_terms(formula)
  names <- vapply(terms, function(term) deparse1(term, backtick = FALSE), "")
  if (is_file(data)) {
    return(named_pair(names[1L], names[2L], data, if (length(names) > 2L) names[3L] else weights))
  }
  data <- as_data(data)
  columns <- lapply(terms, formula_column, data, environment(formula))
  weights <- if (length(columns) > 2L) columns[[3L]] else weight_column(weights, data)
  vector_pair(columns[1:2], names[1:2], weights)
}

formula_column <- function(term, data, enclosure) {
  if (is.name(term) && !is.null(data)) {
    name <- as.character(term)
    outside <- get0(name, enclosure)
    if (name %in% names(data) || is.null(outside) || !is.atomic(outside)) {
      return(data[[find_column(name, data)]])
    }
  }
  tryCatch(eval(term, data, enclosure), error = function(error) abort(conditionMessage(error)))
}

named_pair <- function(x, y, data, weights) {
  if (is_file(data)) {
    return(c(send_options(x = x, y = y, weights = weights), list(data = send_file(data))))
  }
  data <- as_data(data)
  names <- c(find_column(x, data), find_column(y, data))
  vector_pair(lapply(names, function(name) data[[name]]), names, weight_column(weights, data))
}

vector_pair <- function(columns, names, weights) {
  coded <- Map(encode_column, columns, names)
  sizes <- c(vapply(coded, function(column) length(column$codes), 0), length(weights))
  odd <- which(sizes != sizes[1L] & c(TRUE, TRUE, !is.null(weights)))[1L]
  if (!is.na(odd)) {
    abort(
      "\"", names[1L], "\" has ", sizes[1L], " values and \"", c(names, "weights")[odd], "\" has ",
      sizes[odd], ". They must have the same length: one value for each row."
    )
  }
  if (is.null(weights)) {
    tallied <- tally_codes(coded)
    coded <- tallied$coded
    weights <- tallied$weights
  }
  if (names[1L] == names[2L]) {
    names <- paste(names, c("(X)", "(Y)"))
  }
  titles <- make.unique(c(names, "weights"))
  frame <- send_frame(c(lapply(coded, send_column), list(send_weights(weights))), titles)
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

weight_column <- function(weights, data) {
  if (is.character(weights) && !is.null(data)) data[[find_column(weights, data)]] else weights
}

as_data <- function(data) {
  if (is.table(data) || is.matrix(data)) {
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
