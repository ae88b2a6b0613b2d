test_that("a scan's rows are those of infer_direction, and unusable columns are listed", {
  cars <- data.frame(mtcars[c("cyl", "gear", "am", "disp")], one = 1, row.names = NULL)
  cars$nested <- as.list(cars$am)
  cars$gear[1:3] <- NA
  found <- quietly(scan(cars))
  expect_named(attr(found, "left_out"), c("disp", "one", "nested"))
  expect_identical(nrow(found), 3L)
  for (i in 1:3) {
    one <- quietly(infer_direction(found$x[i], found$y[i], data = cars))
    expect_equal(found$pvalue_yx[i], one$yx$p.value)
    expect_identical(found$n_dropped[i], one$n_dropped)
  }
  expect_equal(found$pvalue_adjusted, p.adjust(found$pvalue_independence, "BH"))
})

test_that("a table is scanned with its frequencies, and a report is written", {
  path <- withr::local_tempfile(fileext = ".html")
  found <- quietly(scan(Titanic, target = "Survived", posterior = TRUE, report = path))
  expect_identical(found$n, rep(2201, 3))
  expected <- direction_posterior(margin.table(Titanic, c("Sex", "Survived")))$probability
  expect_equal(found$probability[2L], expected)
  expect_match(paste(readLines(path), collapse = ""), "Survived")
})

test_that("calls meant for base::scan still reach it", {
  path <- withr::local_tempfile(lines = "1 2 3")
  expect_identical(scan(path, quiet = TRUE), c(1, 2, 3))
  expect_identical(scan(text = "a,b", what = "", sep = ",", quiet = TRUE), c("a", "b"))
  expect_identical(scan(path, "", n = 1, quiet = TRUE), "1")
})

test_that("the tables of parts add up to that of the whole", {
  count <- function(rows) count_table(~ cyl + carb, data = mtcars[rows, ])
  expect_equal((count(1:5) + count(6:32))$counts, count(1:32)$counts)
  rated <- data.frame(x = factor(c("lo", "mid", "mid", "hi"), c("lo", "mid", "hi")), y = 1:2)
  total <- count_table(~ x + y, data = rated[1:2, ]) + count_table(~ x + y, data = rated[3:4, ])
  expect_identical(total$x_levels, c("lo", "mid", "hi"))
})
