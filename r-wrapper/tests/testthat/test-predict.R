aspirin <- load_example("aspirin")

test_that("a trial's arms are the cause, with reasons that add up", {
  result <- quietly(predict_direction(~ pill + `heart attack`, data = aspirin))
  expect_identical(result$verdict, "x->y")
  expect_equal(sum(tidy(result)$log_odds), stats::qlogis(result$probability))
  expect_gt(glance(result)$record_total, 0)
  expect_output(print(result), "model-labelled")
  mirrored <- quietly(predict_direction(t(table(aspirin))))
  expect_equal(mirrored$probability, 1 - result$probability)
  withr::local_pdf(NULL)
  expect_identical(plot(result), result)
})

test_that("an ordered factor declares its order, and a plain one does not", {
  counts <- rbind(c(300, 120, 40, 10), c(100, 70, 45, 15))
  cells <- as.data.frame(as.table(counts))
  plain <- quietly(predict_direction(Freq ~ Var1 + Var2, data = cells))
  cells$Var2 <- as.ordered(cells$Var2)
  ordered <- quietly(predict_direction(Freq ~ Var1 + Var2, data = cells))
  expect_false("piled" %in% plain$reasons$cue)
  expect_true("piled" %in% ordered$reasons$cue)
  expect_equal(quietly(predict_direction(counts, ordered = "y"))$probability, ordered$probability)
})

test_that("a predictor of one's own survives saving, and reaches a scan", {
  withr::local_seed(1)
  path <- withr::local_tempfile()
  saveRDS(fit_predictor(generate_pairs(count = 25, levels = c(3, 3), n = 300)), path)
  mine <- readRDS(path)
  result <- quietly(predict_direction(table(aspirin), predictor = mine))
  expect_identical(result$track_record$fitted_on, "your labelled pairs")
  expect_equal(quietly(scan(aspirin, predictor = mine))$prediction, result$probability)
  expect_setequal(tidy(mine)$kind, "categorical")
})

test_that("a measurement is recognised, and a note says so", {
  result <- quietly(predict_direction(~ Species + Sepal.Width, data = iris))
  expect_identical(c(result$table$numeric, result$verdict), c("y", "x->y"))
  expect_match(result$notes[1L], "looks like a measurement")
  expect_error(predict_direction(~ mag + depth, data = within(quakes, mag <- lat)), "both numeric")
})

test_that("names count only on request, in a pair and in a scan", {
  rows <- data.frame(died = c(0, 0, 1, 1), sex = c(0, 1, 0, 1), n = c(300, 100, 100, 300))
  plain <- quietly(predict_direction(~ died + sex, rows, weights = "n"))
  named <- quietly(predict_direction(~ died + sex, rows, weights = "n", names = TRUE))
  expect_identical(c(plain$verdict, named$verdict), c("undecided", "y->x"))
  expect_null(plain$probability_names)
  expect_equal(named$probability_counts, 0.5)
  pairs <- quietly(scan_pairs(rows, weights = "n", names = TRUE))
  expect_equal(pairs$prediction_names, named$probability_names)
  methods <- c("names", "predict-names")
  compared <- quietly(compare(~ died + sex, rows, weights = "n", methods = methods))
  expect_identical(compared$direction, c("y->x", "y->x"))
})

test_that("haven's variable labels count as names", {
  rows <- data.frame(q1 = rep(c(0, 0, 1, 1), c(30, 10, 10, 30)))
  rows$q2 <- rep(c(0, 1, 0, 1), c(30, 10, 10, 30))
  attr(rows$q2, "label") <- "Sex of respondent"
  expect_identical(quietly(predict_direction(~ q1 + q2, rows, names = TRUE))$verdict, "y->x")
})
