/* Tables about families: what they are, and how they fare in the conformance suite. */
#include "api/context.h"
#include "core/base/host.h"
#include "core/family/conformance/conformance.h"
#include "core/family/distribution.h"

#include <lss/distribution.h>
#include <math.h>

enum { NAME, ALIASES, SUPPORT, PARAMETERS, LINKS, DESCRIPTION, N_FIELDS };

/* Field j of row i is fields[j * n_rows + i]. */
static lss_status make_table(size_t n_rows, size_t n_columns, const char *const *names,
                             const char *const *fields, lss_table **table, lss_error *err)
{
    lss_status status = lss_table_create(n_rows, table, err);
    for (size_t j = 0; j < n_columns && status == LSS_OK; j++)
        status = lss_table_add_text(*table, names[j], fields + j * n_rows, err);
    if (status != LSS_OK) {
        lss_table_free(*table);
        *table = NULL;
    }
    return status;
}

static const char *describe_support(const lss_family *family, lss_arena *arena)
{
    const uint32_t flags = family->flags;
    if (flags & LSS_STRUCTURED)
        return flags & LSS_CATEGORIES ? "categories"
               : flags & LSS_VECTOR   ? "vectors"
                                      : "event times";
    if (flags & LSS_CENSORED_AT_ZERO)
        return "[0, inf)";
    if (flags & LSS_TRIALS)
        return flags & LSS_DISCRETE ? "0, 1, ..., trials" : "[0, trials]";
    if ((flags & LSS_DISCRETE) && isfinite(family->lower) && !isfinite(family->upper))
        return lss_arena_format(arena, "%g, %g, ...", family->lower, family->lower + 1);
    if (flags & LSS_DISCRETE)
        return lss_arena_format(arena, "%g, ..., %g", family->lower, family->upper);
    return lss_arena_format(arena, "%c%g, %g%c", flags & LSS_MASS_AT_LOWER ? '[' : '(',
                            family->lower, family->upper, flags & LSS_MASS_AT_UPPER ? ']' : ')');
}

static const char *join_parameters(const lss_family *family, bool links, lss_arena *arena)
{
    const char *text = "";
    for (size_t k = 0; k < family->n_parameters && text; k++)
        text = lss_arena_format(arena, "%s%s%s", text, k ? ", " : "",
                                links ? family->parameters[k].link : family->parameters[k].name);
    return text;
}

lss_status lss_family_list(const lss_context *context, const char *name, lss_table **table,
                           lss_error *err)
{
    static const char *const names[N_FIELDS] = {"name",       "aliases", "support",
                                                "parameters", "links",   "description"};
    *table = NULL;
    const lss_family *families = context->families.families;
    const size_t n = name ? 1 : context->families.count;
    lss_status status = name ? lss_registry_find(&context->families, name, &families, err) : LSS_OK;
    if (status != LSS_OK)
        return status;
    lss_arena arena = {0};
    const char **fields = LSS_NEW(&arena, const char *, (N_FIELDS * n));
    for (size_t i = 0; fields && i < n; i++) {
        fields[NAME * n + i] = families[i].name;
        fields[ALIASES * n + i] = families[i].aliases;
        fields[SUPPORT * n + i] = describe_support(&families[i], &arena);
        fields[PARAMETERS * n + i] = join_parameters(&families[i], false, &arena);
        fields[LINKS * n + i] = join_parameters(&families[i], true, &arena);
        fields[DESCRIPTION * n + i] = families[i].description;
    }
    status = lss_arena_status(&arena, err);
    if (status == LSS_OK)
        status = make_table(n, N_FIELDS, names, fields, table, err);
    lss_arena_free(&arena);
    return status;
}

/* A family of categories is tried on four. */
static lss_status run_checks(const lss_family *family, lss_finding *findings, lss_error *err)
{
    static const char *const categories[] = {"a", "b", "c", "d"};
    lss_arena arena = {0};
    lss_distribution tried = lss_distribution_plain(family);
    const lss_status status =
        family->flags & LSS_CATEGORIES
            ? lss_distribution_specialise(&tried, (lss_outcomes){4, categories}, &arena, err)
            : LSS_OK;
    lss_host_enter();
    if (status == LSS_OK)
        lss_conformance_check(&tried.family, findings);
    lss_host_leave();
    lss_arena_free(&arena);
    return status;
}

lss_status lss_family_check(const lss_context *context, const char *name, lss_table **table,
                            lss_error *err)
{
    static const char *const names[] = {"check", "result", "detail"};
    static const char *const outcomes[] = {
        [LSS_PASSED] = "passed", [LSS_FAILED] = "failed", [LSS_SKIPPED] = "skipped"};
    *table = NULL;
    if (!name)
        return LSS_FAIL(err, LSS_ERROR_USAGE, "name the family to check");
    const lss_family *family = NULL;
    lss_finding findings[LSS_N_CHECKS];
    lss_status status = lss_registry_find(&context->families, name, &family, err);
    if (status == LSS_OK)
        status = run_checks(family, findings, err);
    if (status != LSS_OK)
        return status;
    const char *fields[3 * LSS_N_CHECKS];
    for (size_t i = 0; i < LSS_N_CHECKS; i++) {
        fields[i] = findings[i].check;
        fields[LSS_N_CHECKS + i] = outcomes[findings[i].outcome];
        fields[2 * (size_t)LSS_N_CHECKS + i] = findings[i].detail;
    }
    return make_table(LSS_N_CHECKS, 3, names, fields, table, err);
}
