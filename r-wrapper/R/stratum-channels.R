# The result of fit_channel(given = ) is a list of channels, named by their strata. A stratum may
# have any name, so the result's own fields are attributes.
build_stratum_channels <- function(fields, text) {
  channels <- lapply(fields$channels, function(channel) {
    channel$places <- fields[["places"]]
    if (!is.null(fields[["n_effective"]])) {
      channel$design_based <- TRUE
    }
    channel
  })
  names(channels) <- stratum_names(fields$strata, fields$given)
  attributes(channels) <- c(attributes(channels), fields[names(fields) != "channels"])
  new_result(channels, text, "uc_stratum_channels")
}

# The first columns of a table of strata hold the levels of the variables that are `given`. A level
# may itself have a comma, so that two strata would get one name.
stratum_names <- function(strata, given) {
  make.unique(do.call(paste, c(unname(strata[seq_along(given)]), sep = ", ")))
}

#' @export
as.data.frame.uc_stratum_channels <- function(x, ...) {
  parts <- lapply(unname(x), as.data.frame)
  strata <- attr(x, "strata")[seq_along(attr(x, "given"))]
  each <- rep(seq_along(parts), vapply(parts, nrow, 0L))
  rows <- do.call(rbind, parts)
  # The channel's columns keep their names, even if a given variable has one of them.
  names(strata) <- utils::tail(make.unique(c(names(rows), names(strata))), ncol(strata))
  list2DF(c(strata[each, , drop = FALSE], rows))
}

#' @export
glance.uc_stratum_channels <- function(x, ...) { # nolint: object_name.
  shared <- unclass(x[[1L]])[c("cause", "effect", "model")]
  glance_row(x, shared, strata = length(x), attributes(x)[c("n", "n_dropped")])
}

#' @export
headline.uc_stratum_channels <- function(x) { # nolint: object_name.
  sprintf(
    'The %s channel from "%s" to "%s" in each stratum of %s.',
    x[[1L]]$model, x[[1L]]$cause, x[[1L]]$effect, toString(dQuote(attr(x, "given"), FALSE))
  )
}
