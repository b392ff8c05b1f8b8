/* Whether a response is possible, and which family to use if it is not. */
#include "core/base/text.h"
#include "core/family/distribution.h"
#include "core/family/law.h"

#include <math.h>
#include <string.h>

typedef enum { FITS, BAD_TRIALS, OUTSIDE_SUPPORT, OUTSIDE_WINDOW, EMPTY_INTERVAL, NO_CDF } verdict;

static double trials_of(const lss_response *response, size_t i)
{
    return response->trials ? response->trials[i] : 1;
}

static lss_event event_of(const lss_distribution *distribution, const lss_response *response,
                          size_t i)
{
    const double y = response->columns[0][i];
    return lss_distribution_event(distribution, y, response->upper ? response->upper[i] : y);
}

static verdict judge_interval(const lss_family *family, lss_event event, double trials)
{
    if (family->flags & LSS_LOSS)
        return NO_CDF;
    const double upper = family->flags & LSS_TRIALS ? trials : family->upper;
    if (!(event.low < event.high) ||
        ((family->flags & LSS_DISCRETE) && floor(event.low) == floor(event.high)))
        return EMPTY_INTERVAL;
    const bool reaches =
        event.high > family->lower || lss_family_allows(family, event.high, trials);
    return reaches && event.low < upper ? FITS : OUTSIDE_SUPPORT;
}

static verdict judge(const lss_distribution *distribution, const lss_response *response, size_t i)
{
    const lss_family *family = &distribution->family;
    const double trials = trials_of(response, i);
    if (!lss_family_allows_trials(family, trials))
        return BAD_TRIALS;
    const lss_event event = event_of(distribution, response, i);
    if (event.low != event.high)
        return judge_interval(family, event, trials);
    if (!lss_family_allows(family, event.low, trials))
        return OUTSIDE_SUPPORT;
    return lss_distribution_shows(distribution, event.low) ? FITS : OUTSIDE_WINDOW;
}

bool lss_distribution_shows(const lss_distribution *distribution, double y)
{
    const lss_event window = lss_distribution_window(distribution);
    return y <= window.high &&
           (y > window.low || (y == window.low && !lss_family_has_mass(&distribution->family, y)));
}

static void describe_support(const lss_family *family, char *text, size_t size)
{
    const bool discrete = family->flags & LSS_DISCRETE;
    const bool has_lower = discrete || (family->flags & LSS_MASS_AT_LOWER);
    const bool has_upper = discrete || (family->flags & LSS_MASS_AT_UPPER);
    const char *noun = discrete ? "a whole number" : "a response";
    if (family->flags & LSS_TRIALS)
        lss_format(text, size, "%s from 0 to the number of trials", noun);
    else if (!isfinite(family->lower) && !isfinite(family->upper))
        lss_format(text, size, "%s", discrete ? noun : "a finite response");
    else if (family->lower == 0 && !has_lower && !isfinite(family->upper))
        lss_format(text, size, "a positive response");
    else if (!isfinite(family->upper))
        lss_format(text, size, "%s %s %g", noun, has_lower ? "of at least" : "above",
                   family->lower);
    else if (!isfinite(family->lower))
        lss_format(text, size, "%s %s %g", noun, has_upper ? "of at most" : "below", family->upper);
    else
        lss_format(text, size, "%s %s %g and %s %g", noun, has_lower ? "of at least" : "above",
                   family->lower, has_upper ? "at most" : "below", family->upper);
}

/* Higher for a family with the same kind of support, a related name and little else. */
static int kinship(const lss_family *family, const lss_family *other)
{
    const uint32_t differences = family->flags ^ other->flags;
    /* For fractional counts a quasi-likelihood is the nearest kin; otherwise a distribution is. */
    const bool needless_loss = (differences & LSS_LOSS) && !(family->flags & LSS_DISCRETE);
    const struct {
        bool holds;
        int points;
    } traits[] = {
        {other->lower == family->lower, 20},
        {other->upper == family->upper, 20},
        {strstr(other->name, family->name), 10},
        {differences & LSS_TRIALS, -12},
        {differences & LSS_DISCRETE, -5},
        {differences & LSS_MASS_AT_LOWER, -2},
        {differences & LSS_MASS_AT_UPPER, -2},
        {needless_loss, -2},
        {other->n_parameters > family->n_parameters, -1},
    };
    int total = 0;
    for (size_t j = 0; j < sizeof traits / sizeof *traits; j++)
        total += traits[j].holds ? traits[j].points : 0;
    return total;
}

static bool allows_all(const lss_family *family, size_t n_rows, const lss_response *response)
{
    if ((family->flags & (LSS_CENSORED_AT_ZERO | LSS_STRUCTURED)) ||
        (response->trials && !(family->flags & LSS_TRIALS)))
        return false;
    const lss_distribution plain = lss_distribution_plain(family);
    for (size_t i = 0; i < n_rows; i++)
        if (judge(&plain, response, i) != FITS)
            return false;
    return true;
}

static void advise(const lss_distribution *distribution, size_t n_rows,
                   const lss_response *response, lss_misfit *misfit)
{
    const lss_registry *registry = distribution->registry;
    const lss_family *family = &distribution->family, *best = NULL;
    const double y = response->columns[0][misfit->first];
    if ((family->flags & LSS_TRIALS) && trials_of(response, misfit->first) == 1 && y > 1) {
        lss_format(misfit->advice, sizeof misfit->advice,
                   "For several trials a row, write the response as cbind(successes, failures).");
        return;
    }
    for (size_t j = 0; registry && j < registry->count; j++) {
        const lss_family *other = &registry->families[j];
        if (strcmp(other->name, family->name) != 0 &&
            (!best || kinship(family, other) > kinship(family, best)) &&
            allows_all(other, n_rows, response))
            best = other;
    }
    if (best)
        lss_format(misfit->advice, sizeof misfit->advice, "%s allows %s.", best->name,
                   y == 0                     ? "zeros"
                   : y == 1                   ? "ones"
                   : y < 0 && best->lower < 0 ? "negative values"
                                              : "such values");
}

static void explain(const lss_distribution *distribution, verdict fault, lss_misfit *misfit)
{
    const char *name = distribution->family.name;
    char *why = misfit->why, support[100];
    const size_t size = sizeof misfit->why;
    describe_support(&distribution->family, support, sizeof support);
    if (fault == OUTSIDE_SUPPORT)
        lss_format(why, size, "family %s needs %s", name, support);
    else if (fault == BAD_TRIALS)
        lss_format(why, size, "family %s needs a whole number of trials, at least 0", name);
    else if (fault == NO_CDF)
        lss_format(why, size, "it is censored, and %s is a loss with no distribution", name);
    else if (fault == EMPTY_INTERVAL)
        lss_format(why, size, "it is censored to an interval that holds no possible value");
    else
        lss_format(why, size, "the truncation leaves only values from %g to %g",
                   distribution->truncate_lower, distribution->truncate_upper);
}

lss_misfit lss_distribution_check(const lss_distribution *distribution, size_t n_rows,
                                  const lss_response *response)
{
    lss_misfit misfit = {0};
    for (size_t i = 0; i < n_rows; i++)
        if (judge(distribution, response, i) != FITS && misfit.count++ == 0)
            misfit.first = i;
    if (misfit.count == 0)
        return misfit;
    const verdict fault = judge(distribution, response, misfit.first);
    explain(distribution, fault, &misfit);
    if (fault == OUTSIDE_SUPPORT)
        advise(distribution, n_rows, response, &misfit);
    return misfit;
}
