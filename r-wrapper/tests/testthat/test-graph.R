chain <- withr::with_seed(1, {
  a <- sample(0:2, 4000, TRUE, c(0.6, 0.3, 0.1))
  b <- (a + sample(0:2, 4000, TRUE, c(0.7, 0.2, 0.1))) %% 3
  data.frame(c = (b + sample(0:2, 4000, TRUE, c(0.8, 0.15, 0.05))) %% 3, b, a)
})
truth <- cbind(cause = c("a", "b"), effect = c("b", "c"))

test_that("a chain is learned, printed, converted and plotted", {
  graph <- quietly(learn_graph(chain, n_bootstrap = 3))
  expect_identical(graph$edges, truth)
  expect_identical(as.data.frame(graph)$bootstrap_presence, c(1, 1))
  expect_output(print(graph), "a +->  b")
  expect_match(to_dot(graph), "n0 -> n1;", fixed = TRUE)
  withr::local_pdf(NULL)
  expect_identical(plot(graph), graph)
})

test_that("arc lists as bnlearn writes them, and adjacency matrices, are oriented", {
  arcs <- cbind(from = c("b", "a", "c", "b"), to = c("a", "b", "b", "c"))
  adjacency <- matrix(c(0, 1, 0, 1, 0, 1, 0, 1, 0), 3L, dimnames = list(NULL, c("a", "b", "c")))
  network <- structure(list(arcs = arcs), class = "bn")
  for (graph in list(arcs, as.list(as.data.frame(arcs)), network, adjacency)) {
    expect_identical(quietly(orient(graph, chain))$edges, truth)
  }
  expect_identical(unname(quietly(orient(arcs[-2L, ], chain))$edges[1L, ]), c("b", "a"))
})

test_that("a graph without edges works too", {
  graph <- quietly(learn_graph(expand.grid(a = 1:2, b = 1:3, c = c("x", "x", "y", "y"))))
  expect_identical(dim(graph$edges), c(0L, 2L))
  expect_false(grepl("->", to_dot(graph), fixed = TRUE))
  withr::local_pdf(NULL)
  expect_identical(plot(graph), graph)
})
