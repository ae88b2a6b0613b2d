formula_pair <- function(formula, data, weights) {
  if (length(formula) == 3L && !is.null(weights)) {
    abort("Give frequencies either on the left of the formula or as `weights`, not both.")
  }
  terms <- formula_terms(formula)
  if (is_file(data)) {
    names <- vapply(terms, term_name, "")
    return(named_pair(names[1L], names[2L], data, if (length(names) > 2L) names[3L] else weights))
  }
  rows <- as_data(data)
  terms <- lapply(terms, with_column_names, rows, environment(formula))
  columns <- lapply(terms, function(term) with_own_errors(eval(term, rows, environment(formula))))
  weights <- if (length(columns) > 2L) columns[[3L]] else weight_column(weights, data)
  vector_pair(columns[1:2], vapply(terms[1:2], term_name, ""), weights, names(rows))
}

term_name <- function(term) deparse1(term, backtick = FALSE)

calls <- function(term, functions) is.call(term) && term_name(term[[1L]]) %in% functions

without_brackets <- function(term) if (calls(term, "(")) without_brackets(term[[2L]]) else term

formula_terms <- function(formula) {
  sides <- without_brackets(formula[[length(formula)]])
  terms <- if (calls(sides, "+")) lapply(as.list(sides)[-1L], without_brackets)
  # In a formula these operators combine variables, and eval() would take them for arithmetic.
  operators <- c("+", "-", "*", "/", ":", "^", "%in%", "|")
  if (length(terms) != 2L || any(vapply(terms, calls, TRUE, operators))) {
    abort(
      "The formula must be `~ x + y` or `frequency ~ x + y`, not `", deparse1(formula), "`. ",
      "Combine variables with interaction(a, b), and put arithmetic inside I()."
    )
  }
  c(terms, if (length(formula) == 3L) formula[[2L]])
}

# A column comes before a variable outside `rows`, whatever the case of its name.
with_column_names <- function(term, rows, enclosure) {
  if (is.null(rows) || calls(term, c("$", "@", "::"))) {
    return(term)
  }
  if (is.call(term)) {
    return(as.call(c(term[[1L]], lapply(as.list(term)[-1L], in_argument, rows, enclosure))))
  }
  if (!is.name(term)) {
    return(term)
  }
  name <- as.character(term)
  outside <- get0(name, enclosure)
  is_outside <- !is_column(name, rows) && !is.null(outside) && is.atomic(outside)
  if (is_outside) term else as.name(find_column(name, rows))
}

# Within a call, a name may also be a setting, such as the N in cut(age, N).
in_argument <- function(term, rows, enclosure) {
  if (is.name(term)) {
    name <- as.character(term)
    if (!is_column(name, rows) || is_setting(get0(name, enclosure), rows)) {
      return(term)
    }
  }
  with_column_names(term, rows, enclosure)
}

is_setting <- function(value, rows) {
  !is.null(value) && (!is.atomic(value) || length(value) != NROW(rows[[1L]]))
}

is_column <- function(name, rows) tolower(name) %in% tolower(trimws(names(rows)))
