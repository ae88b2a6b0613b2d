# An answer about a pair. One with strata or with a number has a plot of its own.
build_answer <- function(fields, text, class) {
  plot_class <- if (!is.null(fields$strata)) {
    "uc_stratified"
  } else if (class == "uc_direction" && !is.null(fields$table$numeric)) {
    "uc_curves"
  }
  for (side in intersect(c("xy", "yx"), names(fields))) {
    fields[[side]] <- with_table_facts(fields[[side]], fields)
  }
  for (side in intersect(c("xy", "yx", "independence"), names(fields))) {
    fields[[side]] <- with_layers_named(fields[[side]], fields)
  }
  new_result(with_forced(fields), text, c(plot_class, class))
}

build_goodness <- function(fields, text) {
  method <- paste("G^2 test of a", fields$model, "channel")
  test <- as_htest(with_table_facts(fields), method, paste(fields$cause, "->", fields$effect))
  test <- with_layers_named(test)
  new_result(test, text, c("uc_goodness", "uc_test", "htest"))
}

# A test whose title says what `about` held fixed, and whether it had a design.
with_layers_named <- function(test, about = test) {
  given <- if (length(about[["given"]])) about[["given"]]
  size <- about[["n_effective"]]
  test$given <- given
  test$n_effective <- size
  test$method <- paste0(
    test$method,
    if (!is.null(given)) paste(", within the strata of", toString(dQuote(given, FALSE))),
    if (!is.null(size)) sprintf(", allowing for the sampling design (effective n = %.0f)", size)
  )
  test
}

#' @export
as.data.frame.uc_goodness <- function(x, ...) {
  data.frame(lapply(unclass(x)[c("statistic", "p.value", "parameter", "method")], unname))
}

# The first columns of a table of strata hold the levels of the variables that are `given`.
stratum_names <- function(strata, given) {
  do.call(paste, c(unname(strata[seq_along(given)]), sep = ", "))
}
