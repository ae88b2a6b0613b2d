#' In which direction does a uniform channel fit?
#'
#' Tests in each direction whether the rows of the conditional distribution are permutations of
#' one another (cyclic shifts, for a cyclic effect), and names a direction if only that one
#' passes. Such a verdict says that a uniform channel fits one way and not the other. To read it
#' as a cause assumes that one variable causes the other and that nothing else drives both.
#'
#' On real pairs the test is no better than a coin, and a printed verdict quotes its record. Where
#' the dependence is weak, it tends to name the more evenly spread variable as the effect. To ask
#' which is the cause in real data, use [predict_direction()].
#'
#' Notes are also raised as conditions of class `uniformchannel_note`: a warning for a sparse
#' table, and messages otherwise; see [uc_result]. Errors have class `uniformchannel_error`.
#'
#' @inheritParams count_table
#' @param ... `weights`, `order`, `ordered`, `bins` and the other options of [count_table()].
#' @param alpha A direction is rejected when its p-value is below this.
#' @param pvalue `"chi2"`, the paper's procedure, or `"bootstrap"`, which keeps its level on sparse
#'   tables and follows [set.seed()].
#' @param n_resamples How many tables the bootstrap draws in each direction.
#' @param smoothing Added to every cell in the reported channels. It does not change the tests.
#' @param report A path at which to write an HTML page about the result. For a pair this needs the
#'   Python package matplotlib.
#' @return A list of class `uc_direction`; see [uc_direction] for its methods.
#'   * `verdict`: `"x->y"`, `"y->x"`, `"wrong model"` or `"both possible"`.
#'   * `forced`: the direction with the larger p-value, or `NA` on a tie.
#'   * `xy`, `yx`, `independence`: `htest` objects. The first two hold their fitted `channel`,
#'     and their `divergence` from it in nats a row, with a 95% `divergence_interval`.
#'   * `divergence_gap`, `divergence_gap_interval`: by how much x->y is the closer fit.
#'   * `x`, `y`, `alpha`, `n`, `n_dropped`, `notes`, `note_kinds` and `table`.
#' @references Figueiredo and Oliveira (2023). Distinguishing Cause from Effect on Categorical
#'   Data: The Uniform Channel Model. CLeaR 2023.
#' @examples
#' result <- infer_direction(~ abdomen + `surgical lesion`, data = load_example("colic"))
#' result
#' result$yx$p.value
#' infer_direction(Freq ~ Sex + Survived, data = as.data.frame(Titanic))$verdict
#' @export
infer_direction <- function(x = NULL, y = NULL, data = NULL, counts = NULL, cyclic = NULL, ...,
                            alpha = 0.05, pvalue = "chi2", n_resamples = 999, smoothing = 0.001,
                            report = NULL) {
  options <- c(send_options(alpha = alpha, smoothing = smoothing), resampling(pvalue, n_resamples))
  options$report <- send_path(report)
  call_on_pair("infer_direction", pair_input(environment(), ...), options)
}

# A call that draws nothing leaves R's random numbers alone.
resampling <- function(pvalue, n_resamples) {
  seed <- if (identical(pvalue, "bootstrap")) new_seed()
  send_options(pvalue = pvalue, n_resamples = n_resamples, rng = seed)
}

#' Test whether a channel is uniform
#'
#' The likelihood-ratio test that the rows of P(Y | X) are permutations of one another. A small
#' p-value says that they are not.
#'
#' @inheritParams fit_channel
#' @inheritParams infer_direction
#' @param model `"uniform"` or `"cyclic"`. The default is `"cyclic"` if Y is cyclic.
#' @return An `htest`, which also holds the fitted `channel`, its `divergence` and the
#'   `divergence_interval`.
#' @examples
#' uniformity_test(margin.table(Titanic, c("Class", "Survived")))
#' @export
uniformity_test <- function(x = NULL, y = NULL, data = NULL, counts = NULL, cyclic = NULL, ...,
                            model = NULL, permutations = NULL, pvalue = "chi2", n_resamples = 999,
                            smoothing = 0.001) {
  options <- c(channel_options(model, permutations, smoothing), resampling(pvalue, n_resamples))
  call_core("uniformity_test", pair_input(environment(), ...), options)
}
