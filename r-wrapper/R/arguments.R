# Reads the arguments of the call whose environment is `frame`, wherever a pipe has put them.
pair_arguments <- function(frame, design = NULL) {
  caller <- do.call(parent.frame, list(), envir = frame)
  written <- eval(quote(substitute(list(x = x, y = y, data = data))), frame)
  # A column's name without quotes need not exist outside the data, so an error has to wait.
  values <- lapply(c(x = "x", y = "y", data = "data"), function(name) {
    tryCatch(get(name, frame), error = identity)
  })
  named <- argument_names(do.call(sys.call, list(), envir = frame), caller)
  if (!is.null(design)) { # The survey package has this name for the data.
    if (!is.null(values$data) || !is.list(design)) {
      abort("`design` takes a design of the survey package, in place of `data`.")
    }
    values$data <- design
    named <- c(named, "data")
  }
  from <- argument_places(values, named)
  values <- stats::setNames(values[from], names(from))
  written <- stats::setNames(as.list(written)[from], names(from))
  if (!is.null(values$data)) {
    values[c("x", "y")] <- Map(name_or_term, values[c("x", "y")], written[c("x", "y")])
  }
  error <- Find(function(value) inherits(value, "error"), values)
  if (!is.null(error)) {
    stop(error)
  }
  names <- c(variable_name(written$x, "X"), variable_name(written$y, "Y"))
  c(values, mget(c("counts", "cyclic"), frame), list(names = names, caller = caller))
}

# The names include those that came through another function's dots.
argument_names <- function(call, caller) names(match.call(function(...) NULL, call, envir = caller))

# Says which argument holds x, y and the data. A pipe puts the data first and shifts the others.
argument_places <- function(values, named) {
  places <- function(x, y, data) c(x = x, y = y, data = data)
  if ("data" %in% named) {
    return(places("x", "y", "data"))
  }
  if (is.null(values$data)) {
    if (inherits(values$y, "formula")) {
      return(places("y", "data", "x"))
    }
    is_formula <- inherits(values$x, "formula")
    return(if (is_formula) places("x", "data", "y") else places("x", "y", "data"))
  }
  switch(names(which.max(vapply(values[c("data", "x", "y")], likeness_to_data, 0))),
    x = if ("y" %in% named) places("data", "y", "x") else places("y", "data", "x"),
    y = places("x", "data", "y"),
    data = places("x", "y", "data")
  )
}

# The likeliest data are a table, then the path of a file, then any other text.
# A text may be a path or a column's name, so only its file tells the two apart.
likeness_to_data <- function(value) {
  if (is_text(value)) {
    return(if (file.exists(value) || length(Sys.glob(value))) 2 else 1)
  }
  kinds <- c("data.frame", "list", "table", "ftable", "matrix", "uc_file", design_classes)
  if (inherits(value, c(kinds, imputed_classes))) 3 else 0
}

name_or_term <- function(value, written) {
  is_given <- is.null(value) || is_text(value) || inherits(value, "formula")
  if (is_given || !is.language(written)) value else written
}

is_text <- function(value) is.character(value) && length(value) == 1L

# Further arguments go to the core, which knows its options and refuses any other.
further_options <- function(...) {
  written <- as.list(substitute(list(...)))[-1L]
  if (sum(nzchar(names(written))) < length(written)) {
    abort("Unknown argument: one without a name. See ?count_table.")
  }
  if ("subset" %in% names(written)) {
    abort("Unknown argument: subset. Take the rows first, as in `data = subset(frame, ...)`.")
  }
  frame <- environment()
  send <- function(term, i) {
    value <- column_names(term, eval(call("...elt", i), frame))
    if (is.data.frame(value) || is_design(value)) {
      abort("Unknown argument: ", names(written)[i], ". Give a data frame or a design as `data`.")
    }
    send_names(value)
  }
  Map(send, written, seq_along(written))
}

# Works as send_option() does, and sends a formula as the names in it.
send_names <- function(value) {
  if (!inherits(value, "formula")) {
    return(send_option(value))
  }
  terms <- added_terms(value[[length(value)]])
  if (length(value) > 2L || !all(vapply(terms, is.name, NA))) {
    abort(
      "`", deparse1(value), "` must only name columns here, as in `~ a + b`. ",
      "Add any other variable to the data first."
    )
  }
  send_option(vapply(terms, as.character, ""))
}

# Reads names of columns, with or without quotes. A variable that holds such names goes first.
column_names <- function(written, value, data = NULL, caller = emptyenv()) {
  found <- tryCatch(value, error = identity)
  if (calls(written, "c") && !is.null(data) && !is.character(found)) {
    part_names <- function(part) column_names(part, eval(part, caller), data, caller)
    return(unlist(lapply(as.list(written)[-1L], part_names)))
  }
  if (!is.name(written)) {
    return(if (inherits(found, "error")) abort(conditionMessage(found)) else found)
  }
  if (is_bare_name(as.character(written), found, data)) as.character(written) else found
}

is_bare_name <- function(name, found, data) {
  known <- if (!is_file(data)) names(as_data(data))
  inherits(found, c("error", "function")) || (name %in% known && !all(found %in% known))
}

# Sends the arguments that choose columns, from the call whose environment is `frame`.
column_options <- function(names, frame, caller) {
  sapply(names, simplify = FALSE, function(name) {
    send_names(unname(column_names(as_written(name, frame), get(name, frame), frame$data, caller)))
  })
}

as_written <- function(argument, frame) do.call(substitute, list(as.name(argument), frame))

# Names a variable by how it was written, unless that is too long to read as a name.
variable_name <- function(expression, default) {
  if (calls(expression, "$")) {
    expression <- expression[[3L]]
  }
  name <- if (is.language(expression)) deparse(expression, nlines = 1L, backtick = FALSE)
  # A vector that is itself called x or y must not be mistaken for the other argument.
  other <- setdiff(c("x", "y"), tolower(default))
  if (!is.null(name) && nchar(name) <= 40L && !name %in% other) name else default
}
