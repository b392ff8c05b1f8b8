/* A jet is a value with its gradient and Hessian in up to three variables. Arithmetic on jets
 * applies the chain rule, so a formula written with them has exact derivatives. */
#ifndef LSS_CORE_JET_H
#define LSS_CORE_JET_H

#include "core/numeric/special.h"

#include <math.h>
#include <stddef.h>

enum { LSS_JET_VARIABLES = 3, LSS_JET_PAIRS = 6 };

typedef struct lss_jet {
    double value;
    double first[LSS_JET_VARIABLES];
    double second[LSS_JET_PAIRS]; /**< Packed: (0,0), (1,0), (1,1), (2,0), (2,1), (2,2). */
} lss_jet;

/** A function of variable k alone. */
static inline lss_jet lss_jet_of(size_t k, lss_taylor f)
{
    lss_jet out = {.value = f.value};
    out.first[k] = f.first;
    out.second[k * (k + 3) / 2] = f.second;
    return out;
}

static inline lss_jet lss_jet_variable(size_t k, double value)
{
    return lss_jet_of(k, (lss_taylor){value, 1, 0});
}

/** a + weight b. */
static inline lss_jet lss_jet_add_scaled(lss_jet a, double weight, lss_jet b)
{
    a.value += weight * b.value;
    for (size_t k = 0; k < LSS_JET_VARIABLES; k++)
        a.first[k] += weight * b.first[k];
    for (size_t pair = 0; pair < LSS_JET_PAIRS; pair++)
        a.second[pair] += weight * b.second[pair];
    return a;
}

static inline lss_jet lss_jet_add(lss_jet a, lss_jet b)
{
    return lss_jet_add_scaled(a, 1, b);
}

static inline lss_jet lss_jet_sub(lss_jet a, lss_jet b)
{
    return lss_jet_add_scaled(a, -1, b);
}

/** offset + slope x. */
static inline lss_jet lss_jet_affine(double offset, double slope, lss_jet x)
{
    return lss_jet_add_scaled((lss_jet){.value = offset}, slope, x);
}

/** Adds weight (grad a grad b' + grad b grad a') to the Hessian of `sum`. */
static inline void lss_jet_add_cross(lss_jet *sum, double weight, const lss_jet *a,
                                     const lss_jet *b)
{
    for (size_t k = 0, pair = 0; k < LSS_JET_VARIABLES; k++)
        for (size_t l = 0; l <= k; l++, pair++)
            sum->second[pair] +=
                weight * a->first[k] * b->first[l] + weight * a->first[l] * b->first[k];
}

static inline lss_jet lss_jet_mul(lss_jet a, lss_jet b)
{
    lss_jet out = lss_jet_add_scaled(lss_jet_affine(0, b.value, a), a.value, b);
    out.value = a.value * b.value;
    lss_jet_add_cross(&out, 1, &a, &b);
    return out;
}

/** f(x), given f at the value of x. */
static inline lss_jet lss_jet_apply(lss_taylor f, lss_jet x)
{
    lss_jet out = lss_jet_affine(0, f.first, x);
    out.value = f.value;
    lss_jet_add_cross(&out, f.second / 2, &x, &x);
    return out;
}

/** f(a, b), given f as a jet in its first two variables at the values of a and b. */
static inline lss_jet lss_jet_apply2(lss_jet f, lss_jet a, lss_jet b)
{
    lss_jet out = lss_jet_add(lss_jet_apply((lss_taylor){f.value, f.first[0], f.second[0]}, a),
                              lss_jet_apply((lss_taylor){0, f.first[1], f.second[2]}, b));
    lss_jet_add_cross(&out, f.second[1], &a, &b);
    return out;
}

static inline lss_jet lss_jet_square(lss_jet x)
{
    return lss_jet_apply((lss_taylor){x.value * x.value, 2 * x.value, 2}, x);
}

static inline lss_jet lss_jet_inverse(lss_jet x)
{
    const double r = 1 / x.value;
    return lss_jet_apply((lss_taylor){r, -r * r, 2 * r * r * r}, x);
}

static inline lss_jet lss_jet_sqrt(lss_jet x)
{
    const double root = sqrt(x.value);
    return lss_jet_apply((lss_taylor){root, 0.5 / root, -0.25 / (root * x.value)}, x);
}

static inline lss_jet lss_jet_exp(lss_jet x)
{
    const double e = exp(x.value);
    return lss_jet_apply((lss_taylor){e, e, e}, x);
}

static inline lss_jet lss_jet_log(lss_jet x)
{
    const double r = 1 / x.value;
    return lss_jet_apply((lss_taylor){log(x.value), r, -r * r}, x);
}

static inline lss_jet lss_jet_sinh(lss_jet x)
{
    const double s = sinh(x.value);
    return lss_jet_apply((lss_taylor){s, hypot(1, s), s}, x);
}

static inline lss_jet lss_jet_asinh(lss_jet x)
{
    const double r = 1 / hypot(1, x.value);
    return lss_jet_apply((lss_taylor){asinh(x.value), r, -x.value * r * r * r}, x);
}

static inline lss_jet lss_jet_log_cosh(lss_jet x)
{
    const double e = exp(-2 * fabs(x.value)), r = 1 / (1 + e);
    const lss_taylor f = {fabs(x.value) + log((1 + e) / 2), copysign((1 - e) * r, x.value),
                          4 * e * r * r};
    return lss_jet_apply(f, x);
}

#endif
