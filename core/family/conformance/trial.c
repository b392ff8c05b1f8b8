#include "core/family/conformance/trial.h"

#include "core/base/text.h"

#include <math.h>
#include <stdarg.h>

void lss_trial_require(lss_trial *trial, bool holds, const char *format, ...)
{
    lss_finding *finding = trial->finding;
    if (holds || finding->outcome == LSS_FAILED)
        return;
    finding->outcome = LSS_FAILED;
    const size_t size = sizeof finding->detail;
    va_list arguments;
    va_start(arguments, format);
    size_t used = lss_format_list(finding->detail, size, format, arguments);
    va_end(arguments);
    for (size_t k = 0; k < trial->family->n_parameters && used < size; k++)
        used += lss_format(finding->detail + used, size - used, "%s %s = %g", k ? "," : ", with",
                           trial->family->parameters[k].name, trial->law.theta[k]);
    if ((trial->family->flags & LSS_TRIALS) && used < size)
        lss_format(finding->detail + used, size - used, ", trials = %g", trial->law.trials);
}

void lss_trial_compare(lss_trial *trial, const char *what, double y, double got, double want,
                       double tolerance)
{
    char place[48] = "";
    if (!isnan(y))
        lss_format(place, sizeof place, " at y = %g", y);
    lss_trial_require(trial, got == want || (fabs(got - want) <= tolerance && isfinite(want)),
                      "%s%s is %.10g, but should be %.10g", what, place, got, want);
}
