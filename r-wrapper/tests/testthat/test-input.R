test_that("every form of input gives the same table", {
  frequencies <- as.data.frame(as.table(bridges))
  path <- tempfile()
  write.csv(bridge_rows, path)
  tables <- list(
    count_table(bridges),
    count_table(counts = xtabs(~ material + lanes, bridge_rows)),
    count_table(count_table(table(bridge_rows))),
    count_table(bridge_rows$material, bridge_rows$lanes),
    count_table(~ material + lanes, bridge_rows),
    count_table(Freq ~ material + lanes, data = frequencies),
    count_table("MATERIAL", "lanes", data = frequencies, weights = "Freq"),
    count_table(~ material + lanes, data = path)
  )
  for (table in tables) {
    expect_equal(table$counts, bridges)
  }
})

test_that("the statistic of independence is base R's", {
  result <- quietly(infer_direction(Freq ~ Sex + Survived, data = as.data.frame(Titanic)))
  expected <- loglin(margin.table(Titanic, c(2, 4)), list(1, 2), print = FALSE)
  expect_equal(unname(result$independence$statistic), expected$lrt)
})

test_that("NA is missing in every type, and the label NA is not", {
  columns <- list(
    c("NA", "b", NA), c(1L, 2L, NA), c(0.5, 2, NaN), c(TRUE, FALSE, NA), addNA(factor(c(1, 2, NA))),
    as.Date(c("2020-01-01", "2020-01-02", NA)), haven::labelled(c(1, 2, haven::tagged_na("a"))),
    haven::labelled_spss(c(1, 2, 9), c(yes = 1, no = 2, refused = 9), na_values = 9)
  )
  for (column in columns) {
    expect_message(table <- count_table(column, c(1, 2, 1)), "Dropped 1 row")
    expect_equal(c(table$n, table$n_dropped, dim(table$counts)), c(2, 1, 2, 2))
  }
  expect_identical(table$x_levels, c("yes", "no"))
  with_na <- table(c("NA", "b", NA), c(1, 2, 1), useNA = "ifany")
  expect_setequal(quietly(count_table(with_na))$x_levels, c("NA", "b"))
})

test_that("a factor's order gives the cycle, unless it is merely sorted", {
  places <- function(y) quietly(count_table(seq_along(y), y, cyclic = "y"))$y_levels
  phases <- c("wax", "full", "wane", "new")
  expect_identical(places(factor(c("new", "wax"), phases)), phases)
  expect_identical(match(c("Apr", "Aug"), places(factor(c("Apr", "Aug")))), c(4L, 8L))
  expect_identical(places(factor(c(2, 3), 1:4)), as.character(1:4))
  expect_identical(places(factor(c(9, 11))), as.character(9:11))
  expect_error(places(factor(phases)), "order = list\\(")
})

test_that("non-ASCII labels survive, in the C locale too", {
  latin <- iconv("caf\u00e9", "UTF-8", "latin1")
  expect_identical(count_table(c(latin, "\u6728"), 1:2)$x_levels, c("caf\u00e9", "\u6728"))
  code <- 'cat(utf8ToInt(uniformchannel::count_table(c("\u00e9", "a"), 1:2)$x_levels[2]))'
  expect_equal(c(in_new_r(code, "LC_ALL=C")), "233")
})

test_that("errors speak R", {
  expect_error(infer_direction(iris$Species, iris$Sepal.Width), 'bins = list\\("Sepal.Width" = 5')
  expect_error(infer_direction(~ material + lane, bridge_rows), 'Did you mean "lanes"')
  expect_error(infer_direction(lanes ~ material, bridge_rows), "frequency ~ x + y", fixed = TRUE)
  expect_error(infer_direction(Titanic), "margin.table")
  expect_error(infer_direction(bridges, alpah = 0.1), "Unknown argument: alpah")
  expect_error(infer_direction(bridges, alpha = NA), class = "uniformchannel_input_error")
  expect_error(infer_direction(matrix(c(1, NA, 2, 3), 2)), "missing count")
  expect_error(infer_direction(character(), character()), "no rows")
  expect_error(fit_channel(bridges, permutations = bridges), "1 to 4 once")
})
