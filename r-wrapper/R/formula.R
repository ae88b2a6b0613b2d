formula_pair <- function(arguments) {
  if (!is.null(arguments$y)) {
    abort("Beside a formula, give only `data`: the formula names both variables.")
  }
  right <- without_brackets(arguments$x[[length(arguments$x)]])
  if (calls(right, "|")) {
    if (length(arguments$roles$given)) {
      abort("Name the variables to hold fixed either after `|` or as `given`, not both.")
    }
    held <- added_terms(right[[3L]])
    arguments$roles$given <- term_columns(held, arguments$data, environment(arguments$x))
    arguments$x[[length(arguments$x)]] <- right[[2L]]
  }
  terms <- formula_terms(arguments$x)
  if (length(terms) == 3L && !is.null(arguments$weights)) {
    abort("Give frequencies either on the left of the formula or as `weights`, not both.")
  }
  if (length(terms) == 2L && has_frequencies_on_left(arguments$x, arguments$data)) {
    left <- term_name(arguments$x[[2L]])
    abort(
      "`", deparse1(arguments$x), "` counts one variable. Name two, as in `", left, " ~ x + y`. ",
      "If \"", left, "\" is itself a variable, write `~ x + ", left, "`."
    )
  }
  term_pair(terms, arguments, environment(arguments$x))
}

# A column such as `n` may be a response, unless it ends rows that differ as a table's cells do.
# An identifier makes any rows differ, so past a handful of rows (20) one speaks against a table.
has_frequencies_on_left <- function(formula, data) {
  left <- if (length(formula) == 3L) term_name(formula[[2L]]) else ""
  if (!fold(left) %in% c("n", "count", "freq") || !is.data.frame(data)) {
    return(left == "Freq")
  }
  cells <- as.data.frame(data)[names(data) != left]
  identifies <- !vapply(cells[!names(cells) %in% all.vars(formula)], anyDuplicated, 0)
  is_last <- identical(names(data)[ncol(data)], left) && is.numeric(data[[left]])
  left == "Freq" || (is_last && !anyDuplicated(cells) && (nrow(data) <= 20L || !any(identifies)))
}

# `terms` are X, Y and perhaps the frequencies, each a column's name in quotes or an expression.
term_pair <- function(terms, arguments, enclosure) {
  terms <- unname(terms)
  if (is_file(arguments$data)) {
    names <- lapply(terms, function(term) if (is.language(term)) term_name(term) else term)
    weights <- if (length(terms) == 3L) names[[3L]] else arguments$weights
    options <- send_options(x = names[[1L]], y = names[[2L]], weights = weights)
    options <- c(options, send_roles(lapply(arguments$roles, names)))
    return(c(options, list(data = send_file(arguments$data))))
  }
  rows <- as_data(arguments$data)
  terms <- lapply(terms, with_column_names, rows, enclosure)
  columns <- lapply(terms, evaluate, rows, enclosure)
  if (length(terms) == 3L) {
    term <- terms[[3L]]
    arguments$weights <- as_weights(frequencies(columns[[3L]]), term, all.vars(term))
  }
  vector_pair(columns[1:2], vapply(terms[1:2], term_name, ""), arguments)
}

evaluate <- function(term, rows, enclosure) {
  columns <- unclass(rows)
  used <- intersect(all.vars(term), names(rows))
  columns[used] <- lapply(columns[used], readable)
  with_own_errors(eval(term, columns, enclosure))
}

with_own_errors <- function(code) {
  tryCatch(code, error = function(error) abort(conditionMessage(error)))
}

term_name <- function(term) deparse1(term, backtick = FALSE)

calls <- function(term, functions) is.call(term) && term_name(term[[1L]]) %in% functions

without_brackets <- function(term) if (calls(term, "(")) without_brackets(term[[2L]]) else term

formula_terms <- function(formula) {
  right <- without_brackets(formula[[length(formula)]])
  left <- if (length(formula) == 3L) list(formula[[2L]])
  terms <- c(if (calls(right, "+")) as.list(right)[-1L] else list(right), left)
  variables <- lapply(utils::head(terms, 2L), without_brackets)
  if (length(variables) != 2L || !all(vapply(variables, is_variable, NA))) {
    abort(
      "The formula must be `~ x + y`, `y ~ x` or `frequency ~ x + y`, not `", deparse1(formula),
      "`. Hold variables fixed with `| z`, combine them with interaction(a, b), and put ",
      "arithmetic inside I()."
    )
  }
  c(variables, terms[-(1:2)])
}

# In a formula these operators combine variables, and eval() would take them for arithmetic.
is_variable <- function(term) {
  !calls(term, c("+", "-", "*", "/", ":", "^", "%in%", "|")) && !identical(term, quote(.))
}

# The variables in `a + b`. Their combinations are the strata, so `a * b` and `a:b` say the same.
added_terms <- function(term) {
  term <- without_brackets(term)
  if (calls(term, c("+", "*", ":"))) {
    return(unlist(lapply(as.list(term)[-1L], added_terms), recursive = FALSE))
  }
  if (!is_variable(term)) {
    abort("`", deparse1(term), "` is no variable. Join names with +, and put arithmetic in I().")
  }
  list(term)
}

# As in xtabs(), a name is a column, or else a variable outside `rows`. Only if it is neither may
# it differ from a column's name in case.
with_column_names <- function(term, rows, enclosure) {
  if (is.null(rows) || calls(term, c("$", "@", "::"))) {
    return(term)
  }
  if (is.call(term)) {
    return(as.call(c(term[[1L]], lapply(as.list(term)[-1L], in_argument, rows, enclosure))))
  }
  if (!is.name(term)) {
    return(as.name(find_column(term, rows)))
  }
  name <- as.character(term)
  is_outside <- !name %in% names(rows) && is_vector(get0(name, enclosure))
  if (is_outside) term else as.name(find_column(name, rows))
}

# Within a call, a name may also be a setting or a function, such as the N in cut(age, N).
in_argument <- function(term, rows, enclosure) {
  if (is.name(term)) {
    name <- as.character(term)
    if (!fold(name) %in% fold(names(rows)) || exists(name, enclosure)) {
      return(term)
    }
  }
  if (is.language(term)) with_column_names(term, rows, enclosure) else term
}

find_column <- function(name, data) {
  if (!is_text(name)) {
    abort("With `data`, give each column as one name, or use a formula.")
  }
  if (sum(names(data) == name) == 1L) {
    return(name)
  }
  call_core("find_column", list(wanted = as_utf8(name), columns = send_labels(names(data))))
}
