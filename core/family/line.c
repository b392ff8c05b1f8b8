#include "core/family/line.h"

#include <float.h>
#include <math.h>

enum { MAX_RESIZES = 60, MAX_CLIMBS = 200 };

/* Relative to an end of the support. */
static const double LAST_STRETCH = 0x1p-36;

double lss_line_place(const lss_law *law, double y)
{
    if (lss_law_is_discrete(law))
        return y;
    if (y <= law->lower || y >= law->upper)
        return y <= law->lower ? -INFINITY : INFINITY;
    if (!isfinite(law->lower) && !isfinite(law->upper))
        return y;
    return (isfinite(law->lower) ? log(y - law->lower) : 0) -
           (isfinite(law->upper) ? log(law->upper - y) : 0);
}

double lss_line_value(const lss_law *law, double t)
{
    if (lss_law_is_discrete(law))
        return round(t);
    if (isfinite(law->lower) && isfinite(law->upper))
        return law->lower + (law->upper - law->lower) / (1 + exp(-t));
    if (isfinite(law->lower))
        return law->lower + exp(t);
    return isfinite(law->upper) ? law->upper - exp(-t) : t;
}

/* The log density of the place of y on the line. Point masses at the ends are left out. */
static double height_of(lss_law *law, double y)
{
    if (!(y > law->lower && y < law->upper))
        return -INFINITY;
    double stretch = isfinite(law->lower) ? y - law->lower : 1;
    if (isfinite(law->upper))
        stretch *= (law->upper - y) / (isfinite(law->lower) ? law->upper - law->lower : 1);
    const double value = lss_law_log_density(law, y) + log(stretch);
    return value < INFINITY ? value : -INFINITY;
}

/* Doubles cannot come close enough to an end such as 1 to exhaust a pole there, so the last
 * stretch is continued as a power law, which is straight on the line. */
static double height_near_end(lss_law *law, double t, double end)
{
    const double gap = copysign(LAST_STRETCH * end, end == law->lower ? 1 : -1);
    const double near = height_of(law, end + gap), far = height_of(law, end + 16 * gap);
    const double t_near = lss_line_place(law, end + gap),
                 t_far = lss_line_place(law, end + 16 * gap);
    if (!(near < far && isfinite(near)))
        return height_of(law, lss_line_value(law, t));
    return near + (far - near) * (t - t_near) / (t_far - t_near);
}

double lss_line_height(lss_law *law, double t)
{
    const double y = lss_line_value(law, t);
    if (lss_law_is_discrete(law))
        return lss_law_log_density(law, y);
    const double end = y - law->lower < law->upper - y ? law->lower : law->upper;
    return fabs(y - end) < LAST_STRETCH * fabs(end) ? height_near_end(law, t, end)
                                                    : height_of(law, y);
}

double lss_line_width(lss_law *law, double t, double direction)
{
    const double level = lss_line_height(law, t), unit = fmax(1, 1e-9 * fabs(level));
    const double least = fmax(lss_law_is_discrete(law), 4 * DBL_EPSILON * fabs(t));
    double step = fmax(least, t == 0 ? 1 : fabs(t) / 4);
    if (!isfinite(level))
        return step;
    const bool too_long = !(fabs(lss_line_height(law, t + direction * step) - level) < unit);
    for (int resize = 0; resize < MAX_RESIZES; resize++) {
        const double next = too_long ? fmax(step / 4, least) : step * 4;
        if (next == step)
            break;
        const bool is_long = !(fabs(lss_line_height(law, t + direction * next) - level) < unit);
        if (is_long != too_long)
            return fmax(sqrt(step * next), least);
        step = next;
    }
    return step;
}

static bool try_point(lss_law *law, double t, lss_summit *best)
{
    const lss_summit tried = {lss_law_is_discrete(law) ? round(t) : t, lss_line_height(law, t)};
    if (!(tried.height > best->height))
        return false;
    *best = tried;
    return true;
}

/* Most families have a parameter near their peak. */
static lss_summit find_foothold(lss_law *law)
{
    lss_summit best = {NAN, -INFINITY};
    try_point(law, lss_line_place(law, lss_inner_value(law->lower, law->upper)), &best);
    for (size_t k = 0; k < law->row.n_parameters; k++)
        try_point(law, lss_line_place(law, law->theta[k]), &best);
    for (int power = -100; power <= 100 && best.height == -INFINITY; power++)
        for (size_t k = 0; k <= law->row.n_parameters; k++) {
            const double origin =
                k < law->row.n_parameters ? lss_line_place(law, law->theta[k]) : 0;
            try_point(law, origin + ldexp(1, power), &best);
            try_point(law, origin - ldexp(1, power), &best);
        }
    return best;
}

lss_summit lss_line_summit(lss_law *law)
{
    lss_summit best = find_foothold(law);
    bool rose = isfinite(best.t);
    for (int climb = 0; climb < MAX_CLIMBS && rose; climb++) {
        rose = false;
        for (int direction = -1; direction <= 1; direction += 2) {
            double step = direction * lss_line_width(law, best.t, direction);
            for (int j = 0; j < LSS_MAX_DOUBLINGS && try_point(law, best.t + step, &best); j++) {
                step *= 2;
                rose = true;
            }
        }
    }
    return best;
}
