#include "core/family/numerical.h"

#include "core/family/line.h"
#include "core/numeric/quadrature.h"

#include <float.h>
#include <math.h>

enum { SHORT_SUM = 50 };

static const double TOLERANCE = 1e-11;
/* The complement of a log probability above this has lost too many digits. */
static const double NEARLY_ALL = -1e-3;
/* Remembered tails serve within so many widths, and while their log falls by no more than this. */
static const double REACH = 10, MAX_CANCELLED = 5;
/* An integrand that still matters this far out is taken to diverge. */
static const double FAR_OUT = 1e70;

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
    return weigh(w, lss_line_value(w->law, t), lss_line_height(w->law, t));
}

/* The place on the line that parts Y <= y from Y > y. */
static double cut_after(const lss_law *law, double y)
{
    return lss_law_is_discrete(law) ? fmin(fmax(floor(y), law->lower - 1), law->upper) + 0.5
                                    : lss_line_place(law, y);
}

static double integrate(weighing *w, double from, double to)
{
    if (from == to)
        return 0;
    const lss_integrand integrand = {weigh_on_line, w, lss_law_is_discrete(w->law), TOLERANCE,
                                     false};
    const double direction = to > from ? 1 : -1;
    const double first = from + (lss_law_is_discrete(w->law) ? direction / 2 : 0);
    return lss_integrate_outward(&integrand, from, to, lss_line_width(w->law, first, direction));
}

/* The log probability on one side of y, in units of the density there so as not to underflow. */
static double log_tail(lss_law *law, double y, double direction, lss_summit top)
{
    const double cut = cut_after(law, y), end = direction > 0 ? law->upper : law->lower;
    const double level = lss_line_height(law, cut + (lss_law_is_discrete(law) ? direction / 2 : 0));
    const bool descends = direction * (cut - top.t) >= 0;
    weighing w = {law, {0}, descends && isfinite(level) ? level : top.height};
    const double area = integrate(&w, cut, cut_after(law, direction * INFINITY));
    /* Where the log density has no digits left for its slope, it is the log of the tail. */
    const double tail = fabs(level) > 1e12 ? level : w.log_divisor + log(area);
    const bool has_mass = !lss_law_is_discrete(law) && lss_family_has_mass(law->family, end);
    return fmin(has_mass ? lss_log_add_exp(tail, lss_law_log_density(law, end)) : tail, 0);
}

/* The log of the masses up to y, if they are few; otherwise 0. */
static double log_short_sum(lss_law *law, double y)
{
    if (y != law->lower && !(lss_law_is_discrete(law) && y - law->lower < SHORT_SUM))
        return 0;
    double total = -INFINITY;
    for (int j = 0; j <= y - law->lower; j++)
        total = lss_log_add_exp(total, lss_law_log_density(law, law->lower + j));
    return total;
}

static lss_tails fresh_tails(lss_law *law, double y)
{
    const double short_sum = log_short_sum(law, y);
    if (short_sum < NEARLY_ALL || (y == law->lower && !lss_law_is_discrete(law)))
        return lss_tails_from_lower(short_sum);
    const lss_summit top = lss_line_summit(law);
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

/* Moves the remembered tail to `cut`, unless that is too far or would cancel too many digits. */
static bool move_memory(lss_law *law, double cut)
{
    lss_tail_memory *memory = &law->memory;
    const double distance = fabs(cut - memory->cut);
    if (!(distance < memory->reach))
        return false;
    weighing w = {law, {0}, memory->tail};
    const lss_integrand integrand = {weigh_on_line, &w, lss_law_is_discrete(law), TOLERANCE, false};
    const double area = lss_integrate_outward(&integrand, memory->cut, cut, 2 * distance);
    const double tail = memory->tail + log1p(memory->upward == (cut > memory->cut) ? -area : area);
    if (!(tail > memory->largest - MAX_CANCELLED && tail < NEARLY_ALL))
        return false;
    memory->cut = cut;
    memory->tail = tail;
    memory->largest = fmax(memory->largest, tail);
    return true;
}

lss_tails lss_numerical_tails(lss_law *law, double y)
{
    lss_tail_memory *memory = &law->memory;
    const double cut = cut_after(law, y);
    if (move_memory(law, cut))
        return memory->upward ? lss_tails_from_upper(memory->tail)
                              : lss_tails_from_lower(memory->tail);
    const lss_tails tails = fresh_tails(law, y);
    const double tail = fmin(tails.lower, tails.upper);
    if (memory->enabled && isfinite(cut) && tail > -700) {
        const bool upward = tails.upper < tails.lower;
        const double reach =
            REACH * fmin(lss_line_width(law, cut, 1), lss_line_width(law, cut, -1));
        *memory = (lss_tail_memory){true, cut, reach, upward, tail, tail};
    }
    return tails;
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
    const double top = lss_line_summit(law).t + (lss_law_is_discrete(law) ? 0.5 : 0);
    if (isnan(top))
        return NAN;
    weighing w = {law, statistic, log_divisor};
    const double t = fmin(fmax(top, cut_after(law, low)), cut_after(law, high));
    double total = integrate_side(&w, t, low) + integrate_side(&w, t, high);
    const double ends[] = {law->lower, law->upper};
    for (size_t j = 0; j < 2 && !lss_law_is_discrete(law); j++)
        if (lss_family_has_mass(law->family, ends[j]) && ends[j] > low && ends[j] <= high)
            total += weigh(&w, ends[j], lss_law_log_density(law, ends[j]));
    return total;
}

double lss_numerical_mode(lss_law *law)
{
    return lss_line_value(law, lss_line_summit(law).t);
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
    for (int j = 0; j < LSS_MAX_DOUBLINGS && reaches(lss_law_tails(law, short_of), target); j++) {
        enough = short_of;
        short_of = fmax(short_of - ldexp(step, j), law->lower - 1);
    }
    for (int j = 0; j < LSS_MAX_DOUBLINGS && enough == short_of; j++) {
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
    return lss_law_tails((lss_law *)law, lss_line_value((const lss_law *)law, t));
}

static double height_on_line(const void *law, double t)
{
    return lss_line_height((lss_law *)law, t);
}

double lss_numerical_quantile(lss_law *law, lss_tails target)
{
    if (lss_law_is_discrete(law))
        return count_quantile(law, target);
    if (reaches(lss_law_tails(law, law->lower), target))
        return law->lower;
    if (!reaches(lss_law_tails_before(law, law->upper), target))
        return law->upper;
    const double top = lss_line_summit(law).t;
    if (isnan(top))
        return NAN;
    const lss_inversion problem = {tails_on_line, height_on_line, law, top,
                                   fmax(lss_line_width(law, top, -1), lss_line_width(law, top, 1))};
    const double y = lss_line_value(law, lss_invert_tails(&problem, target));
    if (y <= law->lower || y >= law->upper)
        return y <= law->lower ? nextafter(law->lower, INFINITY) : nextafter(law->upper, -INFINITY);
    return y;
}
