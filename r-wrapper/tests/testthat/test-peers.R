test_that("own methods run beside the built-in ones, and a failure stays in its row", {
  methods <- list("dc", rows = dim, broken = function(counts) stop("no luck"))
  table <- compare(bridges, methods = methods)
  expect_identical(table$method, c("dc", "rows", "broken"))
  expect_identical(table$direction, c("y->x", "y->x", NA))
  expect_match(table$error[3L], "no luck")
})

test_that("HCR is called directly, or its absence is reported", {
  table <- compare(bridges, methods = c("hcr", "hcr-r"))
  expect_false("rpy2" %in% names(reticulate::import("sys")$modules))
  if (!"HCR" %in% .packages(all.available = TRUE)) {
    expect_match(table$error[2L], "install.packages")
    skip("the live comparison with CRAN's HCR needs that package")
  }
  expect_equal(table$score_xy[2L], table$score_xy[1L])
  expect_identical(fit_hcr(bridges, engine = "r")$groups_xy, fit_hcr(bridges)$groups_xy)
})

test_that("hidden groups carry the user's labels", {
  expect_identical(fit_hcr(bridges)$groups_xy, list(c("iron", "wood"), "steel"))
})

test_that("a study follows set.seed, with any number of processes", {
  run <- function(jobs) {
    pairs <- generate_pairs("cyclic", count = 10, levels = c(3, 4), n = 1e5)
    study(pairs, methods = c("ucm", "coin"), jobs = jobs)
  }
  result <- withr::with_seed(1, run(1))
  expect_identical(withr::with_seed(1, run(2))$results, result$results)
  expect_equal(as.data.frame(result)$accuracy[1L], 1)
})
