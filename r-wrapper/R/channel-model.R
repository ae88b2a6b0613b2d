#' A channel as a fitted model
#'
#' @param object From [fit_channel()], or the `channel` of a test. For a channel with a number,
#'   see [uc_mixed].
#' @param newdata Values of the cause: a vector, or a data frame with a column of the cause's name.
#'   Without it, `predict()` takes each level once, and `simulate()` as often as it was counted.
#'   Levels are matched by label, so give times in the zone and unit of the data.
#' @param type `"probability"` for each level of the effect, or `"class"` for the most probable
#'   one, which is `NA` on a tie.
#' @param nsim How many times to draw the effect for each value of the cause.
#' @param seed As in [stats::simulate()].
#' @param ... Not used.
#' @return `predict()` returns a matrix with a row for each value of the cause, or a factor.
#'
#'   `logLik()` returns the largest log-likelihood of the effect given the cause, without
#'   smoothing, so that [AIC()] and [BIC()] work. Its degrees of freedom count the probabilities and
#'   not the permutations, as those of [uniformity_test()] do. It leaves out the cause's own
#'   distribution, so it compares models of one direction and never the two directions. If the
#'   effect is `cyclic`, every model counts the empty places of the cycle too, as the test of a
#'   cyclic channel does; so give the same `cyclic` to the models that you compare.
#'
#'   `simulate()` returns a data frame with a factor for each draw. Its attribute `"cause"` holds
#'   the value that each row was drawn for. [sample_channel()] draws the cause too.
#' @examples
#' channel <- fit_channel(~ material + lanes, data = load_example("bridges"))
#' predict(channel, data.frame(material = c("wood", "steel")))
#' AIC(channel)
#' simulate(channel, 2, newdata = c("wood", "steel"))
#' @name uc_channel
NULL

#' @rdname uc_channel
#' @importFrom stats predict
#' @export
predict.uc_channel <- function(object, newdata = NULL, type = c("probability", "class"), ...) {
  refuse_further(...)
  type <- match.arg(type)
  check_format(object)
  rows <- if (is.null(newdata)) seq_along(object$cause_levels) else cause_rows(object, newdata)
  if (type == "probability") object$matrix[rows, , drop = FALSE] else likeliest(object$matrix)[rows]
}

# Chances that differ only by rounding error are tied.
likeliest <- function(chances) {
  best <- max.col(chances, "first")
  tied <- rowSums(chances > chances[cbind(seq_along(best), best)] * (1 - 1e-12)) > 1L
  factor(replace(best, which(tied), NA), seq_len(ncol(chances)), colnames(chances))
}

#' @rdname uc_channel
#' @importFrom stats logLik
#' @export
logLik.uc_channel <- function(object, ...) { # nolint: object_name.
  check_format(object)
  if (is_weighted(object)) {
    abort("A fit to sampling weights has no likelihood. Compare models with uniformity_test().")
  }
  if (object$model == "shift") {
    abort(
      "The noise of \"", object$effect, "\" is the data's own and has no density, so this channel ",
      "has no likelihood. Judge its fit with uniformity_test()."
    )
  }
  found <- call_core("log_likelihood", send_channel(object), list(places = object[["places"]]))
  structure(found$value, df = found$df, nobs = object$n, class = "logLik")
}

#' @importFrom stats nobs
#' @export
nobs.uc_channel <- function(object, ...) object$n # nolint: object_name.

#' @rdname uc_channel
#' @importFrom stats simulate
#' @export
simulate.uc_channel <- function(object, nsim = 1, seed = NULL, # nolint: object_name.
                                newdata = NULL, ...) {
  refuse_further(...)
  check_draws(object, nsim, newdata)
  cause <- causes_to_draw_for(object, newdata, object$counts)
  simulated(replicate(nsim, draw_effects(object, cause), simplify = FALSE), cause, seed)
}

check_draws <- function(channel, nsim, newdata) {
  check_format(channel)
  if (!is.numeric(nsim) || length(nsim) != 1L || !isTRUE(nsim >= 1 && nsim %% 1 == 0)) {
    abort("`nsim` must be a whole number of at least 1, not ", deparse1(nsim), ".")
  }
  advice <- " Give the values of the cause as `newdata`."
  if (is.null(newdata) && is_weighted(channel)) {
    abort("A fit to sampling weights does not keep its rows.", advice)
  }
  if (is.null(newdata) && channel$n * nsim > 1e8) {
    abort("That would be over 100 million draws.", advice)
  }
}

# `draws` is a list of columns, which is evaluated only once the seed is set.
simulated <- function(draws, cause, seed) {
  if (!exists(".Random.seed", globalenv())) {
    stats::runif(1L) # The first draw makes the generator's state.
  }
  before <- get(".Random.seed", globalenv())
  if (!is.null(seed)) {
    on.exit(assign(".Random.seed", before, globalenv())) # nolint: object_name.
    set.seed(seed)
  }
  structure(
    list2DF(stats::setNames(draws, paste0("sim_", seq_along(draws)))),
    cause = cause,
    seed = if (is.null(seed)) before else structure(seed, kind = as.list(RNGkind()))
  )
}

is_weighted <- function(channel) isTRUE(channel$design_based) || !is.null(channel[["n_effective"]])

causes_to_draw_for <- function(channel, newdata, counts) {
  levels <- seq_along(channel$cause_levels)
  rows <- if (is.null(newdata)) rep(levels, rowSums(counts)) else cause_rows(channel, newdata)
  factor(rows, levels, channel$cause_levels)
}

# R draws these itself, so that they follow set.seed() as other models' simulations do.
draw_effects <- function(channel, cause) {
  drawn <- rep(NA_integer_, length(cause))
  cases <- split(seq_along(cause), cause)
  for (row in seq_along(cases)) {
    chances <- channel$matrix[row, ]
    drawn[cases[[row]]] <- sample.int(length(chances), length(cases[[row]]), TRUE, chances)
  }
  factor(drawn, seq_along(channel$effect_levels), channel$effect_levels)
}

# A misspelt `newdata` would otherwise give the answer for other rows.
refuse_further <- function(...) {
  if (...length()) {
    names <- Filter(nzchar, names(list(...)))
    abort("Unknown argument: ", c(names, "one without a name")[1L], ". See ?uc_channel.")
  }
}
