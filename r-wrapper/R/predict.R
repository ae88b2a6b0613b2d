#' Which variable is the cause, and how sure can one be?
#'
#' Gives a probability that holds on real pairs. It weighs the evidence for a uniform channel
#' together with cues that hold in real data, such as groups of equal size. Some of those reflect
#' how studies are designed, and mislead in a case-control study or where the effect was cut at its
#' quantiles. An order counts only for an ordered factor or where `order` or `ordered` declares it.
#' It assumes that one variable causes the other.
#'
#' One of the two may be a number. A vector that looks like a measurement is taken as one without
#' `numeric`, and a note says so; `ordered` or `max_levels` keeps it a category.
#'
#' Most real pairs stay undecided. The result says how often answers of its strength were right on
#' real pairs that it was not fitted to, whose directions are model-labelled.
#'
#' @inheritParams infer_direction
#' @param prior The probability that X is the cause, before the data.
#' @param predictor What [fit_predictor()] gave, or the path of a saved one, in place of the
#'   built-in numbers.
#' @param names Whether the columns' names, haven's variable labels and the labels of the levels
#'   count too. That is evidence of what such words usually mean, and no evidence from the data.
#' @return A list of class `uc_prediction`; see [uc_direction] for its methods.
#'   * `probability`, `log_odds`: of x->y.
#'   * `probability_counts`, `probability_names`: the probability from each kind of evidence alone.
#'     The second is `NULL` without `names`.
#'   * `verdict`: a direction whose probability is at least 0.8, or else `"undecided"`.
#'   * `forced`: the more probable direction; `NA` at one half, and where there is no dependence.
#'   * `reasons`: a data frame with each cue's share of the log-odds, and its `reason` in words.
#'   * `track_record`: how many answers of this strength were `right`, out of what `total`.
#' @examples
#' result <- predict_direction(~ pill + `heart attack`, data = load_example("aspirin"))
#' result
#' plot(result)
#' predict_direction(~ Sex + Survived, data = Titanic, names = TRUE)
#' @export
predict_direction <- function(x = NULL, y = NULL, data = NULL, counts = NULL, cyclic = NULL, ...,
                              prior = 0.5, predictor = NULL, report = NULL, names = FALSE) {
  options <- send_options(prior = prior, names = names)
  options <- c(options, list(predictor = send_predictor(predictor)))
  options$report <- send_path(report)
  call_on_pair("predict_direction", pair_input(environment(), ...), options)
}

#' Fit the prediction to your own labelled pairs
#'
#' Its record is cross-validated, with the pairs of one `study` kept together. That needs at least
#' 20 studies; a pair without one counts as its own. The folds follow [set.seed()].
#'
#' @inheritParams study
#' @param names Whether to learn, too, which words in names and labels tend to name a cause.
#' @return A list of class `uc_predictor`, to give to [predict_direction()] or [scan_pairs()] as
#'   `predictor`. Keep it with [saveRDS()], or write its element `json` to a file for Python and the
#'   command.
#' @examples
#' mine <- fit_predictor(generate_pairs(count = 40, levels = c(3, 3), n = 300))
#' predict_direction(matrix(c(80, 5, 15, 40, 5, 15), 2), predictor = mine)
#' @export
fit_predictor <- function(pairs, jobs = NULL, local = NULL, names = TRUE) {
  if (names_collection(pairs)) {
    pairs <- fetch_pairs(unname(pairs), local)
  } else if (!is.null(local)) {
    abort("`local` goes with the name of a published collection. Leave it out.")
  }
  options <- send_options(jobs = jobs, names = names, rng = new_seed())
  call_core("fit_predictor", list(pairs = send_pairs(pairs)), options)
}

send_predictor <- function(predictor) {
  if (inherits(predictor, "uc_predictor")) {
    return(tagged("predictor", text = predictor$json))
  }
  send_path(predictor)
}

#' @export
as.data.frame.uc_prediction <- function(x, ...) x$reasons

#' @export
as.data.frame.uc_predictor <- function(x, ...) {
  rows <- Map(function(kind, model) {
    weights <- c(unlist(model$weights), "mechanism (log)" = model$mechanism)
    data.frame(kind = kind, cue = names(weights), weight = unname(weights))
  }, names(x$models), x$models)
  do.call(rbind, unname(rows))
}

#' @export
glance.uc_prediction <- function(x, ...) { # nolint: object_name.
  fields <- c("x", "y", "probability", "log_odds", "verdict", "forced", "n", "n_dropped")
  record <- data.frame(record_right = x$track_record$right, record_total = x$track_record$total)
  glance_row(x, unclass(x)[fields], record)
}

#' @export
glance.uc_predictor <- function(x, ...) { # nolint: object_name.
  scores <- lapply(x$models, `[`, c("pairs", "accuracy", "brier"))
  # One row, so further kinds of pair get columns of their own.
  as_tidy(data.frame(c(scores[[1L]], unlist(scores[-1L], recursive = FALSE))))
}
