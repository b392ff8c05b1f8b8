/* Setting up a distribution from options or from a model file. */
#include "core/family/distribution.h"

#include "core/base/number.h"
#include "core/base/text.h"

#include <math.h>
#include <string.h>

static const double MAX_VARIANCE_POWER = 10;

lss_distribution lss_distribution_plain(const lss_family *family)
{
    return (lss_distribution){.family = *family,
                              .censor_lower = -INFINITY,
                              .censor_upper = INFINITY,
                              .truncate_lower = -INFINITY,
                              .truncate_upper = INFINITY,
                              .n_leading = 1};
}

static lss_status set_family(lss_distribution *distribution, const lss_registry *registry,
                             const lss_family *listed, lss_outcomes outcomes, lss_arena *arena,
                             lss_error *err)
{
    *distribution = lss_distribution_plain(listed);
    distribution->registry = registry;
    lss_status status = listed->specialise
                            ? lss_distribution_specialise(distribution, outcomes, arena, err)
                            : LSS_OK;
    if (status != LSS_OK)
        return status;
    const lss_family *family = &distribution->family;
    distribution->links = LSS_NEW(arena, lss_link, family->n_parameters);
    if (family->flags & LSS_CENSORED_AT_ZERO)
        distribution->censor_lower = 0;
    status = distribution->links ? LSS_OK : LSS_OUT_OF_MEMORY(err);
    for (size_t k = 0; k < family->n_parameters && status == LSS_OK; k++) {
        const lss_parameter *parameter = &family->parameters[k];
        status = lss_link_parse(&distribution->links[k], parameter->link, parameter, arena, err);
    }
    return status;
}

static char *trim(char *text)
{
    text += strspn(text, " ");
    for (size_t length = strlen(text); length > 0 && text[length - 1] == ' '; length--)
        text[length - 1] = '\0';
    return text;
}

/* "sigma=identity", or a bare link for the first parameter. */
static lss_status read_link(lss_distribution *distribution, char *item, lss_arena *arena,
                            lss_error *err)
{
    const lss_family *family = &distribution->family;
    char *link = item;
    const char *name = strchr(item, '=') ? trim(strsep(&link, "=")) : family->parameters[0].name;
    for (size_t k = 0; k < family->n_parameters; k++)
        if (strcmp(name, family->parameters[k].name) == 0)
            return lss_link_parse(&distribution->links[k], trim(link), &family->parameters[k],
                                  arena, err);
    char names[200] = "";
    for (size_t k = 0, used = 0; k < family->n_parameters && used < sizeof names; k++)
        used += lss_format(names + used, sizeof names - used, "%s%s", k ? ", " : "",
                           family->parameters[k].name);
    return LSS_FAIL(err, LSS_ERROR_USAGE, "link names '%s', but the parameters of %s are %s", name,
                    family->name, names);
}

static lss_status read_links(lss_distribution *distribution, const char *text, lss_arena *arena,
                             lss_error *err)
{
    if (!text)
        return LSS_OK;
    char *rest = lss_arena_text(arena, text);
    lss_status status = rest ? LSS_OK : LSS_OUT_OF_MEMORY(err);
    while (rest && status == LSS_OK)
        status = read_link(distribution, strsep(&rest, ","), arena, err);
    return status;
}

/* An empty side keeps its limit. */
static bool read_limit(const char *text, size_t length, double *limit)
{
    char side[8];
    lss_format(side, sizeof side, "%.*s", (int)length, text);
    if (lss_text_equal_fold(side + (*side == '-'), "inf")) {
        *limit = *side == '-' ? -INFINITY : INFINITY;
        return true;
    }
    return length == 0 || lss_number_parse(text, length, limit);
}

static lss_status read_limits(const lss_options *options, const char *name, double *lower,
                              double *upper, lss_error *err)
{
    const char *text = lss_options_get(options, name);
    if (!text)
        return LSS_OK;
    const char *colon = strchr(text, ':');
    if (colon && read_limit(text, (size_t)(colon - text), lower) &&
        read_limit(colon + 1, strlen(colon + 1), upper) && *lower < *upper)
        return LSS_OK;
    return LSS_FAIL(err, LSS_ERROR_USAGE,
                    "%s is '%s', but it must be LOW:HIGH with LOW below HIGH; either may be empty, "
                    "as in 0: or :100",
                    name, text);
}

/* A limit that cuts nothing off the support is no limit. The exception is truncation at a lowest
 * value that has mass, such as a count of 0, which can only mean that the value is never seen. */
static void drop_idle_limits(lss_distribution *d)
{
    const lss_family *family = &d->family;
    if (d->censor_lower <= family->lower)
        d->censor_lower = -INFINITY;
    if (d->censor_upper >= family->upper)
        d->censor_upper = INFINITY;
    if (d->truncate_lower == family->lower && (family->flags & LSS_DISCRETE))
        d->truncate_lower++;
    else if (d->truncate_lower < family->lower ||
             (d->truncate_lower == family->lower && !(family->flags & LSS_MASS_AT_LOWER)))
        d->truncate_lower = -INFINITY;
    if (d->truncate_upper >= family->upper)
        d->truncate_upper = INFINITY;
}

/* Why the limits cannot be used, or NULL. */
static const char *fault_in_limits(const lss_distribution *d)
{
    const lss_family *family = &d->family;
    if (!lss_distribution_is_censored(d) && !lss_distribution_is_truncated(d))
        return NULL;
    if (family->flags & LSS_STRUCTURED)
        return "its response is not one number";
    if (family->flags & LSS_LOSS)
        return "it is a loss and has no distribution function";
    const double limits[] = {d->censor_lower, d->censor_upper, d->truncate_lower,
                             d->truncate_upper};
    for (size_t j = 0; j < 4; j++)
        if ((family->flags & LSS_DISCRETE) && limits[j] != floor(limits[j]))
            return "the limits of a count must be whole numbers";
    if (fmax(family->lower, fmax(d->censor_lower, d->truncate_lower)) >=
        fmin(family->upper, fmin(d->censor_upper, d->truncate_upper)))
        return "they leave no range of values to observe";
    return NULL;
}

static lss_status set_power(lss_distribution *distribution, double power, lss_arena *arena,
                            lss_error *err)
{
    distribution->family.state = LSS_COPY(arena, double, &power, 1);
    /* From a power of 2 on, the quasi-likelihood of a zero is unbounded. */
    if (power >= 2)
        distribution->family.flags &= ~(uint32_t)LSS_MASS_AT_LOWER;
    return distribution->family.state ? LSS_OK : LSS_OUT_OF_MEMORY(err);
}

static lss_status read_power(lss_distribution *distribution, const lss_options *options,
                             lss_arena *arena, lss_error *err)
{
    const lss_family *family = &distribution->family;
    if (!(family->flags & LSS_VARIANCE_POWER))
        return lss_options_get(options, "variance-power")
                   ? LSS_FAIL(err, LSS_ERROR_USAGE,
                              "variance-power is for the family quasi, not for %s", family->name)
                   : LSS_OK;
    lss_option_reader reader = {options, err, LSS_OK};
    const double power = lss_read_number(&reader, "variance-power", *(const double *)family->state,
                                         0, MAX_VARIANCE_POWER);
    return reader.status == LSS_OK ? set_power(distribution, power, arena, err) : reader.status;
}

lss_status lss_distribution_init(lss_distribution *distribution, const lss_registry *registry,
                                 const lss_options *options, lss_arena *arena, lss_error *err)
{
    return lss_distribution_init_for(distribution, registry, options, (lss_outcomes){0}, arena,
                                     err);
}

lss_status lss_distribution_init_for(lss_distribution *distribution, const lss_registry *registry,
                                     const lss_options *options, lss_outcomes outcomes,
                                     lss_arena *arena, lss_error *err)
{
    lss_distribution *d = distribution;
    const char *name = lss_options_get(options, "family");
    const lss_family *family = NULL;
    lss_status status = lss_registry_find(registry, name ? name : "NO", &family, err);
    if (status == LSS_OK)
        status = set_family(d, registry, family, outcomes, arena, err);
    if (status == LSS_OK)
        status = read_links(d, lss_options_get(options, "link"), arena, err);
    if (status == LSS_OK)
        status = read_power(d, options, arena, err);
    if (status == LSS_OK)
        status = read_limits(options, "censor", &d->censor_lower, &d->censor_upper, err);
    if (status == LSS_OK)
        status = read_limits(options, "truncate", &d->truncate_lower, &d->truncate_upper, err);
    if (status != LSS_OK)
        return status;
    if (!(family->flags & LSS_STRUCTURED))
        drop_idle_limits(d);
    const char *fault = fault_in_limits(d);
    if (fault)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "family %s cannot be censored or truncated at these limits: %s",
                        family->name, fault);
    return LSS_OK;
}

static void save_limits(lss_json_writer *out, cJSON *object, const char *key, double lower,
                        double upper)
{
    if (!isfinite(lower) && !isfinite(upper))
        return;
    cJSON *limits = lss_json_add_object(out, object, key);
    lss_json_add_number(out, limits, "lower", lower);
    lss_json_add_number(out, limits, "upper", upper);
}

void lss_distribution_save(const lss_distribution *distribution, lss_json_writer *out,
                           cJSON *object)
{
    const lss_distribution *d = distribution;
    lss_json_add_text(out, object, "family", d->family.name);
    if (d->outcomes.count > 0)
        lss_json_add_texts(out, object, "outcomes", d->outcomes.count, d->outcomes.names);
    cJSON *links = lss_json_add_object(out, object, "links");
    for (size_t k = 0; k < d->family.n_parameters; k++)
        lss_json_add_text(out, links, d->family.parameters[k].name, d->links[k].name);
    save_limits(out, object, "censor", d->censor_lower, d->censor_upper);
    save_limits(out, object, "truncate", d->truncate_lower, d->truncate_upper);
    if (d->family.flags & LSS_VARIANCE_POWER)
        lss_json_add_number(out, object, "variance_power", *(const double *)d->family.state);
}

static void load_limits(lss_json_reader *in, const cJSON *object, const char *key, double *lower,
                        double *upper)
{
    if (!lss_json_has(object, key))
        return;
    const cJSON *limits = lss_json_object(in, object, key);
    *lower = lss_json_number_or(in, limits, "lower", -INFINITY);
    *upper = lss_json_number_or(in, limits, "upper", INFINITY);
}

static void load_links(lss_distribution *distribution, lss_json_reader *in, const cJSON *object)
{
    const cJSON *links = lss_json_object(in, object, "links");
    for (size_t k = 0; k < distribution->family.n_parameters; k++) {
        const lss_parameter *parameter = &distribution->family.parameters[k];
        const char *name = lss_json_text(in, links, parameter->name);
        if (in->status != LSS_OK)
            return;
        const lss_status status =
            lss_link_parse(&distribution->links[k], name, parameter, in->arena, NULL);
        if (status == LSS_ERROR_MEMORY)
            in->status = LSS_OUT_OF_MEMORY(in->err);
        lss_json_require(in, status == LSS_OK, "links");
    }
}

void lss_distribution_load(lss_distribution *distribution, const lss_registry *registry,
                           lss_json_reader *in, const cJSON *object)
{
    lss_distribution *d = distribution;
    const char *name = lss_json_text(in, object, "family");
    const lss_family *family = NULL;
    if (in->status == LSS_OK && lss_registry_find(registry, name, &family, NULL) != LSS_OK)
        in->status = LSS_FAIL(in->err, LSS_ERROR_DATA,
                              "the model has the family '%s', which is not built in; pass the "
                              "plug-in that it was fitted with, as --plugin FILE.so",
                              name);
    lss_outcomes outcomes = {0};
    if (family && family->specialise) {
        outcomes.names = lss_json_texts(in, object, "outcomes", &outcomes.count);
        lss_json_require(in, outcomes.count >= 2, "outcomes");
    }
    if (!lss_json_ok(in) || !family)
        return;
    in->status = set_family(d, registry, family, outcomes, in->arena, in->err);
    if (in->status != LSS_OK)
        return;
    load_links(d, in, object);
    load_limits(in, object, "censor", &d->censor_lower, &d->censor_upper);
    load_limits(in, object, "truncate", &d->truncate_lower, &d->truncate_upper);
    lss_json_require(in, !fault_in_limits(d), "censor or truncate");
    if (!(family->flags & LSS_VARIANCE_POWER))
        return;
    const double power = lss_json_number(in, object, "variance_power");
    lss_json_require(in, power >= 0 && power <= MAX_VARIANCE_POWER, "variance_power");
    if (in->status == LSS_OK)
        in->status = set_power(d, power, in->arena, in->err);
}

bool lss_distribution_is_censored(const lss_distribution *distribution)
{
    return distribution->censor_lower > -INFINITY || distribution->censor_upper < INFINITY;
}

bool lss_distribution_is_truncated(const lss_distribution *distribution)
{
    return distribution->truncate_lower > -INFINITY || distribution->truncate_upper < INFINITY;
}

/* The open end of an interval that starts at `value` and includes it. */
static double just_below(const lss_distribution *distribution, double value)
{
    return distribution->family.flags & LSS_DISCRETE ? value - 1 : value;
}

lss_event lss_distribution_window(const lss_distribution *distribution)
{
    return (lss_event){just_below(distribution, distribution->truncate_lower),
                       distribution->truncate_upper};
}

lss_event lss_distribution_event(const lss_distribution *distribution, double y, double upper)
{
    lss_event event = {y, upper};
    if (upper <= distribution->censor_lower)
        event = (lss_event){-INFINITY, distribution->censor_lower};
    else if (y == upper && y >= distribution->censor_upper)
        event = (lss_event){just_below(distribution, distribution->censor_upper), INFINITY};
    if (event.low == event.high)
        return event;
    const lss_event window = lss_distribution_window(distribution);
    event = (lss_event){fmax(event.low, window.low), fmin(event.high, window.high)};
    /* An interval with nothing left in it must not pass for an exact value. */
    return event.low < event.high ? event : (lss_event){INFINITY, -INFINITY};
}
