#' Run several cause-effect methods on one pair
#'
#' For two categories the methods are `"predict"`, `"ucm"`, `"posterior"`, `"hcr"`, `"hcr-fast"`,
#' `"dc"`, `"cisc"`, `"anm"`, `"entropic"`, `"colp"`, and the controls `"coin"` and
#' `"fewer-levels"`. On request there are also `"anm-cyclic"`, and `"hcr-r"` and `"hcr-r-fast"`,
#' which call the package HCR. Additive noise needs an order of the levels: numbers, an ordered
#' factor, or `order`.
#'
#' With `numeric`, they are `"predict"`, `"ucm"`, `"posterior"`, and `"drcd"` and `"manm"`, which
#' need a number.
#'
#' `compare()` is the same function under its Python name, which testthat and waldo also use.
#'
#' @inheritParams infer_direction
#' @param methods Names, `"all"`, or a named list of names and functions. A function of your own
#'   takes a matrix of counts and returns the scores of x->y and y->x; the larger names the cause.
#'   A third value, named `probability`, is that of x->y.
#' @param method_options Arguments by method, such as `list(hcr = list(score = "aic"))`.
#' @return A data frame with a row for each method: `score_xy`, `score_yx`, which is `better`, the
#'   `direction` it gives when forced (perhaps `"tie"`), its `verdict` when it may abstain, a
#'   `note`, the `error` if it could not run, and its `probability` of x->y if it gives one.
#' @examples
#' compare_methods(~ material + lanes, data = load_example("bridges"))[1:5]
#' @export
compare_methods <- function(x = NULL, y = NULL, data = NULL, counts = NULL, cyclic = NULL, ...,
                            methods = NULL, method_options = NULL) {
  sent <- pair_input(environment(), ...)
  new_frame(call_core("compare", sent, method_input(methods, method_options)), "uc_comparison")
}

#' @rdname compare_methods
#' @export
compare <- compare_methods

#' Fit the hidden compact representation
#'
#' HCR (Cai et al., 2018) in both directions. The larger score names the cause.
#'
#' The arguments `X`, `Y`, `score_type` and `is_anm` of CRAN's package HCR are `x`, `y`, `score`
#' and `anm` here, and its `is_cyclic = TRUE` is `cyclic = "both"`. There is no `max_iteration` or
#' `verbose`: the search runs, silently, until no move helps.
#'
#' @inheritParams infer_direction
#' @param score `"bic"`, `"aic"`, `"aicc"` or `"log"`.
#' @param fast Merge groups, as `HCR.fast` does, in place of moving single rows.
#' @param engine `"native"` works on the counts. `"r"` calls the package HCR.
#' @param anm Fit effect = f(cause) + noise, on ordered levels. The sum wraps around where the
#'   effect is `cyclic`.
#' @return A list with `score_xy`, `score_yx`, `forced`, and the hidden grouping of each cause's
#'   levels as `groups_xy` and `groups_yx`. `anm` says whether the noise was additive, and
#'   `cyclic` in which variables it wrapped around.
#' @examples
#' fit_hcr(~ abdomen + `surgical lesion`, data = load_example("colic"))
#' fit_hcr(~ cyl + gear, data = mtcars, anm = TRUE)
#' @export
fit_hcr <- function(x = NULL, y = NULL, data = NULL, counts = NULL, cyclic = NULL, ...,
                    score = "bic", fast = FALSE, engine = "native", anm = FALSE) {
  if (any(c("X", "Y") %in% ...names())) {
    # Without x and y there is no pair to send, and the core needs only the names to advise.
    call_core("fit_hcr", as.list(stats::setNames(nm = setdiff(...names(), ""))))
  }
  third <- substitute(data)
  if (is_text(third) && third %in% c("bic", "aic", "aicc", "log") && !file.exists(third)) {
    abort('The third argument is `data` here. Write score = "', third, '". See ?fit_hcr.')
  }
  options <- send_options(score = score, fast = fast, engine = engine, anm = anm)
  call_core("fit_hcr", pair_input(environment(), ...), options, hcr_runner())
}

hcr_runner <- function() {
  if (is.null(state$hcr)) {
    peers <- system.file("python/uniformchannel/_methods/peers", package = "uniformchannel")
    script <- file.path(peers, "run_hcr.R")
    state$hcr <- callback(eval(parse(script), baseenv()))
  }
  list(hcr_runner = state$hcr)
}

method_input <- function(methods, method_options) {
  if (is.function(methods)) {
    methods <- list(own = methods)
  }
  sent <- if (!is.null(methods)) lapply(methods, send_method)
  if (!is.null(names(sent)) || !all(vapply(sent, is.character, TRUE))) {
    labels <- if (is.null(names(sent))) character(length(sent)) else names(sent)
    plain <- ifelse(vapply(sent, is.character, TRUE), as.character(methods), "own")
    names(sent) <- make.unique(ifelse(nzchar(labels), labels, plain))
  }
  options <- send_options(method_options = method_options, rng = new_seed())
  c(list(methods = sent), options, hcr_runner())
}

send_method <- function(method) {
  if (!is.function(method)) {
    return(as.character(method))
  }
  tagged("method", `function` = callback(function(table) {
    tryCatch(
      {
        scores <- method(from_core(table)$counts)
        chance <- if (identical(names(scores)[-(1:2)], "probability")) as.double(scores[[3L]])
        scores <- as.double(if (is.null(chance)) scores else scores[1:2])
        stopifnot("A method must return two scores." = length(scores) == 2L)
        list(score_xy = scores[1L], score_yx = scores[2L], probability = chance)
      },
      error = function(error) list(error = conditionMessage(error))
    )
  }))
}

#' @export
as.data.frame.uc_hcr <- function(x, ...) {
  spell <- function(groups) paste(sprintf("{%s}", vapply(groups, toString, "")), collapse = " ")
  data.frame(
    direction = c("x->y", "y->x"), cause = c(x$x, x$y), effect = c(x$y, x$x),
    score = c(x$score_xy, x$score_yx), groups = c(spell(x$groups_xy), spell(x$groups_yx))
  )
}

#' @export
glance.uc_comparison <- function(x, ...) { # nolint: object_name.
  as_tidy(data.frame(
    x = attr(x, "x") %||% "X", y = attr(x, "y") %||% "Y", methods = nrow(x),
    forced_xy = sum(x$direction %in% "x->y"), forced_yx = sum(x$direction %in% "y->x"),
    failed = sum(has_failed(x)), n = attr(x, "n") %||% NA, n_dropped = attr(x, "n_dropped") %||% NA
  ))
}

has_failed <- function(comparison) !comparison$error %in% c("", NA)

#' @export
headline.uc_comparison <- function(x) { # nolint: object_name.
  sprintf('What each method says of x = "%s" and y = "%s".', glance(x)$x, glance(x)$y)
}

#' @export
sentence.uc_comparison <- function(x) { # nolint: object_name.
  names <- glance(x)
  sprintf(
    'Of %d %s, %d would choose "%s" as the cause and %d would choose "%s".',
    nrow(x), ngettext(nrow(x), "method", "methods"), sum(x$direction %in% "x->y"), names$x,
    sum(x$direction %in% "y->x"), names$y
  )
}

#' @export
main_table.uc_comparison <- function(x) { # nolint: object_name.
  columns <- c("method", "score_xy", "score_yx", "better", "direction", "verdict", "note", "error")
  rows <- as.data.frame(x)[intersect(columns, names(x))]
  with_added_columns(Filter(function(column) !all(column %in% c("", NA)), rows), x)
}
