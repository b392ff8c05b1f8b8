#include "core/numeric/quadrature.h"

#include <gsl/gsl_integration.h>
#include <math.h>

enum {
    MAX_OUTWARD = 200,
    MAX_PANELS = 300,
    MAX_EMPTY = 6,
    MAX_STALLS = 4,
    MAX_FAILURES = 16,
    MAX_TERMS = 100,
    GROWTH = 3
};

/* A halving fails if it does not reduce the error. Below this relative error that is a stall, due
 * to the function's own rounding. Above it more failures are allowed, and they count only if both
 * halves keep some of the error: rounding is everywhere, but a pole is in one half. */
static const double NOISE = 1e-8;

typedef struct {
    double from, to;
    double value, magnitude, error;
} panel;

/* Over the cell of a whole number k, this parabola has the integral f(k), and it joins its
 * neighbours to third order: so a rule for smooth functions can add up a million terms. */
static double smoothed(double x, void *context)
{
    const lss_integrand *f = context;
    const double k = round(x), u = x - k, centre = f->function(f->context, k);
    const double below = f->function(f->context, k - 1), above = f->function(f->context, k + 1);
    return centre + u * (above - below) / 2 + (u * u / 2 - 1.0 / 24) * (above - 2 * centre + below);
}

static double plain(double x, void *context)
{
    const lss_integrand *f = context;
    return f->function(f->context, x);
}

static panel measure(lss_integrand *f, double from, double to)
{
    panel p = {.from = fmin(from, to), .to = fmax(from, to)};
    if (f->discrete && p.to - p.from <= MAX_TERMS) {
        for (int j = 0; j < p.to - p.from; j++) {
            const double term = f->function(f->context, p.from + 0.5 + j);
            p.value += term;
            p.magnitude += fabs(term);
        }
        return p;
    }
    const gsl_function function = {f->discrete ? smoothed : plain, f};
    double variation;
    gsl_integration_qk21(&function, p.from, p.to, &p.value, &p.error, &p.magnitude, &variation);
    return p;
}

static size_t lay_panels(lss_integrand *f, double from, double to, double scale, panel *panels)
{
    double width = f->discrete ? ceil(fmax(scale, 2)) : scale, magnitude = 0;
    size_t count = 0;
    while (from != to && count < MAX_OUTWARD) {
        const double end = to > from ? fmin(from + width, to) : fmax(from - width, to);
        const panel p = panels[count++] = measure(f, from, end);
        magnitude += p.magnitude;
        if (magnitude == 0 ? count == MAX_EMPTY : !(p.magnitude > f->tolerance * magnitude))
            break;
        width *= GROWTH;
        if (f->monotone && end != to &&
            fabs(f->function(f->context, f->discrete ? floor(end) : end)) * width <
                f->tolerance * magnitude)
            break;
        from = end;
    }
    return count;
}

double lss_integrate_outward(const lss_integrand *integrand, double from, double to, double scale)
{
    lss_integrand f = *integrand;
    panel panels[MAX_PANELS];
    int stalls = 0, failures = 0;
    for (size_t count = lay_panels(&f, from, to, scale, panels);; count++) {
        panel total = {0}, *worst = panels;
        for (size_t j = 0; j < count; j++) {
            total.value += panels[j].value;
            total.magnitude += panels[j].magnitude;
            total.error += panels[j].error;
            if (panels[j].error > worst->error)
                worst = &panels[j];
        }
        if (count == 0 || count == MAX_PANELS || stalls == MAX_STALLS || failures == MAX_FAILURES ||
            !(total.error > f.tolerance * total.magnitude))
            return total.value;
        const double half = (worst->to - worst->from) / 2, error = worst->error;
        const double middle = worst->from + (f.discrete ? floor(half) : half);
        panels[count] = measure(&f, middle, worst->to);
        *worst = measure(&f, worst->from, middle);
        const bool failed = worst->error + panels[count].error > 0.8 * error;
        failures += failed && fmin(worst->error, panels[count].error) > 0.1 * error;
        stalls += failed && total.error < NOISE * total.magnitude;
    }
}
