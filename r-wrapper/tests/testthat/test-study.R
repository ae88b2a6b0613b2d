test_that("a method's probability is scored and drawn, and the layout is put back", {
  pairs <- lapply(c("x->y", "x->y", "y->x"), function(truth) list(counts = bridges, truth = truth))
  result <- study(pairs, methods = list("dc", own = function(counts) c(1, 0, probability = 0.8)))
  expect_equal(result$summary$brier, c(NA, (0.04 + 0.04 + 0.64) / 3))
  expect_equal(result$calibration$accuracy, 2 / 3)
  withr::local_pdf(NULL)
  before <- par(c("mfrow", "mai"))
  plot(result)
  expect_equal(par(c("mfrow", "mai")), before)
})

test_that("confounded pairs print and plot without an accuracy", {
  result <- study(list(list(counts = bridges, truth = "confounded")), methods = "dc")
  expect_output(print(result), "Names a direction")
  withr::local_pdf(NULL)
  expect_identical(plot(result), result)
})

test_that("a pair's labels and order reach the core", {
  pair <- list(counts = bridges, truth = "x->y", ordered = "x", design = NA, study = factor("a"))
  result <- study(list(pair), methods = "anm", by = c("size", "levels"))
  expect_identical(result$results$study, "a")
  expect_identical(result$splits$group, c("under 200", "both over 2"))
  pair$study <- 1:2
  expect_error(study(list(pair)), "one value as its `study`")
})

twelve <- rep(list(list(counts = bridges, truth = "x->y")), 12L)
rivals <- list("a_b|*c* [d]" = function(counts) c(1, 0), old = function(counts) c(0, 0))
compared <- study(twelve, methods = rivals, baseline = "old", seed = 5)

test_that("a baseline gives differences, and a result says how to repeat it", {
  expect_identical(as.data.frame(compared)$difference, c(0.5, 0))
  expect_equal(compared$comparisons$pvalue_holm, 2 / 2^12)
  expect_output(print(compared), "with seed 5")
  expect_error(study(twelve, "dc", baseline = "hrc"), "must be the name of one of")
  expect_error(study(twelve, "dc", baseline = rivals$old), "must be the name of one method")
  drawn <- study(twelve, "coin")
  expect_identical(study(twelve, "coin", seed = drawn$provenance$seed)$results, drawn$results)
})

test_that("Markdown, LaTeX, kable and a document show the same table", {
  markdown <- to_markdown(compared)
  # Wilson's lower limit for 12 of 12 is 12 / (12 + 1.96^2).
  for (text in list(markdown, to_latex(compared), toString(knitr::kable(compared, "latex")))) {
    expect_match(text, "1.000 (0.758 to 1.000)", fixed = TRUE)
    expect_match(text, "a\\_b", fixed = TRUE)
  }
  expect_match(markdown, "half right.*Holm's correction for 1 test\\..*with seed 5")
  expect_match(knitr::knit_print(compared), markdown, fixed = TRUE)
  figures <- function(lines) lapply(strsplit(lines[c(1L, 3L, 4L)], " *\\| *"), utils::tail, 5L)
  kabled <- knitr::kable(compared)
  expect_identical(figures(kabled), figures(strsplit(markdown, "\n")[[1L]]))
  expect_false(grepl("*c*", kabled[3L], fixed = TRUE))
  path <- withr::local_tempfile()
  expect_invisible(to_latex(compared, path))
  expect_identical(readLines(path), strsplit(to_latex(compared), "\n")[[1L]])
  expect_error(to_latex(compared, tempdir()), "Cannot write")
  expect_error(to_markdown(bridges), "must come from study")
})

test_that("the intervals are drawn, and the curves stay available", {
  expect_every_method(study(twelve[1:3], methods = rivals, baseline = "old"))
  expect_true(plot_shows(plot(compared), "Accuracy less that of old"))
  expect_true(plot_shows(plot(compared, kind = "accuracy"), "Accuracy of each method"))
  expect_true(plot_shows(plot(compared, kind = "curves"), "decision rate"))
  expect_error(plot(study(twelve, "dc"), kind = "difference"), "no baseline")
  expect_error(plot(compared, kind = "bars"), "must be")
  skip_if_not_installed("ggplot2")
  drawn <- ggplot2::layer_data(ggplot2::autoplot(compared))
  ends <- compared$summary[1L, c("difference_low", "difference_high")]
  expect_equal(c(drawn$x, drawn$xend), unlist(ends, use.names = FALSE))
})

test_that("a study that a release saved gives tables and intervals", {
  paths <- Sys.glob(file.path(repository, "tests", "released", "*", "*.rds"))
  saved <- Filter(function(x) inherits(x, "uc_study"), do.call(c, lapply(paths, readRDS)))
  expect_gt(length(saved), 1L)
  for (result in saved) {
    expect_match(to_markdown(result), sprintf("%.3f", result$summary$accuracy[1L]), fixed = TRUE)
    expect_match(to_latex(result), "were not saved with this study")
    expect_true(plot_shows(plot(result, kind = "accuracy"), "Accuracy of each method"))
  }
})

test_that("the version of CRAN's HCR is recorded", {
  skip_if_not_installed("HCR")
  result <- study(twelve[1:2], "dc", baseline = "hcr-r")
  expect_identical(result$provenance$hcr_version, as.character(utils::packageVersion("HCR")))
})

test_that("the example goes from a method to a table and a figure", {
  withr::local_dir(withr::local_tempdir())
  script <- file.path(repository, "examples", "compare_with_hcr.R")
  output <- in_new_r(readLines(script))
  expect_match(output, "even rows +\\| +60 .*hcr .*baseline")
  expect_setequal(dir(), paste0("comparison.", c("md", "tex", "pdf")))
})
