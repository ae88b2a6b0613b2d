#' Estimate the channel from X to Y
#'
#' @inheritParams infer_direction
#' @param model `"uniform"` (each row is a permutation of one distribution, gamma), `"cyclic"` (a
#'   cyclic shift of it) or `"arbitrary"`. The default is `"cyclic"` if Y is cyclic.
#' @param permutations Where they are known: a matrix with a row for each level of X, such that
#'   P(y | x) is `gamma[permutations[x, y]]`.
#' @param smoothing Added to every cell in the reported estimates.
#' @return A list of class `uc_channel` with `matrix`, `gamma`, `permutations`, `entropy` (in
#'   nats), `counts`, `misfit` (each cell's signed share of the test statistic) and `search`, which
#'   is `"multistart"` if a cyclic fit was not proved best.
#'
#'   With `given`, a list of class `uc_stratum_channels` that has such a channel for each stratum,
#'   named by its level, or by its levels with `", "` between them. Its attributes are `given`,
#'   `strata`, `n`, `n_dropped`, `notes` and `note_kinds`.
#' @seealso [uc_channel] for `predict()`, `logLik()` and `simulate()`; [counterfactual()] and
#'   [sample_channel()].
#' @examples
#' channel <- fit_channel(~ material + lanes, data = load_example("bridges"))
#' channel
#' as.data.frame(channel)
#' fit_channel(Freq ~ Gender + Admit | Dept, data = as.data.frame(UCBAdmissions))[["A"]]
#' @export
fit_channel <- function(x = NULL, y = NULL, data = NULL, counts = NULL, cyclic = NULL, ...,
                        model = NULL, permutations = NULL, smoothing = 0.001) {
  options <- channel_options(model, permutations, smoothing)
  call_core("fit_channel", pair_input(environment(), ...), options)
}

channel_options <- function(model, permutations, smoothing) {
  if (!is.null(permutations) && !(is.matrix(permutations) && is.numeric(permutations))) {
    abort("`permutations` must be a numeric matrix with a row for each level of X.")
  }
  known <- if (!is.null(permutations)) list(permutations = send_matrix(permutations - 1))
  c(send_options(model = model, smoothing = smoothing), known)
}

send_channel <- function(channel) {
  if (inherits(channel, "uc_stratum_channels")) {
    first <- deparse1(names(channel)[1L])
    abort("This fit has a channel for each stratum. Choose one, as in fit[[", first, "]].")
  }
  if (!inherits(channel, c("uc_channel", "uc_mixed_channel"))) {
    abort("`channel` must come from fit_channel(), or be the `channel` of a test.")
  }
  check_format(channel)
  if (inherits(channel, "uc_mixed_channel")) {
    return(list(channel = send_mixed_channel(channel)))
  }
  known <- if (channel$search == "given") channel$permutations
  list(channel = c(
    list(counts = send_table(channel$counts), max_levels = max(dim(channel$counts))),
    if (channel$model == "cyclic") list(order = send_labels(channel$effect_levels)),
    channel_options(channel$model, known, channel$smoothing)
  ))
}

#' Use a fitted channel as a causal model
#'
#' `counterfactual()` says what the effect would have been under `new_x`, for a case seen with `x`
#' and `y`. `sample_channel()` draws new observations, following [set.seed()].
#'
#' @param channel From [fit_channel()], or the `channel` of a test.
#' @param x A level of the cause. In `sample_channel()` it sets the cause, as an intervention would.
#' @param y The level of the effect that was seen, or its value if it is a number; see [uc_mixed].
#' @param new_x The level that the cause might have had.
#' @param n How many rows to draw.
#' @return `counterfactual()` returns a list with `value`, `candidates` and `determined`. Where ties
#'   let several permutations fit equally well, `value` is `NA` and `candidates` lists what they
#'   give. `sample_channel()` returns a data frame.
#' @examples
#' channel <- fit_channel(~ material + lanes, data = load_example("bridges"))
#' counterfactual(channel, x = "steel", y = 4, new_x = "wood")
#' sample_channel(channel, 5, x = "wood")
#' @export
counterfactual <- function(channel, x, y, new_x) {
  sent <- send_channel(channel)
  levels <- unclass(channel)[c("cause_levels", "effect_levels", "cause_levels")]
  case <- Map(send_value, list(x = x, y = y, new_x = new_x), levels, list(channel))
  answer <- call_core("counterfactual", sent, case)
  answer$value <- if (answer$determined) answer$candidates else NA_character_
  answer
}

#' @rdname counterfactual
#' @export
sample_channel <- function(channel, n, x = NULL) {
  sent <- send_channel(channel)
  cause <- list(x = if (!is.null(x)) send_value(x, channel[["cause_levels"]], channel))
  call_core("sample_channel", sent, send_options(n = n, rng = new_seed()), cause)
}

#' Simulate a pair in which x causes y
#'
#' Draws a random channel and observations from it, as the paper does. It follows [set.seed()].
#'
#' @param levels The numbers of levels of x and y.
#' @param n How many observations to draw.
#' @param model `"uniform"`, `"cyclic"`, or `"hcr"` for rows that are equal within hidden groups.
#' @return A data frame with factors `x` and `y`. Its attribute `"truth"` holds the `marginal` of x,
#'   the channel's `matrix`, `gamma` and `permutations`.
#' @examples
#' set.seed(1)
#' infer_direction(~ x + y, data = simulate_pair(levels = c(3, 4), n = 5000))
#' @export
simulate_pair <- function(levels = c(5, 5), n = 1000, model = "uniform") {
  options <- send_options(levels = unname(levels), n = n, model = model, rng = new_seed())
  drawn <- call_core("simulate", options)
  if (!is.null(drawn$permutations)) {
    drawn$permutations <- drawn$permutations + 1
  }
  rows <- Map(
    function(codes, size) factor(codes + 1, seq_len(size)),
    drawn[c("x", "y")], dim(drawn$matrix)
  )
  structure(list2DF(rows), truth = drawn[c("marginal", "matrix", "gamma", "permutations")])
}
