# Results that are data frames: a scan, and a comparison of methods.
new_frame <- function(frame, class) {
  classes <- c(class, "uc_frame", "uc_result", "data.frame")
  structure(frame, own_columns = names(frame), class = classes)
}

#' @export
as.data.frame.uc_frame <- function(x, ...) as.data.frame(structure(x, class = "data.frame"), ...)

own_columns <- function(x) attr(x, "own_columns") %||% names(x)

# The user's own columns, after those of the result that a document shows.
with_added_columns <- function(shown, x) {
  added <- setdiff(names(x), c(own_columns(x), names(shown)))
  shown[added] <- lapply(unclass(x)[added], function(column) {
    if (is.null(dim(column))) column else apply(format(column), 1L, toString)
  })
  shown
}

#' @export
print.uc_frame <- function(x, ...) {
  print(as.data.frame(x), ...)
  print_notes(x)
  invisible(x)
}

# Some of the rows are still a result. Some of the columns are a plain data frame.
#' @export
`[.uc_frame` <- function(x, ...) as_part_of(NextMethod(), x)

#' @export
`[<-.uc_frame` <- function(x, ..., value) as_part_of(NextMethod(), x)

#' @export
`[[<-.uc_frame` <- function(x, ..., value) as_part_of(NextMethod(), x)

#' @export
`$<-.uc_frame` <- function(x, name, value) as_part_of(NextMethod(), x) # nolint: object_name.

# dplyr would otherwise give the class to whatever a verb makes, such as the counts of count().
#' @exportS3Method dplyr::dplyr_reconstruct
dplyr_reconstruct.uc_frame <- function(data, template) { # nolint: object_name.
  as_part_of(data, template)
}

as_part_of <- function(part, x) {
  if (!is.data.frame(part)) {
    return(part)
  }
  if (!all(own_columns(x) %in% names(part))) {
    return(as.data.frame(part))
  }
  kept <- setdiff(names(attributes(x)), c("names", "row.names"))
  attributes(part)[kept] <- attributes(x)[kept]
  part
}

#' @export
`names<-.uc_frame` <- function(x, value) {
  if (!all(own_columns(x) %in% value)) {
    return(stats::setNames(as.data.frame(x), value))
  }
  NextMethod()
}

names_direction <- function(verdicts) verdicts %in% c("x->y", "y->x")

#' @export
glance.uc_scan <- function(x, ...) { # nolint: object_name.
  dependent <- x$dependent %in% TRUE
  decided <- function(verdicts) {
    if (is.null(verdicts)) NA else sum(dependent & names_direction(verdicts))
  }
  glance_row(
    x,
    pairs = nrow(x), columns = length(unique(c(x$x, x$y))), dependent = sum(dependent),
    predicted = decided(x[["prediction_verdict"]]), one_way = decided(x[["verdict"]]),
    alpha = attr(x, "alpha") %||% NA, n = attr(x, "n") %||% NA
  )
}

#' @export
headline.uc_scan <- function(x) { # nolint: object_name.
  totals <- glance(x)
  predicted <- sprintf("the prediction names a cause for %d, and ", totals$predicted)
  # A tested pair has no divergence only if one of its variables is a number.
  mixed <- anyNA(x[["divergence_xy"]][x[["dependent"]]])
  sprintf(
    "Pairs: %d. Dependent: %d. Of those, %s%s fits in one direction only for %d.",
    totals$pairs, totals$dependent, if (is.na(totals$predicted)) "" else predicted,
    if (mixed) "the test's model" else "a uniform channel", totals$one_way
  )
}

#' @export
main_table.uc_scan <- function(x) { # nolint: object_name.
  rows <- as.data.frame(x)
  # Without dependence, a direction means nothing.
  answers <- intersect(c("prediction", "verdict", "probability"), names(rows))
  rows[!rows$dependent %in% TRUE, answers] <- NA
  shown <- c("x", "y", "n", "cramers_v", "pvalue_adjusted", "dependent", answers)
  with_added_columns(rows[intersect(shown, names(rows))], x)
}

#' @export
glance.uc_comparison <- function(x, ...) { # nolint: object_name.
  as_tidy(data.frame(
    x = attr(x, "x") %||% "X", y = attr(x, "y") %||% "Y", methods = nrow(x),
    forced_xy = sum(x$direction %in% "x->y"), forced_yx = sum(x$direction %in% "y->x"),
    failed = sum(has_failed(x)), n = attr(x, "n") %||% NA, n_dropped = attr(x, "n_dropped") %||% NA
  ))
}

has_failed <- function(comparison) !comparison$error %in% c("", NA)

#' @export
headline.uc_comparison <- function(x) { # nolint: object_name.
  sprintf('What each method says of x = "%s" and y = "%s".', glance(x)$x, glance(x)$y)
}

#' @export
main_table.uc_comparison <- function(x) { # nolint: object_name.
  columns <- c("method", "score_xy", "score_yx", "better", "direction", "verdict", "note", "error")
  rows <- as.data.frame(x)[intersect(columns, names(x))]
  with_added_columns(Filter(function(column) !all(column %in% c("", NA)), rows), x)
}
