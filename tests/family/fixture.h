/* A distribution set up from options, with one-row access to all that it computes. */
#ifndef LSS_TESTS_FAMILY_FIXTURE_H
#define LSS_TESTS_FAMILY_FIXTURE_H

#include "api/context.h"
#include "core/family/likelihood.h"
#include "core/numeric/special.h"
#include "tests/support/check.h"

#include <math.h>

enum { MAX_THETA = 4 };

#define COUNT(array) (sizeof(array) / sizeof *(array))

typedef struct fixture {
    lss_context *context;
    lss_arena arena;
    lss_error err;
    lss_distribution distribution;
    lss_likelihood likelihood;
    double theta[MAX_THETA], trials;
} fixture;

/** `options` is such as "family=NO censor=0:". Close the fixture whatever the status. */
lss_status fixture_try(fixture *f, const char *options);
void fixture_open(fixture *f, const char *options, const double theta[MAX_THETA]);
void fixture_close(fixture *f);

/** Leaves the family nothing but its log density. */
void fixture_strip(fixture *f);

double log_density_at(const fixture *f, double y);
lss_tails tails_at(const fixture *f, double y);
lss_tails tails_before(const fixture *f, double y);
double quantile_at(const fixture *f, double p);
double crps_at(const fixture *f, double y);
double draw_from(const fixture *f, lss_generator *generator);
void moments_of(const fixture *f, double *mean, double *variance);

/** Evaluates row 0 of f->likelihood with every derivative, at these predictors or at f->theta. */
double evaluate_at(fixture *f, const double *eta, double y, double upper);
double evaluate(fixture *f, double y, double upper);

#endif
