bridges <- rbind(c(1, 9, 0, 0), c(0, 40, 22, 4), c(3, 12, 1, 0))

test_that("the bootstrap follows set.seed, and nothing else touches the seed", {
  pvalue <- function(seed) {
    set.seed(seed)
    quietly(uniformity_test(bridges, pvalue = "bootstrap"))$p.value
  }
  expect_identical(pvalue(1), pvalue(1))
  expect_false(pvalue(1) == pvalue(2))
  before <- .Random.seed
  quietly(infer_direction(bridges))
  direction_posterior(bridges)
  expect_identical(.Random.seed, before)
})

test_that("each test carries its effect size as an htest does", {
  result <- quietly(infer_direction(bridges))
  expect_equal(unname(result$yx$estimate), 14.304753 / 184, tolerance = 1e-6)
  expect_output(print(result$yx), "95 percent confidence interval")
  expect_identical(as.data.frame(result)$conf.high[2L], result$yx$conf.int[2L])
})

test_that("a posterior prints, tidies and plots", {
  result <- direction_posterior(bridges)
  expect_equal(result$probability, 1 - direction_posterior(t(bridges))$probability)
  expect_output(print(result), "near-uniform")
  expect_equal(sum(tidy(result)$weight_xy), glance(result)$probability)
  withr::local_pdf(NULL)
  expect_identical(plot(result), result)
})
