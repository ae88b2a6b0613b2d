admissions <- as.data.frame(UCBAdmissions)
applicants <- admissions[rep(seq_len(nrow(admissions)), admissions$Freq), 1:3]
held <- function(table) jsonlite::fromJSON(attr(table, "layers"))$strata

test_that("every way to hold a variable fixed counts the same strata", {
  file <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(applicants, file, row.names = FALSE)
  name <- "Dept"
  tables <- list(
    count_table(UCBAdmissions),
    count_table(Freq ~ Admit + Gender | Dept, admissions),
    count_table(Gender ~ Admit | Dept, applicants),
    count_table(UCBAdmissions, ~ Admit + Gender | Dept),
    count_table(applicants, Admit, Gender, given = Dept),
    count_table(applicants, Admit, Gender, given = name),
    count_table(applicants, Admit, Gender, given = ~Dept),
    count_table(applicants$Admit, applicants$Gender, given = applicants$Dept),
    count_table(applicants$Admit, applicants$Gender, given = applicants["Dept"]),
    count_table(counts = count_table(UCBAdmissions))
  )
  for (table in tables) {
    expect_identical(table$given, "Dept")
    expect_equal(held(table)[[3L]], aperm(unname(unclass(UCBAdmissions)), c(3, 1, 2)))
  }
  expect_identical(count_table(~ Admit + Gender | Dept, file)$given, "Dept")
  expect_identical(count_table(~ Admit + Gender, file, given = Dept)$given, "Dept")
  expect_equal(sum(held(tables[[1L]] + tables[[2L]])[[3L]]), 2 * sum(UCBAdmissions))
})

test_that("several variables, expressions and bins make strata", {
  expect_identical(count_table(Titanic)$given, c("Age", "Survived"))
  expect_identical(count_table(~ cyl + gear | am + vs, mtcars)$given, c("am", "vs"))
  expect_identical(count_table(~ cyl + gear, mtcars, given = c(am, vs))$given, c("am", "vs"))
  expect_identical(count_table(~ cyl + gear, mtcars, given = c("am", "vs"))$given, c("am", "vs"))
  expect_identical(with(mtcars, count_table(cyl, gear, given = list(am, vs)))$given, c("am", "vs"))
  heavy <- held(count_table(~ cyl + gear, mtcars, given = wt > 3))[[3L]]
  expect_equal(apply(heavy, 1L, sum), as.vector(table(mtcars$wt > 3)))
  binned <- quietly(count_table(~ cyl + gear | wt, mtcars, bins = list(wt = 2)))
  expect_equal(apply(held(binned)[[3L]], 1L, sum), as.vector(table(cut(mtcars$wt, 2))))
  expect_error(count_table(~ cyl + gear | wt, mtcars), "To hold it fixed, cut it")
  expect_error(count_table(~ cyl + gear | cyl, mtcars), "Hold another column fixed")
  expect_error(count_table(~ cyl + gear | am, mtcars, given = vs), "not both")
  expect_error(count_table(UCBAdmissions, cluster = 1:3), "cannot be combined with `cluster`")
  expect_error(count_table(addmargins(UCBAdmissions, 3L)), "margins")
})

test_that("a number is counted from R, and its table comes back whole", {
  rows <- data.frame(group = gl(3, 40), size = rep(c(1.5, 2, 10, 30.25), 30), z = gl(2, 1, 120))
  rows$day <- as.Date("2020-01-01") + 4 * rows$size
  for (name in c("size", "day")) {
    table <- count_table("group", name, rows, numeric = name, given = z)
    expect_equal(unname(table$counts), matrix(10, 3, 4))
    again <- count_table(table)
    kept <- c("counts", "numeric", "given", "y_levels")
    expect_identical(unclass(again)[kept], unclass(table)[kept])
    expect_identical((table + table)$numeric, "y")
  }
  crossed <- count_table(table(rows$group, rows$size), numeric = "y")
  expect_equal(as.numeric(crossed$y_levels), c(1.5, 2, 10, 30.25))
})

test_that("weights and clusters go by bare names, and come back with the table", {
  rows <- data.frame(a = gl(2, 1, 80), b = gl(2, 2, 80), w = rep(1:2, each = 40), id = gl(20, 4))
  weighted <- count_table(~ a + b, rows, sampling_weights = w)
  expect_equal(weighted$n_effective, 120^2 / 200)
  expect_equal(count_table(rows$a, rows$b, sampling_weights = rows$w / 7)$n_effective, 72)
  copied <- count_table(~ a + b, cbind(rows[rep(1:80, 3), 1:2], id = 1:80), cluster = id)
  expect_equal(copied$n_effective, 79)
  expect_equal(count_table(copied)$n_effective, 79)
  expect_error(copied + copied, "cannot be added")
})

api_data <- function() {
  testthat::skip_if_not_installed("survey")
  found <- new.env()
  utils::data("api", package = "survey", envir = found)
  found
}

test_that("what a design holds and the tests cannot honour is refused", {
  api <- api_data()
  design <- survey::svydesign(~dnum, weights = ~pw, data = api$apiclus1)
  totals <- data.frame(stype = c("E", "H", "M"), Freq = c(4421, 755, 1018))
  phases <- list(~1, ~1)
  refused <- list(
    "replicate weights" = survey::as.svrepdesign(design),
    "post-stratification" = survey::postStratify(design, ~stype, totals),
    "calibration" = survey::calibrate(design, ~stype, c(6194, 755, 1018)),
    "two phases" = survey::twophase(phases, subset = ~ I(api00 > 600), data = api$apiclus1),
    "one stage" = survey::svydesign(~ dnum + snum, fpc = ~ fpc1 + fpc2, data = api$apiclus2)
  )
  for (reason in names(refused)) {
    expect_error(count_table(~ stype + awards, refused[[reason]]), reason)
  }
  expect_identical(count_table(~ awards + yr.rnd | stype, design)$given, "stype")
  expect_equal(count_table(design, stype, awards)$n, 183)
  expect_error(count_table(~ stype + awards, design, cluster = cnum), "Leave out `cluster`")
  expect_error(count_table(~ stype + awards, design, weights = enroll), "Leave out `weights`")
  expect_error(scan_pairs(design, cluster = cnum), "Leave out `cluster`")
  expect_error(scan_pairs(design, weights = enroll), "Leave out `weights`")
  expect_error(learn_graph(design), "A graph cannot allow for a survey's design")
})

test_that("a design's test of independence has the design effect of svychisq", {
  api <- api_data()
  stratified <- survey::svydesign(~1, strata = ~stype, fpc = ~fpc, data = api$apistrat)
  clustered <- survey::svydesign(~dnum, weights = ~pw, fpc = ~fpc, data = api$apiclus1)
  designs <- list(
    stratified, subset(stratified, api00 > 550), clustered, subset(clustered, api00 > 600),
    clustered[api$apiclus1$api00 > 600, , drop = FALSE],
    survey::svydesign(~ dnum + snum, weights = ~pw, data = api$apiclus2)
  )
  for (design in designs) {
    totals <- survey::svytable(~ stype + awards, design)
    expected <- outer(rowSums(totals), colSums(totals)) / sum(totals)
    ratio <- 2 * sum(totals * log(totals / expected)) / sum((totals - expected)^2 / expected)
    theirs <- survey::svychisq(~ stype + awards, design)
    ours <- quietly(infer_direction(design, ~ stype + awards))$independence
    expect_equal(unname(ours$statistic), unname(2 * theirs$statistic * ratio), tolerance = 1e-6)
    found <- quietly(scan_pairs(design, columns = c(stype, awards), predict = FALSE))
    expect_equal(found$statistic_independence, unname(ours$statistic))
    expect_equal(found$pvalue_independence, ours$p.value)
  }
})

test_that("a scan takes a design's columns in every way that a pair does, and agrees with it", {
  rows <- api_data()$apiclus1[c("stype", "awards", "sch.wide", "pw", "dnum")]
  rows$pw <- rows$pw * rep_len(1:3, nrow(rows))
  pair <- quietly(infer_direction(~ stype + awards, rows, sampling_weights = pw, cluster = dnum))
  path <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(rows, path, row.names = FALSE)
  scans <- quietly(list(
    scan(rows, sampling_weights = pw, cluster = dnum),
    scan_pairs(rows, sampling_weights = ~pw, cluster = "dnum"),
    scan_pairs(rows[1:3], sampling_weights = rows$pw, cluster = rows$dnum),
    scan_pairs(path, sampling_weights = "pw", cluster = "dnum")
  ))
  for (found in scans) {
    expect_identical(nrow(found), 3L)
    expect_identical(attr(found, "design"), list(sampling_weights = "pw", cluster = "dnum"))
    expect_equal(found$n_effective[1L], pair$n_effective)
    expect_equal(c(found$pvalue_xy[1L], found$pvalue_yx[1L]), c(pair$xy$p.value, pair$yx$p.value))
  }
  expect_every_method(scans[[1L]])
  expect_error(scan_pairs(rows, cluster = 1:5), "same length")
})

test_that("a design's strata can be held fixed under their own name", {
  design <- survey::svydesign(~1, strata = ~stype, weights = ~pw, data = api_data()$apistrat)
  result <- quietly(infer_direction(~ sch.wide + awards | stype, design))
  expect_identical(result$given, "stype")
  expect_setequal(as.character(result$strata$stype), c("E", "H", "M"))
})
