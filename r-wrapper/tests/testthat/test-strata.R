test_that("independence within strata is that of loglin()", {
  result <- quietly(infer_direction(counts = UCBAdmissions))
  fit <- stats::loglin(UCBAdmissions, list(c(1L, 3L), c(2L, 3L)), print = FALSE)
  expect_equal(unname(result$independence$statistic), fit$lrt)
  pvalue <- stats::pchisq(fit$lrt, fit$df, lower.tail = FALSE)
  expect_equal(result$independence$summed_pvalue, pvalue)
  expect_identical(as.character(result$strata$Dept), LETTERS[1:6])
  rows <- as.data.frame(UCBAdmissions)
  again <- quietly(infer_direction(~ Admit + Gender | Dept, data = rows, weights = "Freq"))
  expect_equal(again$strata, result$strata)
})

test_that("answers with strata or sampling weights have every method", {
  for (answer in list(infer_direction, direction_posterior, predict_direction, uniformity_test)) {
    expect_every_method(quietly(answer(counts = UCBAdmissions)))
  }
  weighted <- quietly(infer_direction(~ cyl + gear, data = mtcars, sampling_weights = "wt"))
  expect_lt(weighted$n_effective, 32)
  expect_every_method(weighted)
})

test_that("a scan holds a variable fixed", {
  found <- quietly(scan_pairs(as.data.frame(UCBAdmissions), weights = "Freq", given = "Dept"))
  expect_identical(c(nrow(found), found$dof_independence), c(1, 6))
})

test_that("pooled counts say so, and a data frame has the strata", {
  table <- count_table(UCBAdmissions)
  expect_equal(as.data.frame(table), as.data.frame(UCBAdmissions))
  expect_equal(c(xtabs(Freq ~ ., as.data.frame(count_table(Titanic)))), c(Titanic))
  expect_output(print(table), "ooled over.*Dept")
  expect_match(knitr::knit_print(table), "pooled over.*Dept")
  expect_true(plot_shows(plot(table), "pooled over"))
  expect_output(print(summary(quietly(infer_direction(table)))), 'Counts, pooled over "Dept"')
})

test_that("results name their strata and their effective size", {
  rows <- data.frame(a = gl(2, 1, 80), b = gl(2, 2, 80), w = rep(1:2, each = 40), z = gl(2, 4, 80))
  answers <- list(count_table, uniformity_test, infer_direction, direction_posterior)
  for (answer in c(answers, predict_direction)) {
    row <- glance(quietly(answer(~ a + b | z, rows, sampling_weights = w)))
    expect_equal(as.list(row[c("n_effective", "given")]), list(n_effective = 72, given = "z"))
    expect_false(any(c("n_effective", "given") %in% names(glance(quietly(answer(~ a + b, rows))))))
  }
  test <- quietly(uniformity_test(~ a + b | z, rows, sampling_weights = w))
  expect_match(test$method, 'strata of "z".*sampling design.*72')
  weighted <- quietly(infer_direction(~ a + b, rows, sampling_weights = w))
  expect_output(print(summary(weighted)), "not weighted.*scaled to its effective size")
})

test_that("a stratum without information is not drawn as a probability", {
  counts <- UCBAdmissions
  counts[, "Female", "B"] <- 0
  result <- quietly(direction_posterior(counts = counts))
  expect_identical(chart(result)$data$text, replace(character(7L), 2L, "no information"))
  expect_true(plot_shows(plot(result), "no information"))
  expect_true(plot_shows(print(ggplot2::autoplot(result)), "no information"))
})

test_that("a scan takes what it holds fixed as the functions on a pair do", {
  rows <- as.data.frame(Titanic)
  held <- function(...) glance(quietly(scan_pairs(rows, weights = Freq, predict = FALSE, ...)))
  expect_identical(held(given = ~Age)$given, "Age")
  expect_identical(held(given = ~ Age + Sex)$given, "Age, Sex")
  expect_identical(held(given = c(Age, Sex))$given, "Age, Sex")
  expect_error(held(given = ~ I(Age == "Child")), "only name columns")
})

test_that("a fit within strata is a named list of the channels that each stratum gives alone", {
  fit <- quietly(fit_channel(counts = UCBAdmissions))
  expect_identical(names(fit), LETTERS[1:6])
  expect_length(fit, 6L)
  alone <- lapply(asplit(UCBAdmissions, 3L), function(counts) quietly(fit_channel(counts = counts)))
  expect_equal(lapply(fit, predict), lapply(alone, predict))
  expect_equal(lapply(fit, logLik), lapply(alone, logLik))
  expect_identical(simulate(fit[["B"]], seed = 1), simulate(alone$B, seed = 1))
  case <- list("Admitted", "Male", "Rejected")
  expect_identical(
    do.call(counterfactual, c(list(fit[["C"]]), case))$value,
    do.call(counterfactual, c(list(alone$C), case))$value
  )
  expect_error(sample_channel(fit, 1), 'fit[["A"]]', fixed = TRUE)
  expect_equal(c(xtabs(count ~ cause + effect + Dept, tidy(fit))), c(UCBAdmissions))
})

test_that("strata may have several variables, any name, a number or weights", {
  rows <- as.data.frame(Titanic)
  fit <- quietly(fit_channel(Freq ~ Sex + Survived | Class + Age, rows))
  expect_equal(fit[["Crew, Adult"]]$n, 885)
  sites <- rep_len(c("notes", "format_version"), 150L)
  fit <- quietly(fit_channel(iris$Species, iris$Sepal.Width, given = sites, numeric = "y"))
  expect_setequal(names(fit), sites)
  expect_every_method(fit)
  formula <- ~ Sepal.Width + Species | sites
  fit <- quietly(fit_channel(formula, iris, numeric = "x", sampling_weights = Sepal.Length))
  expect_error(AIC(fit[["notes"]]), "sampling weights")
})

test_that("the test of a common effect is that of mantelhaen.test", {
  for (table in list(UCBAdmissions, HairEyeColor)) {
    ours <- quietly(infer_direction(counts = table))$independence
    theirs <- stats::mantelhaen.test(table, correct = FALSE)
    expect_equal(ours$common_statistic, unname(theirs$statistic))
    expect_equal(ours$common_dof, unname(theirs$parameter))
    expect_equal(ours$common_pvalue, theirs$p.value)
  }
})

test_that("under a design it is close to the survey package's regression with the strata", {
  utils::data("api", package = "survey", envir = environment())
  design <- survey::svydesign(~1, strata = ~stype, weights = ~pw, data = apistrat)
  ours <- quietly(infer_direction(~ awards + yr.rnd | stype, design))$independence
  fit <- survey::svyglm(I(awards == "Yes") ~ yr.rnd + stype, design)
  expect_equal(ours$common_pvalue, summary(fit)$coefficients[2L, 4L], tolerance = 0.1)
})
