#' Test every pair of categorical columns
#'
#' Runs [infer_direction()] on each pair, with missing values dropped pair by pair. Constant,
#' identifier and continuous columns are left out and listed. A pair's direction says nothing about
#' confounders: two columns that share a cause can get any verdict.
#'
#' This masks [base::scan()], and passes on the calls that are meant for it: those on a path or a
#' connection that use none of the arguments below. A bare path stays here if it is a folder, has
#' a `*` or ends in .csv, .tsv, .xlsx, .parquet, .sav or .dta.
#'
#' @inheritParams infer_direction
#' @inheritParams direction_posterior
#' @param data A data frame, a table, a file's path or a [data_file()].
#' @param ... Only for [base::scan()].
#' @param columns Use only these columns.
#' @param target Only the pairs with this column, which is Y.
#' @param pairs Only these pairs: a list of two names each, or a matrix or data frame of two
#'   columns.
#' @param posterior Whether to add what [direction_posterior()] gives.
#' @param weights The name of a column that says how often each row occurs.
#' @param cyclic The names of the cyclic columns.
#' @param order,bins,max_levels As in [count_table()], by column name.
#' @param jobs How many processes the bootstrap and the posterior may use; by default all cores.
#' @return A data frame with a row for each pair: `n`, `cramers_v`, whether it is `dependent` at the
#'   false discovery rate `alpha`, `verdict`, `forced`, and each test. Its attributes `"left_out"`
#'   and `"notes"` say which columns were left out and why, and what else to know.
#' @examples
#' scan(Titanic)[c("x", "y", "cramers_v", "verdict", "forced")]
#' @export
scan <- function(data, ..., columns = NULL, target = NULL, pairs = NULL, alpha = 0.05,
                 pvalue = "chi2", n_resamples = 999, posterior = FALSE, mechanisms = NULL,
                 weights = NULL, cyclic = NULL, order = NULL, bins = NULL, max_levels = NULL,
                 report = NULL, jobs = NULL) {
  if (missing(data)) {
    return(base::scan(...))
  }
  own_arguments <- any(names(sys.call()) %in% setdiff(names(formals()), "..."))
  if (!own_arguments && suits_base_scan(data, ...length())) {
    return(base::scan(data, ...))
  }
  if (...length()) {
    refuse_arguments(...names())
  }
  options <- send_options(
    columns = unname(columns), target = target, alpha = alpha, posterior = posterior,
    mechanisms = unname(mechanisms), cyclic = unname(cyclic), order = order, bins = bins,
    max_levels = max_levels, jobs = jobs
  )
  others <- list(pairs = send_name_pairs(pairs), report = send_path(report))
  call_core("scan", data_input(data, weights), options, others, resampling(pvalue, n_resamples))
}

suits_base_scan <- function(data, other_arguments) {
  if (!is.character(data) || length(data) != 1L) {
    return(inherits(data, "connection"))
  }
  table_file <- grepl("[*]|\\.(csv|tsv|xlsx|parquet|sav|dta)(\\.gz)?$", data, ignore.case = TRUE)
  other_arguments > 0L || !(table_file || dir.exists(data))
}
