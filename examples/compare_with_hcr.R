# From a new method to a table and a figure that compare it with HCR.
#
#     Rscript compare_with_hcr.R              # on generated pairs
#     Rscript compare_with_hcr.R real-test    # on a published collection, or on a file of pairs
#
# It writes comparison.md, comparison.tex and comparison.pdf in the current folder.

library(uniformchannel)

# Names as the cause the variable whose levels leave the other one equally uncertain.
even_rows <- function(counts) {
  spread <- function(counts) {
    shares <- proportions(counts[rowSums(counts) > 0, , drop = FALSE], 1)
    entropies <- -rowSums(ifelse(shares > 0, shares * log(shares), 0))
    sqrt(mean((entropies - mean(entropies))^2))
  }
  -c(spread(counts), spread(t(counts))) # The larger score names the cause.
}

set.seed(1)
name <- commandArgs(trailingOnly = TRUE)
pairs <- if (length(name)) name[1] else generate_pairs(count = 60, levels = c(4, 4), n = 300)
methods <- list("even rows" = even_rows, "ucm", "coin")
result <- study(pairs, methods = methods, baseline = "hcr", seed = 0)

cat(to_markdown(result, "comparison.md"))
to_latex(result, "comparison.tex")
pdf("comparison.pdf", width = 6.5, height = 2.5)
plot(result)
invisible(dev.off())
