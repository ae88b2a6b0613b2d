design_classes <- c("survey.design", "svyrep.design", "twophase", "twophase2", "svyimputationList")

is_design <- function(data) inherits(data, design_classes)

# Takes a design apart into its rows, its columns by role, and how much of each stratum it drew.
# A subset remembers what the whole sample drew, which its variance needs.
design_parts <- function(design) {
  check_design(design)
  strata <- if (design$has.strata) match(design$strata[[1L]], unique(design$strata[[1L]]))
  clusters <- design$cluster[[1L]]
  roles <- list(
    sampling_weights = list("design weights" = 1 / unname(design$prob)),
    cluster = if (anyDuplicated(clusters)) as.list(design$cluster[1L]),
    sampling_strata = if (!is.null(strata)) stats::setNames(list(strata), names(design$strata)[1L])
  )
  drawn <- unname(design$fpc$sampsize[, 1L])
  population <- if (is.null(design$fpc$popsize)) Inf else unname(design$fpc$popsize[, 1L])
  sizes <- cbind(if (is.null(strata)) NA else strata, drawn, drawn / population)
  sizes <- sizes[!duplicated(signif(sizes, 6L)), , drop = FALSE]
  if (anyDuplicated(sizes[, 1L])) {
    refuse_design("a population size that varies within a stratum")
  }
  sampled <- lapply(seq_len(nrow(sizes)), function(i) send_labels(sizes[i, ]))
  list(rows = design$variables, roles = Filter(length, roles), sampled = sampled)
}

check_design <- function(design) {
  if (inherits(design, "svyrep.design")) {
    refuse_design("replicate weights")
  }
  if (inherits(design, c("twophase", "twophase2"))) {
    refuse_design("two phases")
  }
  if (inherits(design, "pps") || isTRUE(design[["pps"]])) {
    refuse_design("sampling with unequal probabilities without replacement (pps)")
  }
  if (!inherits(design, "survey.design2") || !is.data.frame(design$variables)) {
    refuse_design(paste("the class", class(design)[1L]))
  }
  if (!is.null(design$postStrata)) {
    refuse_design("calibration or post-stratification")
  }
  if (NCOL(design$cluster) > 1L && !is.null(design$fpc$popsize)) {
    refuse_design("a finite population correction in more than one stage")
  }
}

refuse_design <- function(what) {
  abort(
    "This design has ", what, ", which the tests cannot allow for. To do without that, give the ",
    "rows as `data`, with `sampling_weights`, `cluster` and `sampling_strata`."
  )
}
