#include "families/discrete/discrete.h"

double lss_log_factorial(double y)
{
    enum { N_TABULATED = 32 };
    static const double table[N_TABULATED] = {0,
                                              0,
                                              0.6931471805599453,
                                              1.791759469228055,
                                              3.1780538303479458,
                                              4.787491742782046,
                                              6.579251212010101,
                                              8.525161361065415,
                                              10.60460290274525,
                                              12.801827480081469,
                                              15.104412573075516,
                                              17.502307845873887,
                                              19.987214495661885,
                                              22.552163853123425,
                                              25.19122118273868,
                                              27.89927138384089,
                                              30.671860106080672,
                                              33.50507345013689,
                                              36.39544520803305,
                                              39.339884187199495,
                                              42.335616460753485,
                                              45.38013889847691,
                                              48.47118135183523,
                                              51.60667556776438,
                                              54.78472939811232,
                                              58.00360522298052,
                                              61.261701761002,
                                              64.55753862700634,
                                              67.88974313718154,
                                              71.25703896716801,
                                              74.65823634883016,
                                              78.0922235533153};
    return y >= 0 && y < N_TABULATED ? table[(size_t)y] : lss_lgamma(y + 1);
}

static lss_taylor rising_by_product(int y, double s)
{
    double product = 1, first = 0, second = 0;
    for (int j = 1; j < y; j++) {
        const double factor = 1 + j * s, slope = j / factor;
        product *= factor;
        first += slope;
        second -= slope * slope;
    }
    return (lss_taylor){y > 1 ? log(product) : 0, first, second};
}

lss_taylor lss_stirling_change(double y, double s)
{
    const double k = 1 / s, r = 1 / (1 + y * s);
    /* Here the error is 1 / (12 x), and the general form would cancel its derivatives away. */
    if (k > 1e4)
        return (lss_taylor){s * (r - 1) / 12, (r * r - 1) / 12, -y * r * r * r / 6};
    const lss_taylor after = lss_stirling_error(k + y), before = lss_stirling_error(k);
    const double first = after.first - before.first, second = after.second - before.second;
    return (lss_taylor){after.value - before.value, -k * k * first,
                        k * k * (k * k * second + 2 * k * first)};
}

lss_taylor lss_log_rising(double y, double s)
{
    if (y <= 1 || (y <= 24 && s < 1e10))
        return rising_by_product((int)y, s);
    const double x = y * s, slope = y / (1 + x);
    const lss_taylor logrel = lss_logrel(x), change = lss_stirling_change(y, s);
    return (lss_taylor){
        y * (logrel.value - 1) + (y - 0.5) * x * logrel.value + change.value,
        y * y * logrel.first + (y - 0.5) * slope + change.first,
        y * y * y * logrel.second - (y - 0.5) * slope * slope + change.second,
    };
}

void lss_overdispersed_moments(const lss_rows *rows, double *mean, double *variance)
{
    for (size_t i = 0; i < rows->count; i++) {
        mean[i] = rows->theta[MU][i];
        variance[i] = mean[i] * (1 + rows->theta[SIGMA][i] * mean[i]);
    }
}

void lss_start_at_mean(const lss_rows *rows, const double *weights, double *theta)
{
    double total = 0, weight = 0;
    for (size_t i = 0; i < rows->count; i++) {
        total += weights[i] * rows->y[i];
        weight += weights[i];
    }
    theta[MU] = total > 0 ? total / weight : 0.5 / (weight + 1);
}

/* Without overdispersion, sigma starts where it adds a tenth to the variance. */
void lss_start_overdispersed(const lss_rows *rows, const double *weights, double *theta)
{
    lss_start_at_mean(rows, weights, theta);
    const double mean = theta[MU], sd = lss_sample_of(rows, weights, NULL).sd;
    theta[SIGMA] = fmin(fmax((sd * sd - mean) / (mean * mean), 0.1 / (1 + mean)), 10);
}

void lss_start_at_share(const lss_rows *rows, const double *weights, double *theta)
{
    double successes = 0, trials = 0;
    for (size_t i = 0; i < rows->count; i++) {
        successes += weights[i] * rows->y[i];
        trials += weights[i] * rows->trials[i];
    }
    theta[MU] =
        successes > 0 && successes < trials ? successes / trials : (successes + 0.5) / (trials + 1);
}

double lss_draw_from(const lss_family *family, double mu, double sigma, lss_generator *generator)
{
    const double *const theta[] = {&mu, &sigma};
    const lss_rows row = {.count = 1, .theta = theta, .n_parameters = 2, .state = family->state};
    double y;
    family->draw(&row, generator, &y);
    return y;
}
