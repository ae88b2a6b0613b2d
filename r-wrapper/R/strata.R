# The first columns of a table of strata hold the levels of the variables that are `given`.
stratum_names <- function(strata, given) {
  do.call(paste, c(unname(strata[seq_along(given)]), sep = ", "))
}
