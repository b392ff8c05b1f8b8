#include "core/optimizer/criterion.h"

#include "core/base/text.h"

#include <math.h>
#include <string.h>

static const char *const NAMES[] = {"bic", "aic",  "aicc", "gaic",
                                    "gcv", "reml", "cv",   "validation"};

static bool read_argument(lss_criterion *criterion, const char *argument)
{
    char *end = NULL;
    switch (criterion->kind) {
    case LSS_VALIDATION:
        criterion->file = argument;
        return argument && *argument;
    case LSS_GAIC:
        criterion->k = argument ? lss_text_to_double(argument, &end) : 0;
        return end && !*end && criterion->k > 0 && isfinite(criterion->k);
    case LSS_CROSS_VALIDATION:
        criterion->k = argument ? lss_text_to_double(argument, &end) : 10;
        return !(end && *end) && criterion->k >= 2 && criterion->k <= 1000 &&
               criterion->k == floor(criterion->k);
    default:
        return !argument;
    }
}

lss_status lss_criterion_parse(const char *text, lss_criterion *criterion, lss_error *err)
{
    const size_t length = strcspn(text, ":");
    char name[16];
    lss_format(name, sizeof name, "%.*s", (int)length, text);
    for (size_t i = 0; i < sizeof NAMES / sizeof *NAMES; i++) {
        *criterion = (lss_criterion){.kind = (lss_criterion_kind)i, .text = text};
        if (lss_text_equal_fold(name, NAMES[i]) &&
            read_argument(criterion, text[length] ? text + length + 1 : NULL))
            return LSS_OK;
    }
    return LSS_FAIL(err, LSS_ERROR_USAGE,
                    "criterion is '%s', but it must be bic, aic, aicc, gaic:K (K > 0), gcv, reml, "
                    "cv:K (2 to 1000 folds) or validation:FILE",
                    text);
}

double lss_criterion_price(const lss_criterion *criterion, double n, double df)
{
    switch (criterion->kind) {
    case LSS_BIC:
    case LSS_REML:
        return log(n) * df;
    case LSS_AICC:
        return df < n - 1 ? 2 * df * n / (n - df - 1) : INFINITY;
    case LSS_GAIC:
        return criterion->k * df;
    case LSS_GCV:
        return df < n ? -2 * n * log1p(-df / n) : INFINITY;
    default:
        return 2 * df;
    }
}
