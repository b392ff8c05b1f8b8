/* Which families suit a response. It is not enough that their support holds it: a probability and
 * a density are on different scales, so only likelihoods of one kind can be compared. */
#include "api/choose/choice.h"
#include "api/fit/spec.h"

#include <math.h>
#include <string.h>

/* Positive whole numbers with more values than this may as well be rounded measurements, whose
 * density is close to the probability of a unit interval. */
enum { MOST_VALUES_OF_A_COUNT = 50 };

/* In order of precedence. */
typedef enum likelihood_kind { SUCCESSES, COUNTS, MIXTURE, DENSITY, UNSUITED } likelihood_kind;

typedef struct suitability {
    likelihood_kind kind;
    bool admits_densities; /* Densities can be compared with it, on this response. */
} suitability;

static double weight_at(const lss_data *data, double value)
{
    double weight = 0;
    for (size_t i = 0; i < data->frame.n_rows; i++)
        weight += data->response.columns[0][i] == value ? data->frame.weights[i] : 0;
    return weight;
}

static bool has_many_values(const lss_data *data)
{
    double seen[MOST_VALUES_OF_A_COUNT + 1];
    size_t n_seen = 0;
    for (size_t i = 0; i < data->frame.n_rows && n_seen <= MOST_VALUES_OF_A_COUNT; i++) {
        const double y = data->response.columns[0][i];
        size_t j = 0;
        while (j < n_seen && seen[j] != y)
            j++;
        if (j == n_seen)
            seen[n_seen++] = y;
    }
    return n_seen > MOST_VALUES_OF_A_COUNT;
}

static bool has_negatives(const lss_data *data)
{
    for (size_t i = 0; i < data->frame.n_rows; i++)
        if (data->response.columns[0][i] < 0)
            return true;
    return false;
}

static bool is_binary(const lss_data *data)
{
    for (size_t i = 0; data->response.trials && i < data->frame.n_rows; i++)
        if (data->response.trials[i] > 1)
            return false;
    return true;
}

/* For a family whose support holds the response. */
static suitability classify(const lss_family *family, const lss_data *data)
{
    const suitability unsuited = {UNSUITED, false};
    /* A single trial says nothing about dispersion. */
    if (family->flags & LSS_TRIALS)
        return is_binary(data) && family->n_parameters > 1 ? unsuited
                                                           : (suitability){SUCCESSES, false};
    if (family->flags & LSS_DISCRETE) {
        const bool positive = weight_at(data, 0) == 0, durations = data->response.upper != NULL;
        return positive && durations ? unsuited
                                     : (suitability){COUNTS, positive && has_many_values(data)};
    }
    const bool at_zero = family->flags & LSS_CENSORED_AT_ZERO;
    const double lower = family->flags & LSS_MASS_AT_LOWER ? weight_at(data, family->lower)
                         : at_zero                         ? weight_at(data, 0)
                                                           : NAN;
    const double upper = family->flags & LSS_MASS_AT_UPPER ? weight_at(data, family->upper) : NAN;
    if (isnan(lower) && isnan(upper))
        return (suitability){DENSITY, true};
    if (lower == 0 || upper == 0 || (at_zero && has_negatives(data)))
        return unsuited;
    /* One row on the boundary is no evidence of a point mass. */
    return (suitability){MIXTURE, fmax(lower, upper) <= 1};
}

static bool is_univariate_density(const lss_family *family)
{
    const uint32_t harmless = LSS_DISCRETE | LSS_MASS_AT_LOWER | LSS_MASS_AT_UPPER | LSS_TRIALS |
                              LSS_SCORE_ONLY | LSS_CENSORED_AT_ZERO;
    return (family->flags & ~harmless) == 0;
}

/* Reads the data as a fit of this family would, and fails where that fit would refuse them. */
static lss_status probe(const lss_choice *choice, const lss_family *family, suitability *verdict,
                        lss_error *err)
{
    lss_spec *spec = NULL;
    lss_design design = {0};
    lss_data data = {0};
    lss_status status = lss_choice_specify(choice, family, &spec, err);
    if (status == LSS_OK) {
        const lss_design_request request = {lss_context_catalogue(choice->context),
                                            spec->n_formulas,
                                            spec->formulas,
                                            &spec->options,
                                            choice->table,
                                            NULL};
        status = lss_design_build(&request, &design, &data, err);
    }
    if (status == LSS_OK)
        *verdict = classify(family, &data);
    lss_data_free(&data);
    lss_design_free(&design);
    lss_spec_free(spec);
    return status;
}

static lss_status enter(lss_choice *choice, const lss_family *family, lss_error *err)
{
    for (size_t i = 0; i < choice->count; i++)
        if (choice->candidates[i].family == family)
            return LSS_OK;
    lss_candidate *candidate = &choice->candidates[choice->count++];
    candidate->family = family;
    candidate->trials = LSS_NEW(&choice->arena, lss_trial, 1 + choice->n_folds);
    return candidate->trials ? lss_choice_specify(choice, family, &candidate->spec, err)
                             : LSS_OUT_OF_MEMORY(err);
}

/* Fails only if no family suits, and then with the first family's objection. */
static lss_status probe_all(const lss_choice *choice, suitability *verdicts, suitability *leading,
                            lss_error *err)
{
    const lss_registry *known = &choice->context->families;
    lss_error objection = {0};
    *leading = (suitability){UNSUITED, false};
    for (size_t i = 0; i < known->count; i++) {
        lss_error own;
        verdicts[i].kind = UNSUITED;
        if (!is_univariate_density(&known->families[i]))
            continue;
        const lss_status status = probe(choice, &known->families[i], &verdicts[i], &own);
        if (status == LSS_ERROR_MEMORY)
            return LSS_OUT_OF_MEMORY(err);
        if (status != LSS_OK && objection.status == LSS_OK)
            objection = own;
        if (verdicts[i].kind < leading->kind)
            *leading = verdicts[i];
    }
    if (leading->kind != UNSUITED)
        return LSS_OK;
    return LSS_FAIL(err, objection.status == LSS_ERROR_USAGE ? LSS_ERROR_USAGE : LSS_ERROR_DATA,
                    "no family can be fitted: %s", objection.message);
}

static lss_status enter_suited(lss_choice *choice, lss_error *err)
{
    const lss_registry *known = &choice->context->families;
    suitability leading, *verdicts = LSS_NEW(&choice->arena, suitability, known->count);
    if (!verdicts)
        return LSS_OUT_OF_MEMORY(err);
    lss_status status = probe_all(choice, verdicts, &leading, err);
    for (size_t i = 0; i < known->count && status == LSS_OK; i++)
        if (verdicts[i].kind == leading.kind ||
            (verdicts[i].kind == DENSITY && leading.admits_densities))
            status = enter(choice, &known->families[i], err);
    return status;
}

static lss_status enter_named(lss_choice *choice, const char *names, lss_error *err)
{
    char *rest = lss_arena_text(&choice->arena, names);
    if (!rest)
        return LSS_OUT_OF_MEMORY(err);
    size_t n_discrete = 0, n_named = 0;
    lss_status status = LSS_OK;
    for (const char *name; status == LSS_OK && (name = strsep(&rest, ", "));) {
        const lss_family *family = NULL;
        if (*name == '\0')
            continue;
        status = lss_registry_find(&choice->context->families, name, &family, err);
        if (status != LSS_OK)
            return status;
        if (family->flags & LSS_LOSS)
            return LSS_FAIL(err, LSS_ERROR_USAGE, "family %s has no likelihood to rank it by",
                            name);
        n_named++;
        n_discrete += (family->flags & LSS_DISCRETE) != 0;
        status = enter(choice, family, err);
    }
    if (n_named == 0)
        return LSS_FAIL(err, LSS_ERROR_USAGE, "the list of families is empty");
    if (n_discrete > 0 && n_discrete < n_named)
        lss_warn(&choice->warnings, "discrete and continuous families are comparable only if the "
                                    "response varies by much more than 1");
    return status;
}

lss_status lss_choice_enter(lss_choice *choice, const char *names, lss_error *err)
{
    choice->candidates = LSS_NEW(&choice->arena, lss_candidate, choice->context->families.count);
    if (!choice->candidates)
        return LSS_OUT_OF_MEMORY(err);
    return names ? enter_named(choice, names, err) : enter_suited(choice, err);
}
