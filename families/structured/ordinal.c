/* The cumulative logit: P(Y <= j) = F(c_j - mu), with F the logistic distribution function.
 *
 * The first cut point is 0, which leaves the intercept to mu, and c_j = c_(j-1) + gap_j. Parameter
 * j is gap_j, the positive width of category j, so the cut points are in order whatever the
 * predictors are. With a = c_y - mu and b = c_(y-1) - mu, no probability is a difference:
 *
 *     P(Y = y) = F(a) - F(b) = F(a) F(-b) (1 - exp(-gap_y)). */
#include "core/numeric/special.h"
#include "families/structured/structured.h"

#include <math.h>

enum { MU, GAP };

static const lss_parameter parameters[] = {{"mu", "identity", -INFINITY, INFINITY, NULL, NULL},
                                           {"gap.LEVEL", "log", 0, INFINITY, NULL, NULL}};

static void specialise(lss_shape *shape)
{
    shape->add(shape, &parameters[MU]);
    for (size_t j = 1; j + 1 < shape->count; j++)
        lss_shape_add(shape, parameters[GAP], "gap.%s", shape->names[j]);
}

/* A category on the latent scale. The first and the last have no end on one side. */
typedef struct {
    size_t y;
    double b, a, gap;
} category;

static category next_category(const lss_rows *rows, size_t i, category c)
{
    const double gap = c.y + 1 < rows->n_parameters ? rows->theta[c.y + 1][i] : INFINITY;
    return (category){c.y + 1, c.a, c.a + gap, gap};
}

static category find_category(const lss_rows *rows, size_t i, size_t y)
{
    category c = {0, -INFINITY, -rows->theta[MU][i], INFINITY};
    while (c.y < y)
        c = next_category(rows, i, c);
    return c;
}

static double logistic(double x)
{
    return 1 / (1 + exp(-x));
}

static double log_logistic(double x)
{
    return fmin(x, 0) - log1p(exp(-fabs(x)));
}

static double logistic_density(double x)
{
    const double tail = exp(-fabs(x));
    return tail / ((1 + tail) * (1 + tail));
}

static double log_probability(category c)
{
    return log_logistic(c.a) + log_logistic(-c.b) + (isinf(c.gap) ? 0 : lss_log1m_exp(-c.gap));
}

/* The derivative in parameter k of the cut point below category y, less mu. */
static double slope(size_t k, size_t y)
{
    return k == MU ? -1 : k < y;
}

/* Minus the second derivative of log(1 - exp(-gap)). */
static double bend_of_gap(double gap)
{
    return -1 / (expm1(gap) * expm1(-gap));
}

static void log_density(const lss_rows *rows, double *out)
{
    for (size_t i = 0; i < rows->count; i++)
        out[i] = log_probability(find_category(rows, i, (size_t)rows->y[i]));
}

static void derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const category c = find_category(rows, i, (size_t)rows->y[i]);
        const double above = logistic(-c.a), below = logistic(c.b);
        const double f_a = above * (1 - above), f_b = below * (1 - below);
        out->log_density[i] = log_probability(c);
        for (size_t k = 0; k < rows->n_parameters; k++) {
            const double a_k = slope(k, c.y + 1), b_k = slope(k, c.y);
            out->score[k][i] = above * a_k - below * b_k;
            for (size_t l = 0; out->hessian && l <= k; l++)
                out->hessian[lss_pair(k, l)][i] =
                    -f_a * a_k * slope(l, c.y + 1) - f_b * b_k * slope(l, c.y);
        }
        if (isinf(c.gap))
            continue;
        out->score[c.y][i] += 1 / expm1(c.gap);
        if (out->hessian)
            out->hessian[lss_pair(c.y, c.y)][i] -= bend_of_gap(c.gap);
    }
}

static void information(const lss_rows *rows, size_t k, double *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        category c = find_category(rows, i, k);
        /* Parameter k moves no earlier category. Its own it widens, and the others it shifts. */
        double below = logistic(c.b), other_bend = bend_of_gap(c.gap);
        for (out[i] = 0; c.y <= rows->n_parameters; c = next_category(rows, i, c)) {
            const double up_to = logistic(c.a), f_a = logistic_density(c.a);
            out[i] += (up_to - below) * (f_a + other_bend);
            below = up_to;
            other_bend = f_a;
        }
    }
}

static void log_cdf(const lss_rows *rows, double *lower, double *upper)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double a = find_category(rows, i, (size_t)rows->y[i]).a;
        lower[i] = log_logistic(a);
        upper[i] = log_logistic(-a);
    }
}

/* The cumulative logits of the sample, with half a row more in each category. */
static void start(const lss_rows *rows, const double *weights, double *theta)
{
    const size_t last = rows->n_parameters;
    double before = 0;
    for (size_t j = 0; j < last; j++) {
        const double up_to = lss_weight_of_categories(rows, weights, 0, j) + (double)(j + 1) / 2;
        const double rest =
            lss_weight_of_categories(rows, weights, j + 1, last) + (double)(last - j) / 2;
        const double cut = log(up_to / rest);
        theta[j] = j == MU ? -cut : cut - before;
        before = cut;
    }
}

const lss_family lss_family_ordinal = {
    LSS_FAMILY_HEADER,
    .name = "ordinal",
    .description = "Ordered categories: the cumulative logit",
    .n_parameters = 2,
    .parameters = parameters,
    .lower = 0,
    .upper = 2,
    .flags = LSS_DISCRETE | LSS_CATEGORIES,
    .log_density = log_density,
    .derivatives = derivatives,
    .information = information,
    .log_cdf = log_cdf,
    .start = start,
    .specialise = specialise,
};
