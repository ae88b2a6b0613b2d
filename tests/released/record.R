# Record the installed release in a folder: its interface, and saved results.
library(uniformchannel, warn.conflicts = FALSE)
folder <- commandArgs(trailingOnly = TRUE)[[1L]]

lines <- lapply(sort(getNamespaceExports("uniformchannel")), function(name) {
  arguments <- setdiff(names(formals(getExportedValue("uniformchannel", name))), "...")
  c(paste("export", name), sprintf("argument %s %s", name, arguments))
})
writeLines(unlist(lines), file.path(folder, "interface-r.txt"))

set.seed(1)
table <- count_table(~ material + lanes, data = load_example("bridges"))
samples <- new.env()
sys.source(file.path(dirname(folder), "samples.R"), samples)
rows <- utils::read.csv(file.path(dirname(folder), "rows.csv"))
saveRDS(samples$samples_from(rows), file.path(folder, "more.rds"))
saveRDS(list(
  direction = infer_direction(counts = table),
  test = uniformity_test(counts = table),
  channel = fit_channel(counts = table),
  posterior = direction_posterior(counts = table),
  table = table,
  hcr = fit_hcr(counts = table),
  graph = learn_graph(Titanic),
  study = study(generate_pairs(count = 4), methods = c("ucm", "dc"))
), file.path(folder, "results.rds"))
