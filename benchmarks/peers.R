# The peers that Debian has: Rscript peers.R JOB THREADS TABLE [PATH]
# Prints the seconds that the peer's own work took, without R's start or reading the table.

arguments <- commandArgs(trailingOnly = TRUE)
threads <- as.integer(arguments[2])
table_file <- arguments[3]

timed <- function(work) {
  cat(system.time(work)[["elapsed"]], "\n")
  invisible(work)
}

read_table <- function() {
  if (endsWith(table_file, ".gz")) {
    read.csv(table_file)
  } else {
    data.table::fread(table_file, data.table = FALSE)
  }
}

splines <- function(columns, response = NULL) {
  reformulate(sprintf("s(%s, bs = 'ps', k = 20)", columns), response)
}

# Times glmnet along the values of lambda in lss's path. Then prints the largest relative excess of
# lss's objective over glmnet's, both evaluated here. glmnet's lambda is lss's divided by n.
race_glmnet <- function(x, y, family, loss, offset = NULL) {
  path <- read.csv(arguments[4], check.names = FALSE)
  lambda <- path[["lambda.mu"]]
  loadNamespace("glmnet")
  fit <- timed(glmnet::glmnet(x, y, family, offset = offset, lambda = lambda / nrow(x)))

  deviation <- sqrt(Matrix::colMeans(x^2) - Matrix::colMeans(x)^2)
  objective <- function(beta, lambda) {
    eta <- beta[1] + as.vector(x %*% beta[-1]) + if (is.null(offset)) 0 else offset
    sum(loss(eta)) + lambda * sum(deviation * abs(beta[-1]))
  }
  ours <- as.matrix(path[paste0("mu.", c("(Intercept)", colnames(x)))])
  theirs <- as.matrix(coef(fit))
  excess <- sapply(seq_len(ncol(theirs)), function(i) {
    objective(ours[i, ], lambda[i]) / objective(theirs[, i], lambda[i]) - 1
  })
  cat(max(excess), "\n")
}

# The dummies of a factor, without its first level, under the names that lss gives them.
dummies <- function(values, name) {
  values <- factor(values, sort(unique(values), method = "radix"))
  x <- Matrix::t(Matrix::fac2sparse(values))[, -1, drop = FALSE]
  colnames(x) <- sprintf("%s[%s]", name, colnames(x))
  x
}

jobs <- list(
  gam = function() {
    library(mgcv, quietly = TRUE)
    data <- read_table()
    formulas <- list(splines(paste0("x", 1:4), "y"), splines(paste0("x", 1:2)))
    timed(gam(formulas, family = gaulss(), data = data, optimizer = "efs"))
  },
  bam = function() {
    library(mgcv, quietly = TRUE)
    data <- read_table()
    timed(bam(splines(paste0("x", 1:4), "y"), data = data, discrete = TRUE, nthreads = threads))
  },
  fread = function() {
    loadNamespace("data.table")
    timed(data.table::fread(table_file, nThread = threads))
  },
  wide = function() {
    data <- read_table()
    race_glmnet(as.matrix(data[-1]), data$y, "binomial",
                function(eta) log1p(exp(eta)) - data$y * eta)
  },
  tariff = function() {
    data <- read_table()
    data[["pmin(VehAge, 20)"]] <- pmin(data$VehAge, 20)
    factors <- c("VehPower", "pmin(VehAge, 20)", "DrivAge", "VehBrand", "VehGas", "Area", "Region")
    x <- cbind(do.call(cbind, Map(dummies, data[factors], factors)),
               "log(BonusMalus)" = log(data$BonusMalus))
    race_glmnet(x, data$ClaimNb, "poisson", function(eta) exp(eta) - data$ClaimNb * eta,
                offset = log(data$Exposure))
  }
)

invisible(jobs[[arguments[1]]]())
