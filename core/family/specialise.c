/* The parameters of a family that has some for each category or column of its response. */
#include "core/base/limits.h"
#include "core/family/distribution.h"

#include <string.h>

typedef struct {
    lss_shape shape; /* First, so that the family's pointer to it is one to this. */
    lss_arena *arena;
    size_t count; /* Past the limit, parameters are only counted. */
    lss_parameter *parameters;
} collector;

static void add(lss_shape *self, const lss_parameter *parameter)
{
    collector *c = (collector *)self;
    if (c->count++ >= LSS_MAX_PARAMETERS)
        return;
    lss_parameter *copy = &c->parameters[c->count - 1];
    *copy = *parameter;
    copy->name = lss_arena_text(c->arena, parameter->name ? parameter->name : "");
}

static lss_status check(const collector *c, const lss_family *family, lss_error *err)
{
    if (c->count > LSS_MAX_PARAMETERS || c->shape.count > LSS_MAX_PARAMETERS)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "the response has %zu %s, for which family %s needs more than the limit of "
                        "%d parameters",
                        c->shape.count, family->flags & LSS_CATEGORIES ? "categories" : "columns",
                        family->name, LSS_MAX_PARAMETERS);
    bool is_sound = c->shape.n_leading >= 1 && c->shape.n_leading <= c->count;
    for (size_t k = 0; k < c->count; k++) {
        const lss_parameter *parameter = &c->parameters[k];
        is_sound &= *parameter->name && parameter->link && parameter->lower < parameter->upper;
        for (size_t l = 0; l < k; l++)
            is_sound &= strcmp(parameter->name, c->parameters[l].name) != 0;
    }
    return is_sound ? LSS_OK
                    : LSS_FAIL(err, LSS_ERROR_DATA,
                               "family %s must give this response parameters with different names, "
                               "each with a link and a range",
                               family->name);
}

lss_status lss_distribution_specialise(lss_distribution *distribution, lss_outcomes outcomes,
                                       lss_arena *arena, lss_error *err)
{
    lss_family *family = &distribution->family;
    if (outcomes.count < 2)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "the parameters of family %s depend on the response, so it has a "
                        "distribution only in a fitted model",
                        family->name);
    const char **names = LSS_NEW(arena, const char *, outcomes.count);
    for (size_t j = 0; names && j < outcomes.count; j++)
        names[j] = lss_arena_text(arena, outcomes.names[j]);
    collector c = {.shape = {outcomes.count, names, add, 1},
                   .arena = arena,
                   .parameters = LSS_NEW(arena, lss_parameter, LSS_MAX_PARAMETERS)};
    if (!arena->failed)
        family->specialise(&c.shape);
    const lss_status status = arena->failed ? LSS_OUT_OF_MEMORY(err) : check(&c, family, err);
    if (status != LSS_OK)
        return status;
    family->n_parameters = c.count;
    family->parameters = c.parameters;
    if (family->flags & LSS_CATEGORIES) {
        family->lower = 0;
        family->upper = (double)outcomes.count - 1;
    }
    distribution->outcomes = (lss_outcomes){outcomes.count, names};
    distribution->n_leading = c.shape.n_leading;
    return LSS_OK;
}
