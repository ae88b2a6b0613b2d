folder <- file.path(repository, "shared_fixtures")
files <- setdiff(dir(folder), "README.md")
lines <- unlist(lapply(file.path(folder, files), readLines, encoding = "UTF-8"))

as_vector <- function(items) unlist(lapply(items, function(item) if (is.null(item)) NA else item))

as_value <- function(value) {
  if (!is.list(value)) {
    return(value)
  }
  if (!is.null(names(value)) || (length(value) && !is.null(names(value[[1L]])))) {
    return(lapply(value, as_value))
  }
  nested <- length(value) && is.list(value[[1L]])
  if (nested) do.call(rbind, lapply(value, as_vector)) else as_vector(value)
}

arguments <- function(given) {
  given <- as_value(given)
  if (!is.null(given$data)) {
    given$data <- list2DF(given$data)
  }
  if (is.null(given$counts)) {
    return(given)
  }
  list(counts = structure(given$counts, dimnames = list(given$x_levels, given$y_levels)))
}

expect_match_at <- function(result, path, expected, tolerance) {
  if (startsWith(path, "has_note.")) {
    has_note <- sub("has_note.", "", path, fixed = TRUE) %in% result$note_kinds
    return(testthat::expect_identical(has_note, expected, label = path))
  }
  found <- result
  for (name in strsplit(path, ".", fixed = TRUE)[[1L]]) {
    stopifnot(name %in% names(found))
    found <- found[[name]]
  }
  if (is.null(expected)) {
    return(testthat::expect_true(is.null(found) || is.na(found), label = path))
  }
  testthat::expect_identical(dim(found), dim(expected), label = path)
  testthat::expect_identical(as.vector(is.na(found)), as.vector(is.na(expected)), label = path)
  same <- if (is.numeric(expected)) {
    abs(found - expected) <= tolerance * ifelse(expected == 0, 1, abs(expected))
  } else {
    found == expected
  }
  testthat::expect_true(all(same, na.rm = TRUE), label = paste(path, toString(found)))
}

refusal <- "uniformchannel_input_error"
finished <- 0L
for (line in lines) {
  case <- jsonlite::fromJSON(line, simplifyVector = FALSE)
  test_that(paste("shared case:", case$id), {
    fields <- setdiff(names(case), c("expect", "error", "tolerance"))
    expect_setequal(fields, c("id", "function", "input", "options"))
    run <- getExportedValue("uniformchannel", case[["function"]])
    given <- c(arguments(case$input), lapply(case$options, as_value))
    if (is.null(case$error)) {
      result <- quietly(do.call(run, given))
      for (path in names(case$expect)) {
        expect_match_at(result, path, as_value(case$expect[[path]]), case$tolerance %||% 1e-9)
      }
    } else {
      expect_error(do.call(run, given), case$error, fixed = TRUE, class = refusal)
    }
    finished <<- finished + 1L
  })
}

test_that("every shared case ran to its end", {
  expect_gt(finished, 0L)
  expect_identical(finished, length(lines))
})
