people <- withr::with_seed(1, data.frame(
  a = sample(c("p", "q", "r"), 600, TRUE), b = sample(c("u", "v"), 600, TRUE),
  c = sample(c("s", "t"), 600, TRUE), region = rep(1:3, each = 200), psu = rep(1:30, each = 20),
  w = sample(c(100, 200, 400), 600, TRUE), size = rep(c(50, 60, 70), each = 200)
))
design_of <- function(ids = ~psu, ..., weights = ~w, rows = people) {
  testthat::skip_if_not_installed("survey")
  survey::svydesign(ids, ..., weights = weights, data = rows)
}
refuses <- function(code, reason) {
  testthat::expect_error(code, reason, class = "uniformchannel_input_error")
}

test_that("estimated totals are never taken for counts", {
  design <- design_of()
  totals <- survey::svytable(~ a + b, design)
  pairwise <- list(
    count_table, infer_direction, uniformity_test, fit_channel, direction_posterior,
    predict_direction, fit_hcr, compare_methods
  )
  for (answer in pairwise) {
    refuses(answer(totals), "estimates.*design")
    refuses(answer(~ a + b, totals), "estimates.*design")
  }
  for (answer in list(scan_pairs, learn_graph, function(data) orient(list(c("a", "b")), data))) {
    refuses(answer(totals), "estimates.*design")
  }
  by_group <- survey::svyby(~b, ~a, design, survey::svytotal)
  for (counts in list(t(totals), unclass(totals), list(totals, totals), by_group)) {
    refuses(count_table(counts = counts), "estimates.*design")
  }
  expect_equal(count_table(xtabs(~ a + b, people))$n, 600)
})

test_that("labelled codes among numbers get a note, as in a file", {
  skip_if_not_installed("haven")
  income <- haven::labelled(replace(1:600 * 10, 1:100, 999998), c("Not asked" = 999998, No = -1))
  rows <- data.frame(people[c("a", "b", "w")], income)
  results <- quietly(list(
    count_table(~ a + income, rows, numeric = "y"), count_table(~ a + income, rows, bins = 3),
    scan_pairs(rows, numeric = "income", predict = FALSE)
  ))
  for (result in results) {
    note <- notes_of(result)[note_kinds_of(result) == "labelled_codes"]
    expect_match(note, 'numbers: 999998 ("Not asked"). ', fixed = TRUE)
  }
  expect_false("labelled_codes" %in% quietly(count_table(~ a + b, rows, weights = w))$note_kinds)
  scale <- haven::labelled(c(NA, rep_len(0:10, 599)), c(Never = 0, Always = 10))
  numbers <- quietly(count_table(people$a, scale, numeric = "y"))
  expect_equal(c(numbers$counts), c(table(people$a, unclass(scale))))
  expect_true("labelled_codes" %in% numbers$note_kinds)
  expect_false("labelled_codes" %in% quietly(count_table(people$a, scale))$note_kinds)
})

test_that("a list of tables holds strata, lined up by their labels", {
  rows <- people[!(people$region == 1 & people$a == "p" | people$region > 1 & people$a == "q"), ]
  expected <- as.data.frame(xtabs(~ a + b + region, rows))
  tables <- lapply(split(rows, rows$region), function(part) xtabs(~ a + b, part))
  tables[[2L]] <- tables[[2L]][, 2:1]
  found <- as.data.frame(count_table(counts = tables))
  expect_equal(found, stats::setNames(expected, c("a", "b", "Z", "Freq")))
  grouped <- by(rows, rows["region"], function(part) xtabs(~ a + b, part))
  expect_equal(as.data.frame(count_table(grouped)), expected)
  expect_equal(count_table(list(diag(2), diag(2) + 1))$n, 8)
  refuses(count_table(list(tables[[1L]], t(tables[[1L]]))), "other way round")
  turned <- with(people, list(table(a, b, dnn = NULL), table(b, a, dnn = NULL)))
  refuses(count_table(turned), "other way round")
  refuses(count_table(list(diag(2), diag(3))), "dimnames")
  refuses(count_table(list(north = diag(2), south = 1:4)), '"south" is not a two-way table')
})

test_that("several data sets are refused as such, and stacked ones get a note", {
  for (class in c("imputationList", "mids", "svyimputationList")) {
    imputed <- structure(list(imputations = list(people, people), call = NULL), class = class)
    refuses(count_table(~ a + b, imputed), "imputed data sets")
    refuses(count_table(imputed, a, b), "imputed data sets")
    refuses(scan_pairs(imputed), "imputed data sets")
    refuses(learn_graph(imputed), "imputed data sets")
  }
  refuses(count_table(~ a + b, list(people, people)), "several data sets")
  stacked <- cbind(.imp = rep(1:2, each = 600), rbind(people, people))
  expect_identical(quietly(count_table(~ a + b, stacked))$note_kinds, "repeated_measures")
  expect_length(grep("imputations", attr(quietly(scan_pairs(stacked)), "notes")), 1L)
  expect_silent(count_table(~ a + b, stacked[1:600, -1L]))
})

test_that("a design may be given by that name, and data under another name are pointed out", {
  design <- design_of()
  expect_identical(count_table(~ a + b, design = design), count_table(~ a + b, design))
  expect_identical(count_table(a, b, design = design), count_table(~ a + b, design))
  refuses(count_table(~ a + b, data = people, design = design), "in place of `data`")
  refuses(infer_direction(~ a + b, frame_of_mine = people), "frame_of_mine.*`data`")
  refuses(scan_pairs(design = design), "design as `data`")
  refuses(scan(design = design), "design as `data`")
})

test_that("an unusable design is refused for its true cause", {
  for (class in c("multiphase", "multiframe", "xdesign")) {
    design <- structure(list(data = people, strata = NULL), class = class)
    refuses(count_table(~ a + b, design), class)
    refuses(scan_pairs(design), class)
  }
  bare <- design_of(people$psu, weights = people$w, rows = NULL)
  refuses(count_table(people$a, people$b, data = bare), "holds no variables")
})

test_that("a grouped design says that its groups were pooled", {
  design <- design_of(strata = ~region)
  design$variables <- dplyr::group_by(design$variables, region)
  expect_message(count_table(~ a + b, design), 'grouped by "region".*subset')
  expect_silent(count_table(~ a + b | region, design))
})

test_that("an NA in a design's index drops that row", {
  index <- replace(people$c == "s", 1:7, NA)
  designs <- list(design_of(), design_of(~1), design_of(strata = ~region, fpc = ~size))
  for (design in designs) {
    found <- quietly(infer_direction(~ a + b, design[index, ]))
    expected <- quietly(infer_direction(~ a + b, design[which(index), ]))
    expect_equal(found$n_dropped, 7)
    expect_equal(found$independence$p.value, expected$independence$p.value)
  }
})

test_that("advice on clusters says how to follow it with a design", {
  design <- design_of()
  refuses(infer_direction(~ a + b, subset(design, psu == 1)), "svydesign.*ids = ~1")
  refuses(infer_direction(~ a + b | psu, design), "svydesign.*ids = ~1")
  refuses(infer_direction(~ a + b | psu, people, cluster = psu), "`cluster`.$")
})

test_that("a lonely cluster is treated as svychisq treats it", {
  rows <- people
  rows$region[rows$psu > 25] <- 4
  rows$psu[rows$psu > 25] <- 26
  rows$b[rows$psu == 26 & rows$a == "p"] <- "u"
  design <- design_of(strata = ~region, rows = rows)
  totals <- survey::svytable(~ a + b, design)
  expected <- outer(rowSums(totals), colSums(totals)) / sum(totals)
  ratio <- 2 * sum(totals * log(totals / expected)) / sum((totals - expected)^2 / expected)
  said <- c(adjust = "whole", certainty = "nothing", remove = "nothing", average = "average")
  for (rule in names(said)) {
    withr::local_options(survey.lonely.psu = rule)
    theirs <- 2 * ratio * unname(survey::svychisq(~ a + b, design)$statistic)
    ours <- quietly(infer_direction(~ a + b, design))
    expect_equal(unname(ours$independence$statistic), theirs, tolerance = 1e-6, info = rule)
    expect_match(ours$notes[ours$note_kinds == "single_unit_strata"], said[[rule]])
    withr::local_options(survey.lonely.psu = "fail")
    expect_equal(quietly(infer_direction(ours$table))$independence, ours$independence)
  }
  withr::local_options(survey.lonely.psu = "other")
  refuses(count_table(~ a + b, design), "survey.lonely.psu")
})

test_that("a scan leaves out a design's own columns unless they are named", {
  scanned <- function(...) quietly(scan_pairs(..., predict = FALSE))
  design <- design_of(strata = ~region, fpc = ~size)
  designs <- list(
    design, subset(design, psu > 2),
    design_of(strata = ~ factor(region), weights = ~ I(w / 2), fpc = ~size),
    design_of(people$psu, strata = people$region, weights = people$w, fpc = people$size)
  )
  for (each in designs) {
    found <- scanned(each)
    expect_setequal(c(found$x, found$y), c("a", "b", "c"))
    expect_match(attr(found, "notes"), '"w".*part of the survey', all = FALSE)
  }
  expect_identical(scanned(design, columns = c(a, region))$y, "region")
  expect_identical(scanned(design, target = region)$x, c("a", "b", "c"))
  expect_identical(scanned(design, pairs = list(c("a", "w")))$y, "w")
  expect_identical(nrow(scanned(design, given = region)), 3L)
})
