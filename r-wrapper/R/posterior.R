#' The probability that X causes Y
#'
#' Weighs how well several mechanisms predict the table in each direction, from even odds. The
#' same table always gives the same answer. It assumes that one variable causes the other and that
#' nothing else drives both.
#'
#' The probability holds within these mechanisms only, and is too sure on real data. The result's
#' sentence quotes its record on real pairs.
#'
#' @inheritParams infer_direction
#' @param mechanisms Any of `"uniform"`, `"near-uniform"`, `"merged"`, `"free"` and
#'   `"independent"`, which are the default, and `"ordered"`; or `"all"`. `"ordered"` applies to
#'   numbers, ordered factors and variables that are given an `order`.
#' @return A list of class `uc_posterior`; see [uc_result] for its methods.
#'   * `probability`: that of x->y. `log_odds` and its `numerical_error` go with it.
#'   * `verdict`: a direction whose probability is at least 0.9, or else `"undecided"`.
#'   * `forced`: the more probable direction, or `NA` at one half.
#'   * `sentence`: what this means.
#'   * `weights`: a data frame with each mechanism's weight in each direction.
#' @examples
#' result <- direction_posterior(~ abdomen + `surgical lesion`, data = load_example("colic"))
#' result
#' plot(result)
#' @export
direction_posterior <- function(x = NULL, y = NULL, data = NULL, counts = NULL, cyclic = NULL, ...,
                                mechanisms = NULL) {
  options <- send_options(mechanisms = unname(mechanisms))
  call_on_pair("direction_posterior", pair_input(environment(), ...), options)
}

#' @export
as.data.frame.uc_posterior <- function(x, ...) x$weights

#' @export
glance.uc_posterior <- function(x, ...) { # nolint: object_name.
  fields <- c("x", "y", "probability", "log_odds", "verdict", "forced", "n", "n_dropped")
  glance_row(x, unclass(x)[fields])
}
