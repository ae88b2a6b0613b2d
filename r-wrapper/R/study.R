#' Score methods on pairs whose direction is known
#'
#' @inheritParams compare
#' @param pairs A JSON Lines file, a ChaLearn or Tuebingen folder, or a list of pairs. Each pair is
#'   a list with `counts` (a matrix), `truth` (`"x->y"` or `"y->x"`) and perhaps `id` and `cyclic`.
#' @param bins,max_levels As in [count_table()], for collections of raw observations.
#' @param jobs How many processes to use; by default all cores. More than one needs the Python
#'   package joblib. Methods that call back into R always use one.
#' @return `study()` returns a list of data frames: `summary` (forced accuracy with its 95%
#'   interval, decision rate and accuracy when deciding), `comparisons` (paired tests), `curves`
#'   (which `plot()` draws), `results` (each method on each pair) and `left_out`.
#' @examples
#' set.seed(1)
#' result <- study(generate_pairs(count = 30), methods = c("ucm", "hcr", "coin"))
#' result
#' plot(result)
#' @export
study <- function(pairs, methods = NULL, method_options = NULL, bins = NULL, max_levels = NULL,
                  jobs = NULL) {
  calls_r <- vapply(c(methods), function(m) is.function(m) || grepl("^(all$|hcr-r)", m), TRUE)
  if (any(calls_r) || "r" %in% unlist(method_options)) {
    jobs <- 1L
  }
  sent <- if (is.character(pairs)) send_path(pairs) else Map(send_pair, pairs, seq_along(pairs))
  options <- send_options(bins = bins, max_levels = max_levels, jobs = jobs)
  call_core("study", list(pairs = unname(sent)), method_input(methods, method_options), options)
}

send_pair <- function(pair, number) {
  if (!is.list(pair) || is.null(pair[["counts"]]) || is.null(pair[["truth"]])) {
    abort("Item ", number, " of `pairs` must be a list with `counts` and `truth`.")
  }
  id <- as.character(if (is.null(pair[["id"]])) number else pair[["id"]])
  c(
    tagged("pair", counts = send_table(pair$counts)),
    send_options(id = id, truth = pair$truth, cyclic = pair[["cyclic"]])
  )
}

#' @rdname study
#' @param model `"uniform"`, `"cyclic"` or `"hcr"`.
#' @param count How many pairs to draw. X and Y are swapped at random, following [set.seed()].
#' @param levels The sizes of the cause and the effect or, if `mixed`, the range of both.
#' @param mixed Whether to draw the sizes at random.
#' @param n Observations in each pair.
#' @export
generate_pairs <- function(model = "uniform", count = 100, levels = c(5, 5), mixed = FALSE,
                           n = 1000) {
  options <- send_options(model = model, count = count, levels = unname(levels), mixed = mixed)
  call_core("generate_pairs", options, send_options(n = n, rng = new_seed()))
}

#' Run the paper's experiments
#'
#' @param pairs The nine pairs of Table 2 as JSON Lines. Without it, the four built-in ones.
#' @param chalearn The folder of ChaLearn's cause-effect pairs, for Table 1.
#' @return A list of data frames: `figure1` (which `plot()` draws), `table2` and `table1`.
#' @examples
#' paper <- reproduce_paper()
#' paper$table2
#' plot(paper)
#' @export
reproduce_paper <- function(pairs = NULL, chalearn = NULL) {
  paths <- list(pairs = send_path(pairs), chalearn = send_path(chalearn))
  call_core("reproduce_paper", paths, send_options(rng = new_seed()))
}

#' @export
as.data.frame.uc_study <- function(x, ...) x$summary

#' @export
plot.uc_study <- function(x, ...) {
  ran <- x$summary[!is.na(x$summary$accuracy), ]
  colours <- grDevices::hcl.colors(max(nrow(ran), 2L), "Dark 3")
  styles <- rep_len(1:3, nrow(ran))
  graphics::plot(
    ran$decision_rate, ran$decided_accuracy,
    xlim = c(0, 1), ylim = c(0, 1), pch = 19L, col = colours, bty = "l",
    xlab = "decision rate, widest score gap first", ylab = "accuracy on those pairs"
  )
  graphics::abline(h = 0.5, lty = 3L, col = "grey50")
  for (i in seq_len(nrow(ran))) {
    curve <- x$curves[x$curves$method == ran$method[i], ]
    graphics::lines(curve$decision_rate, curve$accuracy, col = colours[i], lty = styles[i], lwd = 2)
  }
  graphics::legend(
    "bottomright", sprintf("%s (%.2f)", ran$method, ran$accuracy),
    col = colours, lty = styles, lwd = 2, ncol = 2L, bty = "n", cex = 0.8
  )
  invisible(x)
}

#' @export
plot.uc_reproduction <- function(x, ...) {
  old <- graphics::par(mfrow = c(1L, 2L))
  on.exit(graphics::par(old))
  for (model in unique(x$figure1$model)) {
    runs <- x$figure1[x$figure1$model == model, ]
    accuracy <- tapply(runs$accuracy, list(runs$n, paste0(runs$x_levels, "x", runs$y_levels)), c)
    colours <- grDevices::hcl.colors(ncol(accuracy), "Dark 3")
    graphics::matplot(
      as.numeric(rownames(accuracy)), accuracy,
      type = "l", lty = 1:3, col = colours, ylim = range(x$figure1$accuracy), bty = "l",
      main = paste(model, "channels"), xlab = "sample size", ylab = "forced accuracy"
    )
  }
  graphics::legend(
    "bottomright", colnames(accuracy),
    title = "cause x effect", lty = 1:3, col = colours, ncol = 2L, bty = "n", cex = 0.8
  )
  invisible(x)
}
