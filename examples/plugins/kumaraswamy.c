/* The least that a family needs: its parameters, its support and its log density.
 * Kumaraswamy's distribution of a proportion: f(y) = a b y^(a - 1) (1 - y^a)^(b - 1). */
#include <lss/family.h>
#include <math.h>

static void log_density(const lss_rows *rows, double *out)
{
    const double *a = rows->theta[0], *b = rows->theta[1];
    for (size_t i = 0; i < rows->count; i++) {
        const double log_y = log(rows->y[i]);
        out[i] = log(a[i] * b[i]) + (a[i] - 1) * log_y + (b[i] - 1) * log(-expm1(a[i] * log_y));
    }
}

static const lss_parameter parameters[] = {
    {.name = "a", .link = "log", .lower = 0, .upper = INFINITY},
    {.name = "b", .link = "log", .lower = 0, .upper = INFINITY},
};

static const lss_family kumaraswamy = {
    LSS_FAMILY_HEADER,
    .name = "kumaraswamy",
    .n_parameters = 2,
    .parameters = parameters,
    .lower = 0,
    .upper = 1,
    .log_density = log_density,
};

const lss_family *const *lss_plugin_families(void)
{
    static const lss_family *const families[] = {&kumaraswamy, NULL};
    return families;
}
