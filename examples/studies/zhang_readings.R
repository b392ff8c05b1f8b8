#!/usr/bin/env Rscript
# Which reading of Zhang, Zhang and Chai's text gives their rates on the arrhythmia data?
# This uses glmnet and not lss, so that the answer does not rest on our solver.
#
#     zhang_readings.R arrhythmia.csv [SPLITS]
suppressMessages(library(glmnet))

arguments <- commandArgs(trailingOnly = TRUE)
n_splits <- if (length(arguments) == 2) strtoi(arguments[2]) else 100
if (!length(arguments) %in% 1:2 || !isTRUE(n_splits > 1))
    stop("usage: zhang_readings.R arrhythmia.csv [SPLITS, at least 2]")
patients <- read.csv(arguments[1])
y <- patients[["abnormal"]]
if (is.null(y)) stop(arguments[1], " needs the column abnormal")
x <- as.matrix(patients[names(patients) != "abnormal"])

# The size of each column's slope in a logistic regression on that column alone, by Newton's method.
componentwise <- function(x, y, offset = 0) {
    slopes <- numeric(ncol(x))
    for (step in 1:12) {
        mu <- plogis(offset + sweep(x, 2, slopes, "*"))
        slopes <- slopes + colSums(x * (y - mu)) / pmax(colSums(x^2 * mu * (1 - mu)), 1e-12)
    }
    abs(slopes)
}

centred <- function(rows) scale(x[rows, ], scale = FALSE)
with_intercept <- function(rows) componentwise(centred(rows), y[rows], qlogis(mean(y[rows])))
standardise <- function(rows) 1 / pmax(apply(x[rows, ], 2, sd), 1e-3)

# An estimator fits some rows of z, and gives the log odds of all rows, with a column per lambda.
lasso <- function(z, rows) {
    lambdas <- 0.1 * 2^-seq(0, 7, by = 0.5)
    fit <- glmnet(z[rows, ], y[rows], "binomial", standardize = FALSE, lambda = lambdas)
    predict(fit, z, s = lambdas)
}

# Steps of the local linear approximation, from the lasso. The paper's loss is twice glmnet's, and
# so is its lambda. glmnet divides the penalty factors by their mean. A step that separates the
# classes leaves glmnet's empty model, which cross-validation does not choose.
scad <- function(n_steps, a = 3.7) function(z, rows) {
    sapply(0.15 * 2^-seq(0, 2, by = 0.5), function(lambda) {
        slopes <- rep(1, ncol(z))
        for (step in 0:n_steps) {
            fit <- suppressWarnings(glmnet(z[rows, ], y[rows], "binomial", standardize = FALSE,
                                           penalty.factor = slopes, lambda = lambda * mean(slopes)))
            if (fit$jerr != 0) break
            slopes <- pmin(1, pmax(a - abs(fit$beta[, 1]) / (2 * lambda), 0) / (a - 1))
        }
        predict(fit, z)
    })
}

# Each has an estimator, and what multiplies the columns: the inverse of their weights.
READINGS <- list(
    "L1" = c(lasso, function(rows) standardise(rows) / 4),
    "CR with an intercept, as in lss" = c(lasso, with_intercept),
    "CR without one, as printed" = c(lasso, function(rows) componentwise(x[rows, ], y[rows])),
    "The same on centred columns" = c(lasso, function(rows) componentwise(centred(rows), y[rows])),
    "CR with weights that saw the test rows" = c(lasso, function(rows) with_intercept(TRUE)),
    "SCAD, one step from the lasso" = c(scad(1), standardise),
    "SCAD, three steps" = c(scad(3), standardise))

# The test rate at the choice of 3-fold cross-validation, then at each lambda.
rates <- function(seed, estimator, multipliers) {
    set.seed(seed)
    training <- sample(length(y), round(2 * length(y) / 3))
    z <- sweep(x, 2, multipliers(training), "*")
    wrong <- function(rows, test) (estimator(z, rows)[test, ] > 0) != y[test]
    folds <- split(training, rep_len(1:3, length(training)))
    held_out <- sapply(folds, function(fold) colSums(wrong(setdiff(training, fold), fold)))
    rate <- colMeans(wrong(training, -training))
    c(rate[which.min(rowSums(held_out))], rate)
}

cat("| Reading | Cross-validated | The best fixed λ, in hindsight |\n|---|---|---|\n")
for (name in names(READINGS)) {
    splits <- sapply(seq_len(n_splits), rates, READINGS[[name]][[1]], READINGS[[name]][[2]])
    shown <- splits[c(1, 1 + which.min(rowMeans(splits)[-1])), ]
    cells <- sprintf("%.3f ± %.3f", rowMeans(shown), apply(shown, 1, sd) / sqrt(n_splits))
    cat("|", name, "|", cells[1], "|", cells[2], "|\n")
}
