# One direction of CRAN's HCR on a table given row by row. Both rpy2 and the R package call this.
# Without arguments it gives the version of HCR.
function(counts, cause, effect, fast, score, anm, cyclic) {
  if (!requireNamespace("HCR", quietly = TRUE)) {
    return(list(status = "absent"))
  }
  if (missing(counts)) {
    return(list(status = "done", values = as.double(unlist(utils::packageVersion("HCR")))))
  }
  cause <- as.integer(unlist(cause))
  effect <- as.integer(unlist(effect))
  x <- rep(rep(cause, each = length(effect)), unlist(counts))
  y <- rep(rep(effect, length(cause)), unlist(counts))
  tryCatch(
    {
      fit <- if (fast) {
        HCR::HCR.fast(x, y, score_type = score)
      } else {
        HCR::HCR(x, y, score_type = score, is_anm = anm, is_cyclic = cyclic)
      }
      groups <- fit$data$Yp[match(cause, fit$data$X)]
      list(status = "done", values = as.double(c(fit$score, match(groups, groups))))
    },
    error = function(error) list(status = conditionMessage(error))
  )
}
