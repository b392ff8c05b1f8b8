/* Matching the arguments of a call to their names, by R's rules. */
#include "core/base/text.h"
#include "core/formula/formula.h"

#include <string.h>

static lss_status place_by_keyword(const lss_expr *call, const lss_expr *argument,
                                   const char *const *names, const lss_expr **arguments,
                                   lss_error *err)
{
    lss_suggestion meant = {.word = argument->keyword};
    for (size_t j = 0; names[j]; j++) {
        if (strcmp(names[j], argument->keyword) == 0) {
            if (arguments[j])
                return LSS_FAIL_AT(err, argument, "%s= is given twice", names[j]);
            arguments[j] = argument;
            return LSS_OK;
        }
        lss_suggestion_offer(&meant, names[j]);
    }
    if (meant.best)
        return LSS_FAIL_AT(err, argument, "%s() has no option '%s'; did you mean %s?", call->name,
                           meant.word, meant.best);
    return LSS_FAIL_AT(err, argument, "%s() has no option '%s'", call->name, meant.word);
}

lss_status lss_expr_arguments(const lss_expr *call, const char *const *names, size_t n_required,
                              const lss_expr **arguments, lss_error *err)
{
    for (size_t j = 0; names[j]; j++)
        arguments[j] = NULL;
    lss_status status = LSS_OK;
    for (size_t i = 0; i < call->n_arguments && status == LSS_OK; i++)
        if (call->arguments[i]->keyword)
            status = place_by_keyword(call, call->arguments[i], names, arguments, err);
    for (size_t i = 0, next = 0; i < call->n_arguments && status == LSS_OK; i++) {
        if (call->arguments[i]->keyword)
            continue;
        while (names[next] && arguments[next])
            next++;
        if (!names[next])
            return LSS_FAIL_AT(err, call->arguments[i], "%s() has too many arguments", call->name);
        arguments[next] = call->arguments[i];
    }
    for (size_t j = 0; j < n_required && status == LSS_OK; j++)
        if (!arguments[j])
            return LSS_FAIL_AT(err, call, "%s() needs its argument '%s'", call->name, names[j]);
    return status;
}
