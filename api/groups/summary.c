/* The summary of all groups: totals, and then each model's own. */
#include "api/model/summary.h"
#include "api/groups/groups.h"

#include <math.h>
#include <stdlib.h>

typedef struct fit_measures {
    double n, n_dropped, loglik, df;
} fit_measures;

static double bic(fit_measures fit)
{
    return -2 * fit.loglik + log(fit.n) * fit.df;
}

static fit_measures measures_of(const lss_model *model)
{
    if (!model)
        return (fit_measures){NAN, NAN, NAN, NAN};
    const lss_result *result = &model->result;
    return (fit_measures){result->n, (double)result->n_dropped, result->loglik, result->df};
}

/* Together, the groups' models are one model of all their rows. */
static void add_totals(const lss_groups *groups, lss_json_writer *out, cJSON *summary)
{
    fit_measures total = {.n_dropped = (double)groups->n_dropped};
    const char *family = NULL;
    for (size_t g = 0; g < groups->count; g++) {
        const lss_model *model = groups->items[g].model;
        if (!model)
            continue;
        const fit_measures own = measures_of(model);
        family = model->design.distribution.family.name;
        total.n += own.n;
        total.n_dropped += own.n_dropped;
        total.loglik += own.loglik;
        total.df += own.df;
    }
    lss_json_add_text(out, summary, "family", family);
    lss_json_add_text(out, summary, "by", groups->by);
    lss_json_add_number(out, summary, "n", total.n);
    lss_json_add_number(out, summary, "n_dropped", total.n_dropped);
    lss_json_add_number(out, summary, "loglik", total.loglik);
    lss_json_add_number(out, summary, "df", total.df);
    lss_json_add_number(out, summary, "aic", -2 * total.loglik + 2 * total.df);
    lss_json_add_number(out, summary, "bic", bic(total));
    lss_json_add_flag(out, summary, "converged", lss_groups_converged(groups));

    lss_warnings warnings = {0};
    lss_groups_warn(groups, &warnings);
    lss_json_add_texts(out, summary, "warnings", warnings.count, warnings.messages);
    out->failed |= warnings.arena.failed;
    lss_arena_free(&warnings.arena);
}

static lss_status write_json(const lss_groups *groups, char **text, lss_error *err)
{
    lss_json_writer out = {0};
    lss_status status = LSS_OK;
    cJSON *summary = cJSON_CreateObject();
    add_totals(groups, &out, summary);
    cJSON *list = lss_json_add_array(&out, summary, "groups");
    for (size_t g = 0; g < groups->count && status == LSS_OK; g++) {
        const lss_group_fit *group = &groups->items[g];
        cJSON *entry = lss_json_add_object(&out, list, NULL);
        lss_json_add_text(&out, entry, "group", group->name);
        if (group->model)
            status = lss_summary_build(group->model, entry, err);
        else
            lss_json_add_text(&out, entry, "error", group->failure);
    }
    if (status == LSS_OK && !out.failed)
        *text = lss_json_print(summary);
    cJSON_Delete(summary);
    return status == LSS_OK && !*text ? LSS_OUT_OF_MEMORY(err) : status;
}

static void print_overview(const lss_groups *groups, lss_page *page)
{
    const char *const headings[] = {groups->by, "n", "log-likelihood", "df", "BIC", "fit", NULL};
    lss_grid grid = lss_grid_start(page, headings);
    for (size_t g = 0; g < groups->count; g++) {
        const lss_model *model = groups->items[g].model;
        const fit_measures fit = measures_of(model);
        lss_grid_text(&grid, groups->items[g].name);
        lss_grid_number(&grid, fit.n);
        lss_grid_number(&grid, fit.loglik);
        lss_grid_number(&grid, fit.df);
        lss_grid_number(&grid, bic(fit));
        lss_grid_text(&grid, !model                       ? "FAILED"
                             : lss_model_converged(model) ? "converged"
                                                          : "NOT CONVERGED");
    }
    lss_page_line(page, 0, LSS_PHRASE(page, "One model for each %s", groups->by));
    if (groups->n_dropped > 0)
        lss_page_line(page, 0,
                      LSS_PHRASE(page, "Rows without one, dropped: %zu", groups->n_dropped));
    lss_page_line(page, 0, "");
    lss_grid_print(&grid, 2);
}

static lss_status print_group(const lss_groups *groups, const lss_group_fit *group, lss_page *page,
                              lss_error *err)
{
    lss_page_line(page, 0, LSS_PHRASE(page, "== %s %s ==", groups->by, group->name));
    lss_page_line(page, 0, "");
    if (!group->model) {
        lss_page_line(page, 0, LSS_PHRASE(page, "FAILED: %s", group->failure));
        return LSS_OK;
    }
    char *own = NULL;
    const lss_status status = lss_model_summary(group->model, LSS_SUMMARY_TEXT, &own, err);
    lss_buffer_format(&page->text, "%s", lss_or_empty(own));
    lss_text_free(own);
    return status;
}

static lss_status write_text(const lss_groups *groups, char **text, lss_error *err)
{
    lss_page page = {0};
    lss_status status = LSS_OK;
    print_overview(groups, &page);
    for (size_t g = 0; g < groups->count && status == LSS_OK; g++) {
        if (g > 0)
            lss_page_line(&page, 0, "");
        status = print_group(groups, &groups->items[g], &page, err);
    }
    return lss_page_finish(&page, status, text, err);
}

lss_status lss_groups_summary(const lss_groups *groups, lss_summary_format format, char **text,
                              lss_error *err)
{
    if (!groups->by)
        return lss_model_summary(groups->items[0].model, format, text, err);
    *text = NULL;
    return format == LSS_SUMMARY_JSON ? write_json(groups, text, err)
                                      : write_text(groups, text, err);
}
