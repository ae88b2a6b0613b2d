# A sample of each kind of result, from `rows.csv`. A release records them, and the tests make them again.
variants <- list(
  number = list(x = ~ a + size, numeric = "size"),
  strata = list(x = ~ a + b, given = "z"),
  survey = list(x = ~ a + b, sampling_weights = "w", cluster = "school", sampling_strata = "region"),
  all_three = list(x = ~ a + size, numeric = "size", given = "z", sampling_weights = "w", cluster = "school")
)
answers <- c("infer_direction", "uniformity_test", "direction_posterior", "predict_direction")

samples_from <- function(rows) {
  set.seed(1)
  predictor <- fit_predictor(generate_pairs(count = 24, levels = c(3, 3), n = 300))
  samples <- list(
    predictor = predictor,
    prediction = predict_direction(~ a + b, data = rows),
    own_prediction = predict_direction(~ a + b, data = rows, predictor = predictor),
    shift_channel = fit_channel(~ a + size, data = rows, numeric = "size"),
    tilt_channel = fit_channel(~ size + a, data = rows, numeric = "size"),
    survey_channel = fit_channel(~ a + b, data = rows, sampling_weights = "w", cluster = "school"),
    scan = scan_pairs(rows[c("a", "b", "z", "size")], numeric = "size"),
    scan_strata = scan_pairs(rows[c("a", "b", "z")], given = "z"),
    comparison = compare_methods(~ a + b, data = rows, methods = c("ucm", "dc")),
    error = tryCatch(infer_direction(~ a + b, data = rows, alpha = 2), error = identity)
  )
  for (variant in names(variants)) {
    for (name in c("count_table", answers)) {
      arguments <- c(variants[[variant]], list(data = rows))
      samples[[paste(name, variant, sep = "_")]] <- do.call(name, arguments)
    }
  }
  samples
}
