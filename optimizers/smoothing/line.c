#include "optimizers/smoothing/line.h"

#include <math.h>

/* Criteria that differ by less are tied. */
static const double TIE = 1e-8;

static lss_line_point visit(const lss_line *line, double x)
{
    x = fmin(fmax(x, line->lower), line->upper);
    return (lss_line_point){x, line->f(line->user, x)};
}

lss_line_point lss_line_scan(const lss_line *line, lss_line_point best, double step)
{
    const int n_steps = (int)ceil((line->upper - line->lower) / step);
    for (int i = 0; i <= n_steps; i++) {
        const lss_line_point point = visit(line, line->upper - i * step);
        if (point.f < best.f - TIE)
            best = point;
    }
    return best;
}

lss_line_point lss_line_refine(const lss_line *line, lss_line_point best, double step)
{
    lss_line_point ahead = visit(line, best.x + step), behind = visit(line, best.x - step);
    if (behind.f < ahead.f) {
        const lss_line_point other = ahead;
        ahead = behind;
        behind = other;
        step = -step;
    }
    while (ahead.f < best.f - TIE) {
        behind = best;
        best = ahead;
        ahead = visit(line, best.x + step);
        step *= 2;
    }
    const double a = ahead.x - best.x, b = behind.x - best.x;
    const double rise_a = ahead.f - best.f, rise_b = behind.f - best.f;
    const double shift = (rise_a * b * b - rise_b * a * a) / (2 * (rise_a * b - rise_b * a));
    if (!(fmin(a, b) < shift && shift < fmax(a, b)))
        return best;
    const lss_line_point vertex = visit(line, best.x + shift);
    return vertex.f < best.f ? vertex : best;
}

double lss_line_root(const lss_line *line, double start, double tolerance)
{
    double below = line->lower, above = line->upper;
    lss_line_point now = visit(line, start), last = now;
    for (int i = 0; i < 60 && fabs(now.f) > tolerance && above - below > 1e-9; i++) {
        *(now.f > 0 ? &below : &above) = now.x;
        const double secant = i == 0 ? now.x + copysign(0.25, now.f)
                                     : now.x - now.f * (now.x - last.x) / (now.f - last.f);
        last = now;
        now = visit(line, below < secant && secant < above ? secant : (below + above) / 2);
    }
    return now.x;
}
