# Results that are data frames: a scan, and a comparison of methods.
new_frame <- function(frame, class) {
  for (name in intersect(c("note", "error"), names(frame))) {
    frame[[name]] <- without_symbols(frame[[name]])
  }
  classes <- c(class, "uc_frame", "uc_result", "data.frame")
  structure(frame, own_columns = names(frame), class = classes)
}

#' @export
as.data.frame.uc_frame <- function(x, ...) as.data.frame(structure(x, class = "data.frame"), ...)

own_columns <- function(x) attr(x, "own_columns") %||% names(x)

# Puts the columns that the user added to `x` after those that a document would show.
with_added_columns <- function(shown, x) {
  added <- setdiff(names(x), c(own_columns(x), names(shown)))
  shown[added] <- lapply(unclass(x)[added], function(column) {
    if (is.null(dim(column))) column else apply(format(column), 1L, toString)
  })
  shown
}

#' @export
print.uc_frame <- function(x, ...) {
  printing(print(as.data.frame(x), ...))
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
