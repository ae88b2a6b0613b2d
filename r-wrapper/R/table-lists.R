# A list of two-way tables holds a stratum in each, as from split(), by() or a three-way tabyl.
is_table_list <- function(x) {
  is.list(x) && !inherits(x, c("data.frame", "uc_result")) && !is_design(x) &&
    any(vapply(x, is_counts, NA))
}

# Returns one array whose third dimension is the list. A level that a table lacks counts 0 there.
stacked_tables <- function(tables) {
  title <- if (length(dim(tables)) == 1L) names(dimnames(tables))
  strata <- c(names(tables), character(length(tables)))[seq_along(tables)]
  strata <- ifelse(nzchar(strata), strata, seq_along(tables))
  filled <- !vapply(tables, is.null, NA) # by() leaves NULL for a group without rows.
  strata <- strata[filled]
  tables <- Map(listed_matrix, unclass(tables)[filled], strata)
  fullest <- tables[[which.max(lengths(tables))]]
  Map(check_like, tables, strata, list(fullest))
  levels <- lapply(1:2, function(side) joint_levels(lapply(tables, side_labels, side)))
  labels <- c(levels, list(strata))
  names(labels) <- c(side_names(fullest), title %||% "")
  stacked <- array(0, lengths(labels, use.names = FALSE), labels)
  for (i in seq_along(tables)) {
    at <- lapply(1:2, function(side) match(side_labels(tables[[i]], side), levels[[side]]))
    stacked[at[[1L]], at[[2L]], i] <- tables[[i]]
  }
  stacked
}

listed_matrix <- function(table, stratum) {
  check_not_estimated(table)
  if (inherits(table, "tabyl")) {
    return(tabyl_matrix(table))
  }
  if (!is.matrix(table) || may_hold_labels(table)) {
    refuse_listed(stratum, "is not a two-way table of counts. Make each with table() or xtabs()")
  }
  count_matrix(table)
}

side_labels <- function(table, side) dimnames(table)[[side]] %||% seq_len(dim(table)[side])

side_names <- function(table) names(dimnames(table)) %||% c("", "")

check_like <- function(table, stratum, fullest) {
  shares <- function(side, other) any(side_labels(table, side) %in% side_labels(fullest, other))
  is_turned <- all(!shares(1L, 1L), !shares(2L, 2L), shares(1L, 2L), shares(2L, 1L))
  if (is_turned || !identical(side_names(table), side_names(fullest))) {
    refuse_listed(stratum, "has other variables than the rest, or has them the other way round")
  }
  for (side in 1:2) {
    check_side(side, table, stratum, fullest)
  }
}

check_side <- function(side, table, stratum, fullest) {
  unlabelled <- c(is.null(dimnames(table)[[side]]), is.null(dimnames(fullest)[[side]]))
  same_size <- dim(table)[side] == dim(fullest)[side]
  if (length(table) && any(unlabelled) && !all(unlabelled, same_size)) {
    refuse_listed(stratum, "cannot be lined up with the rest. Give every table its dimnames")
  }
  if (anyDuplicated(side_labels(table, side))) {
    refuse_listed(stratum, "has a label twice. Add those counts together or rename them")
  }
}

refuse_listed <- function(stratum, problem) {
  abort("A list of tables holds one for each stratum, but item \"", stratum, "\" ", problem, ".")
}

# Unless one table lists every level, no order is known. Sorted levels say so to listed_order().
joint_levels <- function(labels) {
  levels <- unique(unlist(labels[order(-lengths(labels))], use.names = FALSE))
  if (length(levels) == max(lengths(labels))) {
    return(levels)
  }
  numbers <- suppressWarnings(as.numeric(levels))
  levels[order(numbers, levels, method = "radix")]
}
