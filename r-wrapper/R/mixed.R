#' A category and a number
#'
#' With `numeric = "y"` (or `"x"`, or a name), [infer_direction()], [direction_posterior()],
#' [uniformity_test()] and [fit_channel()] take one variable as a number. [predict_direction()]
#' recognises a measurement by itself.
#'
#' If the category is the cause, the groups are shifts and scalings of one distribution. That
#' channel has `shifts`, `scales`, the shared `noise` and each group's `quantiles`, and works with
#' [counterfactual()] and [sample_channel()]. If the number is the cause, the category's log-odds
#' are quadratic in it. That channel has `coefficients` and `shares`, and gives no counterfactuals.
#'
#' A `Date` or `POSIXct` is counted in days since 1970, and a `difftime` in days. A new value is a
#' time of the same kind, in any zone or unit, or a number of days. Answers are numbers of days.
#'
#' @inheritParams uc_channel
#' @param object A channel of a category and a number.
#' @param newdata Values of the cause: a vector, or a data frame with a column of the cause's name.
#'   A missing value gives `NA`. Without it, `simulate()` takes the values that were counted.
#' @param type For a numeric cause: `"probability"`, the default, or `"class"` for the most probable
#'   level. A numeric effect has no `type`.
#' @return For a numeric effect, `predict()` gives its median at each value of the cause. For a
#'   numeric cause, it gives a matrix with the probability of each level, or a factor.
#'
#'   `simulate()` gives a data frame with a column for each draw, and `nobs()` the number of rows.
#'
#'   For a numeric cause, `logLik()` is that of the category given the number, at the fitted
#'   coefficients, so that [AIC()] and [BIC()] work. For a numeric effect these three are refused:
#'   the noise is the data's own, and has no density. Nor has a weighted fit a likelihood.
#' @examples
#' channel <- fit_channel(~ Species + Petal.Length, data = iris, numeric = "y")
#' predict(channel, c("setosa", "virginica"))
#' counterfactual(channel, "setosa", 1.7, "virginica")$value
#' plot(channel)
#' @name uc_mixed
#' @export
predict.uc_mixed_channel <- function(object, newdata = NULL, type = NULL, ...) {
  refuse_further(...)
  check_format(object)
  if (object$model == "tilt") {
    type <- match.arg(type, c("probability", "class"))
    chances <- level_chances(object, newdata)
    return(if (type == "class") likeliest(chances) else chances)
  }
  if (!is.null(type)) {
    abort("\"", object$effect, "\" is a number, so predict() gives its median. Leave out `type`.")
  }
  scale <- unclass(object)[c("transform", "origin")]
  medians <- call_core("medians", list(shifts = send_doubles(object$shifts)), scale)
  names(medians) <- object$cause_levels
  if (is.null(newdata)) medians else medians[cause_rows(object, newdata)]
}

level_chances <- function(channel, newdata) {
  values <- if (!is.null(newdata)) cause_values(channel, newdata)
  if (!is_vector(values)) {
    abort("`newdata` must hold numbers, the values of \"", channel$cause, "\".")
  }
  values <- readable(values)
  known <- !is.na(values)
  levels <- channel$effect_levels
  chances <- matrix(NA_real_, length(known), length(levels), dimnames = list(NULL, levels))
  if (any(known)) {
    sent <- list(x = send_numbers(values[known], channel))
    chances[known, ] <- call_core("level_probabilities", send_channel(channel), sent)
  }
  chances
}

#' @rdname uc_mixed
#' @export
logLik.uc_mixed_channel <- function(object, ...) logLik.uc_channel(object) # nolint: object_name.

#' @export
nobs.uc_mixed_channel <- function(object, ...) object$n # nolint: object_name.

#' @rdname uc_mixed
#' @export
simulate.uc_mixed_channel <- function(object, nsim = 1, seed = NULL, # nolint: object_name.
                                      newdata = NULL, ...) {
  refuse_further(...)
  check_draws(object, nsim, newdata)
  counts <- object$data$counts
  if (object$model == "shift") {
    cause <- causes_to_draw_for(object, newdata, counts)
    return(simulated(draw_numbers(object, cause, nsim), cause, seed))
  }
  cause <- cause_values(object, newdata %||% rep(object$data$values, colSums(counts)))
  chances <- level_chances(object, cause)
  simulated(replicate(nsim, draw_levels(chances), simplify = FALSE), cause, seed)
}

draw_numbers <- function(channel, cause, nsim) {
  causes <- rep(cause, nsim)
  sizes <- list(sizes = send_doubles(table(causes)), rng = new_seed())
  drawn <- matrix(NA_real_, length(cause), nsim)
  drawn[order(causes, na.last = NA)] <- call_core("drawn_numbers", send_channel(channel), sizes)
  lapply(seq_len(nsim), function(draw) drawn[, draw])
}

draw_levels <- function(chances) {
  levels <- seq_len(ncol(chances))
  # Each column is the chance of falling below one of the levels after the first.
  below <- chances %*% outer(levels, levels[-1L], `<`)
  factor(1L + rowSums(stats::runif(nrow(chances)) > below), levels, colnames(chances))
}

build_mixed_channel <- function(fields, text) {
  if (fields$model == "shift") {
    names(fields$shifts) <- names(fields$scales) <- fields$cause_levels
  } else {
    dimnames(fields$coefficients) <- list(fields$effect_levels, c("1", "t", "t^2"))
  }
  new_result(fields, text, c("uc_mixed_channel", "uc_curves"))
}

send_mixed_channel <- function(channel) {
  numeric_is_x <- channel$model == "tilt"
  category <- if (numeric_is_x) "effect" else "cause"
  number <- if (numeric_is_x) "cause" else "effect"
  list(
    counts = send_matrix(channel$data$counts), values = send_doubles(channel$data$values),
    category = as_utf8(channel[[category]]), number = as_utf8(channel[[number]]),
    categories = send_labels(channel[[paste0(category, "_levels")]]),
    numeric_is_x = numeric_is_x, time = channel$data[["time"]]
  )
}

#' @export
as.data.frame.uc_mixed_channel <- function(x, ...) {
  if (x$model == "shift") {
    return(data.frame(level = x$cause_levels, shift = unname(x$shifts), scale = unname(x$scales)))
  }
  terms <- stats::setNames(as.data.frame(unname(x$coefficients)), c("constant", "t", "t2"))
  cbind(level = x$effect_levels, terms)
}

# The text has the model's name on one line, and its formula on the next.
#' @export
headline.uc_mixed_channel <- function(x) { # nolint: object_name.
  attr(x, "text") <- sub("\n", ": ", attr(x, "text"), fixed = TRUE)
  NextMethod()
}
