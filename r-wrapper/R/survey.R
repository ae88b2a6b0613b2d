# The designs that the tests cannot allow for, by class, each with what it has.
refused_designs <- c(
  svyrep.design = "replicate weights", twophase = "two phases", twophase2 = "two phases",
  multiphase = "several phases (multiphase)", multiframe = "several sampling frames (multiframe)",
  xdesign = "crossed clusters (xdesign)", DBIsvydesign = "its data in a database",
  ODBCsvydesign = "its data in a database",
  pps = "sampling with unequal probabilities without replacement (pps)"
)
design_classes <- c("survey.design", names(refused_designs))

is_design <- function(data) inherits(data, design_classes)

# Takes a design apart into its rows, its columns by role, and the facts that the core's source
# takes. A subset remembers what the whole sample drew, which its variance needs.
design_parts <- function(design) {
  check_design(design)
  # An NA in the index of `design[i, ]` leaves a row that is NA throughout. The core drops it.
  labels <- design$strata[[1L]]
  strata <- if (design$has.strata) match(labels, unique(labels[!is.na(labels)]))
  clusters <- design$cluster[[1L]]
  roles <- list(
    sampling_weights = list("design weights" = 1 / unname(design$prob)),
    cluster = if (anyDuplicated(clusters[!is.na(clusters)])) as.list(design$cluster[1L]),
    sampling_strata = if (!is.null(strata)) stats::setNames(list(strata), names(design$strata)[1L])
  )
  facts <- list(
    sampled = stratum_sizes(design, strata), lonely = lonely_rule(),
    design_columns = send_labels(design_columns(design))
  )
  list(rows = design$variables, roles = Filter(length, roles), facts = facts)
}

# Returns each stratum's number, how many units it drew, and what part of its population that is.
stratum_sizes <- function(design, strata) {
  drawn <- unname(design$fpc$sampsize[, 1L])
  population <- if (is.null(design$fpc$popsize)) Inf else unname(design$fpc$popsize[, 1L])
  sizes <- cbind(strata %||% rep(NA, length(drawn)), drawn, drawn / population)
  sizes <- sizes[!is.na(drawn) & !duplicated(signif(sizes, 6L)), , drop = FALSE]
  if (anyDuplicated(sizes[, 1L])) {
    refuse_design("a population size that varies within a stratum")
  }
  lapply(seq_len(nrow(sizes)), function(i) send_labels(sizes[i, ]))
}

# Where survey's default, "fail", would stop, the core takes the cautious rule and gives a note.
lonely_rule <- function() {
  rules <- c(
    fail = "adjust", adjust = "adjust", certainty = "remove", remove = "remove", average = "average"
  )
  chosen <- getOption("survey.lonely.psu", "fail")
  if (!is_text(chosen) || !chosen %in% names(rules)) {
    abort(
      "The option survey.lonely.psu is ", deparse1(chosen), ". Set it to one of ",
      toString(dQuote(names(rules), FALSE)), "."
    )
  }
  rules[[chosen]]
}

# Names the columns that the design was made from. A formula leaves their names in the design, and
# a vector leaves only its values. Weights may have been rescaled.
design_columns <- function(design) {
  parts <- c(
    design$cluster, if (design$has.strata) design$strata, design$allprob,
    as.data.frame(design$fpc$popsize)
  )
  in_term <- function(term) tryCatch(all.vars(str2lang(term)), error = function(error) NULL)
  named <- c(names(parts), unlist(lapply(names(parts), in_term)))
  used <- is.finite(design$prob)
  is_same <- function(first, second) isTRUE(all.equal(as.vector(first), as.vector(second)))
  is_copy <- function(column) {
    if (!is.numeric(column) || !is_vector(column)) {
      return(FALSE)
    }
    column <- plain_numbers(column)
    scales <- range(column[used] * design$prob[used], if (!any(used)) NA)
    is_weight <- isTRUE(scales[1L] > 0) && is_same(scales[1L] / scales[2L], 1)
    is_weight || any(vapply(Filter(is.numeric, parts), is_same, NA, column))
  }
  rows <- design$variables
  names(rows)[names(rows) %in% named | vapply(rows, is_copy, NA)]
}

check_design <- function(design) {
  refused <- intersect(class(design), names(refused_designs))
  if (length(refused) || isTRUE(design[["pps"]])) {
    refuse_design(refused_designs[[c(refused, "pps")[1L]]])
  }
  if (!inherits(design, "survey.design2")) {
    refuse_design(paste("the class", class(design)[1L]))
  }
  if (!is.data.frame(design$variables)) {
    abort("This design holds no variables. Make it with `data`, as in svydesign(..., data = rows).")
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

# The core's advice names its own options, which cannot be given beside a design.
with_design_advice <- function(texts) {
  advice <- c(
    cluster = "its `ids` stand for `cluster`, and `ids = ~1` means none",
    sampling_strata = "its `strata` stand for `sampling_strata`",
    "(sampling_)?weights" = "its `weights` are the only weights that count"
  )
  vapply(texts, USE.NAMES = FALSE, FUN.VALUE = "", function(text) {
    needed <- advice[vapply(sprintf("`%s`|\\b%1$s = ", names(advice)), grepl, NA, text)]
    if (!length(needed)) {
      return(text)
    }
    paste0(
      text, " With a design, make that change in survey::svydesign(): ",
      paste(needed, collapse = "; "), "."
    )
  })
}

# Whole-number weights give whole totals, which only their class or call tells from counts.
check_not_estimated <- function(table) {
  made_by <- attr(table, "call", exact = TRUE)
  is_estimate <- inherits(table, c("svytable", "svystat", "svrepstat", "svyby")) ||
    (is.call(made_by) && grepl("^(survey::)?svytable", term_name(made_by[[1L]])))
  if (is_estimate) {
    abort(
      "This table holds a survey's estimates for the population, not counts of observations, so ",
      "its p-values would be far too small. Give the design itself as `data`, as in ",
      "infer_direction(~ a + b, design) or scan_pairs(design)."
    )
  }
}
