/* What fitting leaves for the model. Everything is in terms of amplitudes, counted over the whole
 * design, so it needs neither the rows nor the terms' constraints. */
#ifndef LSS_CORE_RESULT_H
#define LSS_CORE_RESULT_H

#include "core/base/json.h"
#include "core/numeric/sparse.h"

typedef struct lss_term_result {
    double df;
    size_t n_lambdas; /**< One per quadratic penalty, then one for a lasso-type penalty. */
    double *lambdas;
    double alpha;  /**< Or NAN. */
    bool selected; /**< The data chose its structure, so plain p-values would mislead. */
    double statistic, test_df, p_value; /**< Of the test that the term is 0; or NAN. */
} lss_term_result;

/** The covariance of the amplitudes. What is not listed is 0. */
typedef struct lss_covariance {
    bool known;
    size_t count;
    size_t *columns; /**< The amplitudes of the dense part, in rising order. */
    double *matrix;  /**< count x count. */
    lss_sparse rest; /**< The entries that involve a sparse term; each pair once. */
} lss_covariance;

/** Named columns of numbers, with one row per point of a path or per draw. */
typedef struct lss_series {
    size_t n_rows, n_columns;
    const char **names;
    double *values; /**< Row after row; NAN where there is none. */
} lss_series;

typedef struct lss_path {
    /** Such as lambda.mu, lambda.sigma, criterion, loglik, df, converged and chosen. */
    lss_series points;
    lss_sparse amplitudes; /**< Amplitude x point, without the sparse terms. */
} lss_path;

typedef enum lss_draws_kind {
    LSS_DRAWS_NONE,
    LSS_DRAWS_POSTERIOR,
    LSS_DRAWS_BOOTSTRAP
} lss_draws_kind;

typedef struct lss_draws {
    lss_draws_kind kind;
    lss_series extras;  /**< Such as chain, loglik and the lambdas; n_rows counts the draws. */
    double *amplitudes; /**< Draw after draw. */
} lss_draws;

typedef struct lss_result {
    lss_arena arena;
    const char *optimizer, *criterion;
    double criterion_value; /**< NAN where nothing was tuned. */
    double n, loglik, df;
    size_t n_dropped, iterations;
    double dispersion; /**< Of a quasi-likelihood, already in the covariance; otherwise NAN. */
    bool converged;
    double *amplitudes;
    bool *aliased;          /**< Per amplitude: dropped, because other columns say the same. */
    lss_term_result *terms; /**< One per term. */
    lss_covariance covariance;
    lss_path path;
    lss_draws draws;
    /** An engine's own findings, or NULL; owned. Each member is a section of the summary: an
     *  object whose members are numbers, texts, or tables as arrays of flat objects. */
    cJSON *details;
} lss_result;

void lss_result_free(lss_result *result);

/** Adds a section to the details. A failure shows in the writer. */
cJSON *lss_result_add_section(lss_result *result, lss_json_writer *out, const char *name);

#endif
