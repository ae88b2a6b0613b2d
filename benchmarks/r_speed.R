# Speed of the R package against base R, once Python is up. Exits 1 if a target is missed.
library(uniformchannel)

seconds <- function(call, times) {
  min(replicate(5L, system.time(for (i in seq_len(times)) suppressMessages(call()))[["elapsed"]]))
}

set.seed(1)
rows <- simulate_pair(c(10, 10), 1e7)
few <- rows[1:30000, ]
counts <- table(few)
results <- data.frame(
  measure = c("A table over `chisq.test` on 30,000 rows", "10M factor rows over `table`"),
  ratio = suppressWarnings(c(
    seconds(function() infer_direction(counts), 100L) /
      seconds(function() chisq.test(few$x, few$y), 100L),
    seconds(function() infer_direction(rows$x, rows$y), 1L) /
      seconds(function() table(rows$x, rows$y), 1L)
  )),
  target = c(3, 1.2)
)
print(results, digits = 3L, right = FALSE)
quit(status = as.integer(any(results$ratio > results$target)))
