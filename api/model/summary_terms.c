/* One parameter's part of the text summary: its coefficients, its penalised terms, and the groups
 * that fusion made. */
#include "api/model/summary.h"

#include "core/base/options.h"

#include <math.h>
#include <string.h>

/* A term of the summary, with its run of entries in the list of coefficients. */
typedef struct term_view {
    const cJSON *term, *first;
    size_t count, nonzero;
} term_view;

typedef struct tables {
    lss_page *page;
    bool intervals; /* In place of p-values. */
    const char *spread;
} tables;

static bool belongs_to(const cJSON *coefficient, const cJSON *term)
{
    return strcmp(lss_text_in(coefficient, "parameter"), lss_text_in(term, "parameter")) == 0 &&
           strcmp(lss_text_in(coefficient, "term"), lss_text_in(term, "label")) == 0;
}

static term_view *view_terms(lss_page *page, const cJSON *summary, const char *parameter,
                             size_t *count)
{
    const cJSON *terms = lss_member(summary, "terms"), *term = NULL;
    const cJSON *next = cJSON_GetArrayItem(lss_member(summary, "coefficients"), 0);
    term_view *views = LSS_NEW(&page->arena, term_view, (size_t)cJSON_GetArraySize(terms));
    cJSON_ArrayForEach (term, terms) {
        term_view view = {.term = term, .first = next};
        for (; next && belongs_to(next, term); next = next->next) {
            view.count++;
            view.nonzero += fabs(lss_number_in(next, "estimate")) > 0;
        }
        if (views && strcmp(lss_text_in(term, "parameter"), parameter) == 0)
            views[(*count)++] = view;
    }
    return views;
}

static bool is_selected(const term_view *view)
{
    return lss_member(view->term, "dropped");
}

static bool dropped_out(const term_view *view)
{
    return cJSON_IsTrue(lss_member(view->term, "dropped"));
}

/* Its groups, where they say more than its coefficients do. */
static const cJSON *merged_groups(const term_view *view)
{
    const cJSON *groups = lss_member(view->term, "groups"), *group = NULL;
    cJSON_ArrayForEach (group, groups)
        if (cJSON_GetArraySize(group) > 1 && !dropped_out(view))
            return groups;
    return NULL;
}

static void add_estimate(const tables *t, lss_grid *grid, const cJSON *coefficient)
{
    lss_grid_number(grid, coefficient ? lss_number_in(coefficient, "estimate") : 0);
    lss_grid_number(grid, lss_number_in(coefficient, "se"));
    lss_grid_number(grid, t->intervals ? lss_number_in(coefficient, "lower") : NAN);
    lss_grid_number(grid, t->intervals ? lss_number_in(coefficient, "upper") : NAN);
}

static void add_coefficients(const tables *t, lss_grid *grid, const term_view *view)
{
    const cJSON *c = view->first;
    const size_t wanted = is_selected(view) ? view->nonzero : view->count;
    size_t shown = 0;
    for (size_t j = 0; j < view->count && shown < LSS_SUMMARY_ROWS; j++, c = c->next) {
        const double estimate = lss_number_in(c, "estimate"), p = lss_number_in(c, "p_value");
        if (is_selected(view) && !(fabs(estimate) > 0))
            continue;
        const bool last = ++shown == LSS_SUMMARY_ROWS && shown < wanted;
        lss_grid_text(grid, lss_text_in(c, "name"));
        add_estimate(t, grid, c);
        lss_grid_digits(
            grid, isnan(p) ? "" : LSS_PHRASE(t->page, "%.2f", estimate / lss_number_in(c, "se")));
        lss_grid_p_value(grid, p);
        if (last)
            lss_grid_text(grid, LSS_PHRASE(t->page, "and %zu more: see lss coef", wanted - shown));
        else
            lss_grid_text(grid, isnan(estimate) ? "aliased" : "");
    }
}

static const char *join(lss_page *page, const char *first, const char *second)
{
    return *first && *second ? LSS_PHRASE(page, "%s; %s", first, second) : *first ? first : second;
}

/* What became of the term, and whatever else its kind has to say. */
static const char *remarks(lss_page *page, const term_view *view)
{
    static const char *const tabulated[] = {
        "parameter", "label",   "kind",    "df",       "lambda", "alpha", "sd", "statistic",
        "test_df",   "p_value", "dropped", "selected", "groups", "shape", NULL};
    const int n_groups = cJSON_GetArraySize(lss_member(view->term, "groups"));
    const char *text = lss_text_in(view->term, "shape");
    if (dropped_out(view))
        return *text ? text : "dropped out";
    if (n_groups > 0)
        text = merged_groups(view)
                   ? LSS_PHRASE(page, "%d group%s", n_groups, n_groups == 1 ? "" : "s")
                   : "none merged";
    else if (is_selected(view) && view->count > 0)
        text = LSS_PHRASE(page, "%zu of %zu kept", view->nonzero, view->count);
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, view->term) {
        const char *value =
            lss_names_contain(tabulated, item->string) ? "" : lss_summary_phrase(page, item);
        if (*value)
            text = join(page, text, LSS_PHRASE(page, "%s: %s", item->string, value));
    }
    return text;
}

static void add_term(lss_grid *grid, const term_view *view)
{
    const cJSON *term = view->term, *lambda = lss_member(term, "lambda");
    const bool joint_test = view->count != 1 && lss_member(term, "p_value");
    if (cJSON_IsNull(lambda) && !is_selected(view) && !joint_test &&
        (view->count > 0 || !(lss_number_in(term, "df") > 0)))
        return;
    lss_grid_text(grid, lss_text_in(term, "label"));
    lss_grid_number(grid, lss_number_in(term, "df"));
    if (cJSON_IsArray(lambda))
        lss_grid_text(grid, lss_summary_phrase(grid->page, lambda));
    else
        lss_grid_number(grid, cJSON_GetNumberValue(lambda));
    lss_grid_number(grid, lss_number_in(term, "alpha"));
    lss_grid_number(grid, lss_number_in(term, "sd"));
    lss_grid_number(grid, lss_number_in(term, "statistic"));
    lss_grid_p_value(grid, lss_number_in(term, "p_value"));
    lss_grid_text(grid, remarks(grid->page, view));
}

/* The coefficient of a column or a level; NULL for the reference level. */
static const cJSON *find_coefficient(lss_page *page, const term_view *view, const char *member)
{
    const char *level = LSS_PHRASE(page, "[%s]", member);
    const cJSON *c = view->first;
    for (size_t j = 0; j < view->count; j++, c = c->next)
        if (strcmp(lss_text_in(c, "name"), member) == 0 || strstr(lss_text_in(c, "name"), level))
            return c;
    return NULL;
}

static void print_groups(const tables *t, const term_view *view, const cJSON *groups)
{
    const char *const headings[] = {"estimate", t->spread, "lower", "upper", "group", NULL};
    lss_grid grid = lss_grid_start(t->page, headings);
    const cJSON *group = groups->child;
    for (size_t g = 0; group && g < LSS_SUMMARY_ROWS; group = group->next, g++) {
        const char *member = lss_summary_phrase(t->page, group->child);
        add_estimate(t, &grid, find_coefficient(t->page, view, member));
        lss_grid_text(&grid, lss_summary_phrase(t->page, group));
    }
    lss_page_line(t->page, 2,
                  LSS_PHRASE(t->page, "%s%s", lss_text_in(view->term, "label"),
                             group ? ", the first groups (lss coef has all)" : ""));
    lss_grid_print(&grid, 4);
}

void lss_summary_print_terms(lss_page *page, const cJSON *summary, const char *parameter)
{
    const cJSON *draws = lss_member(summary, "draws");
    const tables t = {page, draws,
                      strcmp(lss_text_in(draws, "kind"), "posterior") == 0 ? "sd" : "se"};
    const char *ratio = lss_member(summary, "dispersion") ? "t" : "z";
    const char *const coefficient_headings[] = {"",    "estimate", t.spread, "lower", "upper",
                                                ratio, "p",        "",       NULL};
    const char *const term_headings[] = {"",          "df", "lambda", "alpha", "sd",
                                         "statistic", "p",  "",       NULL};
    lss_grid coefficients = lss_grid_start(page, coefficient_headings);
    lss_grid terms = lss_grid_start(page, term_headings);
    size_t count = 0;
    const term_view *views = view_terms(page, summary, parameter, &count);
    for (size_t i = 0; i < count; i++) {
        if (!merged_groups(&views[i]))
            add_coefficients(&t, &coefficients, &views[i]);
        add_term(&terms, &views[i]);
    }
    lss_grid_print(&coefficients, 2);
    lss_grid_print(&terms, 2);
    for (size_t i = 0; i < count; i++)
        if (merged_groups(&views[i]))
            print_groups(&t, &views[i], merged_groups(&views[i]));
}
