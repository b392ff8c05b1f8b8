#include "core/family/numerical.h"

#include "core/numeric/quadrature.h"

#include <float.h>
#include <math.h>

enum { MAX_RESIZES = 60, MAX_CLIMBS = 200, MAX_DOUBLINGS = 1100, SHORT_SUM = 50 };

static const double TOLERANCE = 1e-11;
/* The complement of a log probability above this has lost too many digits. */
static const double NEARLY_ALL = -1e-3;
/* An integrand that still matters this far out is taken to diverge. */
static const double FAR_OUT = 1e70;
/* Relative to an end of the support. */
static const double LAST_STRETCH = 0x1p-36;

static bool is_discrete(const lss_law *law)
{
    return law->family->flags & LSS_DISCRETE;
}

/* From the support to the whole line. Counts stay as they are. */
static double to_line(const lss_law *law, double y)
{
    if (is_discrete(law))
        return y;
    if (y <= law->lower || y >= law->upper)
        return y <= law->lower ? -INFINITY : INFINITY;
    if (!isfinite(law->lower) && !isfinite(law->upper))
        return y;
    return (isfinite(law->lower) ? log(y - law->lower) : 0) -
           (isfinite(law->upper) ? log(law->upper - y) : 0);
}

static double from_line(const lss_law *law, double t)
{
    if (is_discrete(law))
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
    const double t_near = to_line(law, end + gap), t_far = to_line(law, end + 16 * gap);
    if (!(near < far && isfinite(near)))
        return height_of(law, from_line(law, t));
    return near + (far - near) * (t - t_near) / (t_far - t_near);
}

static double height(lss_law *law, double t)
{
    const double y = from_line(law, t);
    if (is_discrete(law))
        return lss_law_log_density(law, y);
    const double end = y - law->lower < law->upper - y ? law->lower : law->upper;
    return fabs(y - end) < LAST_STRETCH * fabs(end) ? height_near_end(law, t, end)
                                                    : height_of(law, y);
}

/* The distance from t, in a direction of +1 or -1, over which the height changes by about 1. */
static double width(lss_law *law, double t, double direction)
{
    const double level = height(law, t), unit = fmax(1, 1e-9 * fabs(level));
    const double least = fmax(is_discrete(law), 4 * DBL_EPSILON * fabs(t));
    double step = fmax(least, t == 0 ? 1 : fabs(t) / 4);
    if (!isfinite(level))
        return step;
    const bool too_long = !(fabs(height(law, t + direction * step) - level) < unit);
    for (int resize = 0; resize < MAX_RESIZES; resize++) {
        const double next = too_long ? fmax(step / 4, least) : step * 4;
        if (next == step)
            break;
        const bool is_long = !(fabs(height(law, t + direction * next) - level) < unit);
        if (is_long != too_long)
            return fmax(sqrt(step * next), least);
        step = next;
    }
    return step;
}

typedef struct {
    double t, height;
} summit;

static bool try_point(lss_law *law, double t, summit *best)
{
    const summit tried = {is_discrete(law) ? round(t) : t, height(law, t)};
    if (!(tried.height > best->height))
        return false;
    *best = tried;
    return true;
}

/* Most families have a parameter near their peak. */
static summit find_foothold(lss_law *law)
{
    summit best = {NAN, -INFINITY};
    try_point(law, to_line(law, lss_inner_value(law->lower, law->upper)), &best);
    for (size_t k = 0; k < law->row.n_parameters; k++)
        try_point(law, to_line(law, law->theta[k]), &best);
    for (int power = -100; power <= 100 && best.height == -INFINITY; power++)
        for (size_t k = 0; k <= law->row.n_parameters; k++) {
            const double origin = k < law->row.n_parameters ? to_line(law, law->theta[k]) : 0;
            try_point(law, origin + ldexp(1, power), &best);
            try_point(law, origin - ldexp(1, power), &best);
        }
    return best;
}

static summit find_summit(lss_law *law)
{
    summit best = find_foothold(law);
    bool rose = isfinite(best.t);
    for (int climb = 0; climb < MAX_CLIMBS && rose; climb++) {
        rose = false;
        for (int direction = -1; direction <= 1; direction += 2) {
            double step = direction * width(law, best.t, direction);
            for (int j = 0; j < MAX_DOUBLINGS && try_point(law, best.t + step, &best); j++) {
                step *= 2;
                rose = true;
            }
        }
    }
    return best;
}

double lss_numerical_mode(lss_law *law)
{
    return from_line(law, find_summit(law).t);
}

typedef struct {
    lss_law *law;
    lss_statistic statistic; /**< Without a function, it is 1. */
    double log_divisor;
} weighing;

static double weigh(const weighing *w, double y, double log_density)
{
    const double density = exp(log_density - w->log_divisor);
    if (density == 0 || !w->statistic.function)
        return density;
    return density * w->statistic.function(w->statistic.context, y);
}

static double weigh_on_line(void *context, double t)
{
    const weighing *w = context;
    return weigh(w, from_line(w->law, t), height(w->law, t));
}

/* The place on the line that parts Y <= y from Y > y. */
static double cut_after(const lss_law *law, double y)
{
    return is_discrete(law) ? fmin(fmax(floor(y), law->lower - 1), law->upper) + 0.5
                            : to_line(law, y);
}

static double integrate(weighing *w, double from, double to)
{
    if (from == to)
        return 0;
    const lss_integrand integrand = {weigh_on_line, w, is_discrete(w->law), TOLERANCE};
    const double direction = to > from ? 1 : -1;
    const double first = from + (is_discrete(w->law) ? direction / 2 : 0);
    return lss_integrate_outward(&integrand, from, to, width(w->law, first, direction));
}

/* The log probability on one side of y, in units of the density there so as not to underflow. */
static double log_tail(lss_law *law, double y, double direction, summit top)
{
    const double cut = cut_after(law, y), end = direction > 0 ? law->upper : law->lower;
    const double level = height(law, cut + (is_discrete(law) ? direction / 2 : 0));
    const bool descends = direction * (cut - top.t) >= 0;
    weighing w = {law, {0}, descends && isfinite(level) ? level : top.height};
    const double area = integrate(&w, cut, cut_after(law, direction * INFINITY));
    /* Where the log density has no digits left for its slope, it is the log of the tail. */
    const double tail = fabs(level) > 1e12 ? level : w.log_divisor + log(area);
    const bool has_mass = !is_discrete(law) && lss_family_has_mass(law->family, end);
    return fmin(has_mass ? lss_log_add_exp(tail, lss_law_log_density(law, end)) : tail, 0);
}

/* The log of the masses up to y, if they are few; otherwise 0. */
static double log_short_sum(lss_law *law, double y)
{
    if (y != law->lower && !(is_discrete(law) && y - law->lower < SHORT_SUM))
        return 0;
    double total = -INFINITY;
    for (int j = 0; j <= y - law->lower; j++)
        total = lss_log_add_exp(total, lss_law_log_density(law, law->lower + j));
    return total;
}

lss_tails lss_numerical_tails(lss_law *law, double y)
{
    const double short_sum = log_short_sum(law, y);
    if (short_sum < NEARLY_ALL || (y == law->lower && !is_discrete(law)))
        return lss_tails_from_lower(short_sum);
    const summit top = find_summit(law);
    if (isnan(top.t))
        return (lss_tails){NAN, NAN};
    double direction = cut_after(law, y) < top.t ? -1 : 1;
    double tail = log_tail(law, y, direction, top);
    if (tail > NEARLY_ALL) {
        direction = -direction;
        tail = log_tail(law, y, direction, top);
    }
    return direction < 0 ? lss_tails_from_lower(tail) : lss_tails_from_upper(tail);
}

/* The integral from t towards one end, or infinity if that end is open and does not die away. */
static double integrate_side(weighing *w, double t, double end)
{
    const double area = integrate(w, t, cut_after(w->law, end));
    if (isfinite(end) || isfinite(end > 0 ? w->law->upper : w->law->lower))
        return area;
    const double y = copysign(FAR_OUT, end);
    const double remainder = weigh(w, y, lss_law_log_density(w->law, y) + log(FAR_OUT));
    return fabs(remainder) > 1e-6 * fabs(area) ? copysign(INFINITY, remainder) : area;
}

double lss_numerical_mean(lss_law *law, lss_statistic statistic, double low, double high,
                          double log_divisor)
{
    const double top = find_summit(law).t + (is_discrete(law) ? 0.5 : 0);
    if (isnan(top))
        return NAN;
    weighing w = {law, statistic, log_divisor};
    const double t = fmin(fmax(top, cut_after(law, low)), cut_after(law, high));
    double total = integrate_side(&w, t, low) + integrate_side(&w, t, high);
    const double ends[] = {law->lower, law->upper};
    for (size_t j = 0; j < 2 && !is_discrete(law); j++)
        if (lss_family_has_mass(law->family, ends[j]) && ends[j] > low && ends[j] <= high)
            total += weigh(&w, ends[j], lss_law_log_density(law, ends[j]));
    return total;
}

/* Rounding must not carry the quantile at P(Y <= y) past y. */
static bool reaches(lss_tails tails, lss_tails target)
{
    static const double slack = 1e-13;
    return target.lower < target.upper ? tails.lower >= target.lower * (1 + slack)
                                       : tails.upper <= target.upper * (1 - slack);
}

static double count_quantile(lss_law *law, lss_tails target)
{
    double mean = NAN, variance = NAN;
    if (law->family->moments)
        law->family->moments(&law->row, &mean, &variance);
    const double guess = isfinite(mean) ? floor(mean) : lss_numerical_mode(law);
    if (isnan(guess))
        return NAN;
    double short_of = guess, enough = guess;
    double step = isfinite(variance) ? ceil(sqrt(variance) / 2 + DBL_MIN) : 1;
    for (int j = 0; j < MAX_DOUBLINGS && reaches(lss_law_tails(law, short_of), target); j++) {
        enough = short_of;
        short_of = fmax(short_of - ldexp(step, j), law->lower - 1);
    }
    for (int j = 0; j < MAX_DOUBLINGS && enough == short_of; j++) {
        enough = fmin(short_of + ldexp(step, j), law->upper);
        if (!reaches(lss_law_tails(law, enough), target))
            short_of = enough;
    }
    for (;;) {
        const double middle = floor(short_of / 2 + enough / 2);
        if (!(middle > short_of && middle < enough))
            return enough;
        *(reaches(lss_law_tails(law, middle), target) ? &enough : &short_of) = middle;
    }
}

static lss_tails tails_on_line(const void *law, double t)
{
    return lss_law_tails((lss_law *)law, from_line((const lss_law *)law, t));
}

static double height_on_line(const void *law, double t)
{
    return height((lss_law *)law, t);
}

double lss_numerical_quantile(lss_law *law, lss_tails target)
{
    if (is_discrete(law))
        return count_quantile(law, target);
    if (reaches(lss_law_tails(law, law->lower), target))
        return law->lower;
    if (!reaches(lss_law_tails_before(law, law->upper), target))
        return law->upper;
    const double top = find_summit(law).t;
    if (isnan(top))
        return NAN;
    const lss_inversion problem = {tails_on_line, height_on_line, law, top,
                                   fmax(width(law, top, -1), width(law, top, 1))};
    const double y = from_line(law, lss_invert_tails(&problem, target));
    if (y <= law->lower || y >= law->upper)
        return y <= law->lower ? nextafter(law->lower, INFINITY) : nextafter(law->upper, -INFINITY);
    return y;
}
