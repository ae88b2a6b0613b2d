# Values that are given to a fitted channel are read as its data were.
cause_values <- function(channel, newdata) {
  if (is_vector(newdata)) {
    return(newdata)
  }
  if (is.matrix(newdata)) {
    newdata <- as.data.frame(newdata)
  }
  if (!channel$cause %in% names(newdata)) {
    abort("`newdata` has no column \"", channel$cause, "\". Add it, or give a vector.")
  }
  newdata[[channel$cause]]
}

cause_rows <- function(channel, newdata) {
  spelt <- as_levels(cause_values(channel, newdata), channel$cause_levels)
  unknown <- setdiff(spelt, c(channel$cause_levels, NA))
  if (length(unknown)) {
    abort(
      "\"", unknown[1L], "\" is not a level of \"", channel$cause, "\" in this channel. ",
      "Its levels are ", toString(dQuote(channel$cause_levels, FALSE), width = 200L), "."
    )
  }
  match(replace(spelt, is.na(spelt), "(missing)"), channel$cause_levels)
}

# Spells each value as the level that it stands for, or else in its own way.
as_levels <- function(values, levels) {
  values <- readable(if (inherits(values, "POSIXlt")) as.POSIXct(values) else values)
  if (inherits(values, "haven_labelled")) {
    values <- haven::as_factor(values)
  } else if (inherits(values, "integer64")) {
    values <- as.character(values)
  }
  keys <- as.vector(unclass(values))
  first <- !duplicated(keys) & !is.na(keys)
  distinct <- values[first]
  is_time <- inherits(values, "POSIXct")
  spelt <- as_utf8(if (is_time) format(distinct, digits = 6L) else as.character(distinct))
  equal <- equal_levels(distinct, levels)
  other <- !is.na(equal) & (is_time | !spelt %in% levels)
  spelt[other] <- levels[equal[other]]
  spelt[match(keys, keys[first])]
}

# Numbers and times match by value, since R and Python spell them differently.
equal_levels <- function(values, levels) {
  if (inherits(values, c("Date", "POSIXct"))) {
    return(equal_times(values, levels))
  }
  if (!is.numeric(values) && !identical(class(values), "difftime")) {
    return(rep(NA_integer_, length(values)))
  }
  match(unclass(values), suppressWarnings(as.numeric(levels)))
}

# A level spells a time as "2020-01-31 12:00:00.000000", or its start, and may end in "+01:00".
equal_times <- function(values, levels) {
  clock <- substr(paste(levels, "00:00:00"), 1L, 26L)
  seconds <- as.double(as.POSIXct(clock, "UTC", format = "%Y-%m-%d %H:%M:%OS"))
  zoned <- grepl(":.*[+-][0-9]{2}:[0-9]{2}$", levels)
  if (any(zoned) && inherits(values, "POSIXct")) {
    offset <- substring(levels[zoned], nchar(levels[zoned]) - 5L)
    minutes <- 60 * as.numeric(substr(offset, 2L, 3L)) + as.numeric(substr(offset, 5L, 6L))
    seconds[zoned] <- seconds[zoned] - ifelse(startsWith(offset, "-"), -60, 60) * minutes
    return(match(round(1e6 * as.double(values)), round(1e6 * seconds)))
  }
  match(round(1e6 * clock_seconds(values)), round(1e6 * replace(seconds, zoned, NA)))
}

# Sends values of a number, of which none may be missing. The core turns times into days.
send_numbers <- function(values, channel) {
  if (isS4(values) && !is.null(channel$data[["time"]])) {
    abort("A ", class(values)[1L], " is not read as a time. Give a difftime, a Date or a POSIXct.")
  }
  if (is.numeric(values)) {
    return(send_doubles(plain_numbers(values)))
  }
  if (!inherits(values, c("difftime", "Date", "POSIXt"))) {
    return(send_labels(as.character(values)))
  }
  kind <- if (inherits(values, "Date")) "dates" else "instants"
  if (inherits(values, "difftime")) {
    kind <- "durations"
  }
  seconds <- switch(kind,
    dates = 86400 * floor(unclass(values)),
    durations = in_seconds(values),
    instants = as.double(as.POSIXct(values))
  )
  if (any(abs(seconds) >= longest_time)) send_labels(format(values)) else send_times(kind, seconds)
}

# Sends one value of a variable, which has no `levels` if it is a number.
send_value <- function(value, levels, channel) {
  if (length(value) != 1L || !is_vector(value)) {
    abort("Give one level at a time, not ", deparse1(value), ".")
  }
  if (is.na(readable(value))) {
    abort("Give one level at a time, not a missing value (", format(value), ").")
  }
  if (is.null(levels)) {
    return(send_numbers(value, channel))
  }
  level <- as_levels(value, levels)
  # One number has several spellings, also as text: R writes 100000 as 1e+05.
  as_number <- function(text) suppressWarnings(as.numeric(text))
  equal <- levels[which(as_number(levels) == as_number(level))]
  if (length(equal) == 1L) equal else level
}
