#' Score methods on pairs whose direction is known
#'
#' @inheritParams compare_methods
#' @inheritParams fetch_pairs
#' @param pairs A JSON Lines file, a ChaLearn or Tuebingen folder, or a list of pairs. Each pair is
#'   a list with `counts` (a matrix), `truth` (`"x->y"`, `"y->x"` or `"confounded"`) and perhaps
#'   `id`, `cyclic`, `ordered`, `study`, `design`, `basis`, `source` and `numeric` (`"x"` or `"y"`,
#'   if that variable is a number). Intervals and tests treat the pairs of one `study` as a cluster.
#'   Or a name that [fetch_pairs()] takes, such as `"real"`, if no file or folder has that name.
#' @param bins,max_levels As in [count_table()], for collections of raw observations.
#' @param jobs How many processes to use; by default all cores. More than one needs the Python
#'   package joblib. Methods that call back into R always use one.
#' @param by Also give the summary for each kind of pair, by any of `"design"`, `"basis"`,
#'   `"source"`, `"size"` and `"levels"`.
#' @param numeric The variable that is a number, in pairs that do not say: `"x"`, `"y"`, a name or
#'   `"auto"`.
#' @param baseline The name of a method, such as `"hcr"`, with which each other one is compared. It
#'   is added if it is not among the `methods`. The summary then has each method's paired
#'   `difference` in accuracy, with a 95% interval, and only these comparisons are tested.
#' @param seed The seed of the built-in methods' random numbers, as a result states it. By default
#'   one is drawn, following [set.seed()].
#' @return `study()` returns a list of data frames: `summary` (forced accuracy with its 95%
#'   interval, decision rate, accuracy when deciding, Brier score, and how often a confounded pair
#'   gets a direction), `comparisons` (paired tests), `curves` and `calibration` (which `plot()`
#'   draws), `splits` (the summary for each group), `results` (each method on each pair) and
#'   `left_out`. Its `provenance` holds what is needed to repeat it.
#' @seealso [to_markdown()] for its tables and plots.
#' @examples
#' set.seed(1)
#' result <- study(generate_pairs(count = 30), methods = c("ucm", "hcr", "coin"))
#' result
#' plot(result)
#' @export
study <- function(pairs, methods = NULL, method_options = NULL, bins = NULL, max_levels = NULL,
                  jobs = NULL, by = NULL, local = NULL, numeric = NULL, baseline = NULL,
                  seed = NULL) {
  if (!is.null(baseline) && !is_text(baseline)) {
    abort('`baseline` must be the name of one method, such as "hcr".')
  }
  calls_r <- function(method) is.function(method) || grepl("^(all$|hcr-r)", method)
  if (any(vapply(c(methods, baseline), calls_r, TRUE)) || "r" %in% unlist(method_options)) {
    jobs <- 1L
  }
  options <- send_options(
    bins = bins, max_levels = max_levels, jobs = jobs, by = unname(by), numeric = numeric,
    baseline = unname(baseline)
  )
  places <- list(pairs = send_pairs(pairs), local = send_folders(local))
  chosen <- method_input(methods, method_options)
  if (!is.null(seed)) {
    chosen$rng <- send_option(seed)
  }
  call_core("study", places, chosen, options)
}

pair_labels <- c("ordered", "study", "design", "basis", "source", "numeric")

build_pair <- function(fields) {
  ordered <- names(Filter(length, attr(fields$table, "orders")))
  ordered <- ordered[!ordered %in% fields$table$cyclic & !"both" %in% fields$table$cyclic]
  if (length(ordered)) {
    fields$ordered <- if (length(ordered) == 2L) "both" else ordered
  }
  known <- without_nulls(fields[pair_labels])
  c(fields[c("id", "truth")], fields$table[c("counts", "cyclic")], known)
}

# `pairs` is a path, a collection's name or a list of pairs.
send_pairs <- function(pairs) {
  if (is.character(pairs)) {
    return(send_collection(pairs))
  }
  unname(Map(send_pair, pairs, seq_along(pairs)))
}

send_pair <- function(pair, number) {
  if (!is.list(pair) || is.null(pair[["counts"]]) || is.null(pair[["truth"]])) {
    abort("Item ", number, " of `pairs` must be a list with `counts` and `truth`.")
  }
  id <- as.character(pair[["id"]] %||% number)
  known <- Filter(function(value) length(value) && !anyNA(value), pair[pair_labels])
  if (any(lengths(known) > 1L)) {
    long <- names(known)[lengths(known) > 1L][1L]
    abort("Item ", number, " of `pairs` must have one value as its `", long, "`.")
  }
  c(
    tagged("pair", counts = send_table(pair$counts, pair[["cyclic"]])),
    send_options(id = id, truth = pair$truth, cyclic = pair[["cyclic"]]),
    lapply(lapply(known, as.character), send_option)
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
#' @inheritParams fetch_pairs
#' @param pairs The nine pairs of Table 2 as JSON Lines, or `"paper"` to download them. Without it,
#'   the four built-in ones.
#' @param chalearn The folder of ChaLearn's cause-effect pairs, for Table 1, or `"chalearn"` to
#'   download them.
#' @return A list of data frames: `figure1` (which `plot()` draws), `table2` and `table1`.
#' @examples
#' paper <- reproduce_paper()
#' paper$table2
#' plot(paper)
#' @export
reproduce_paper <- function(pairs = NULL, chalearn = NULL, local = NULL) {
  paths <- list(pairs = send_collection(pairs), chalearn = send_collection(chalearn))
  paths$local <- send_folders(local)
  call_core("reproduce_paper", paths, send_options(rng = new_seed()))
}

# kable() is not generic, and this is the only method that it calls. Others get the numbers.
#' @export
as.data.frame.uc_study <- function(x, ...) {
  for_kable <- isNamespaceLoaded("knitr") && identical(sys.function(sys.parent()), knitr::kable)
  if (for_kable) kable_cells(x, parent.frame()$format) else x$summary
}

#' @export
glance.uc_study <- function(x, ...) { # nolint: object_name.
  best <- x$summary[which.max(x$summary$accuracy)[1L], ]
  tied <- x$summary$method[which(x$summary$accuracy == best$accuracy)]
  as_tidy(data.frame(
    methods = nrow(x$summary), pairs = length(unique(x$results$id)), left_out = NROW(x$left_out),
    best = if (length(tied)) toString(tied) else NA_character_, best_accuracy = best$accuracy
  ))
}

#' @export
headline.uc_study <- function(x) { # nolint: object_name.
  if (!is.null(attr(x, "column"))) {
    return(interval_title(x, attr(x, "column")))
  }
  paste0(
    sprintf("The methods on %d labelled pairs.", glance(x)$pairs),
    if (isTRUE(x[["model_labelled"]])) " The directions of those from Rdatasets are model-labelled."
  )
}

#' @export
as.data.frame.uc_reproduction <- function(x, ...) x$figure1

#' @export
glance.uc_reproduction <- function(x, ...) { # nolint: object_name.
  sizes <- lapply(unclass(x)[c("figure1", "table1", "table2")], NROW)
  as_tidy(data.frame(stats::setNames(sizes, paste0(names(sizes), "_rows"))))
}

#' @export
headline.uc_reproduction <- function(x) { # nolint: object_name.
  "The experiments of Figueiredo and Oliveira (2023)."
}

#' @export
main_table.uc_reproduction <- function(x) x$table2 # nolint: object_name.
