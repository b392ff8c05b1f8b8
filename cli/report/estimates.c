/* The report's tables. */
#include "plot/svg/words.h"
#include "report.h"
#include "table.h"

#include <math.h>

static cli_rows terms_of(cli_subject *subject, const char *parameter)
{
    const cJSON *terms = cli_member(subject->summary, "terms"), *term = NULL;
    cli_rows rows = cli_rows_for(terms, &subject->pool);
    cJSON_ArrayForEach (term, terms)
        if (cli_text_is(term, "parameter", parameter) && !cli_text_is(term, "kind", "intercept"))
            rows.items[rows.count++] = term;
    return rows;
}

/* Without those that were selected out. */
static cli_rows coefficients_of(cli_subject *subject, const char *parameter, size_t *n_zero)
{
    const cJSON *coefficients = cli_member(subject->summary, "coefficients"), *c = NULL;
    cli_rows rows = cli_rows_for(coefficients, &subject->pool);
    cJSON_ArrayForEach (c, coefficients) {
        if (!cli_text_is(c, "parameter", parameter))
            continue;
        if (cli_number_in(c, "estimate") == 0 && !(cli_number_in(c, "se") > 0))
            ++*n_zero;
        else
            rows.items[rows.count++] = c;
    }
    return rows;
}

static void append_merged_levels(cli_text *page, const cJSON *term)
{
    const cJSON *group = NULL;
    cli_text items = cli_text_start(page->pool);
    size_t count = 0;
    cJSON_ArrayForEach (group, cli_member(term, "groups"))
        if (cJSON_GetArraySize(group) > 1 && count++ < CLI_MOST_TABLE_ROWS)
            cli_append(&items, "<li>%s</li>\n",
                       cli_escape(page->pool, cli_phrase(group, page->pool)));
    if (count > CLI_MOST_TABLE_ROWS)
        cli_append(&items, "<li>and %s</li>\n",
                   cli_counted(page->pool, count - CLI_MOST_TABLE_ROWS, "more group"));
    if (count > 0 && !cJSON_IsTrue(cli_member(term, "dropped")))
        cli_append(page, "<p>Merged in <code>%s</code>:</p>\n<ul>\n%s</ul>\n",
                   cli_escape(page->pool, cli_text_in(term, "label")), items.data);
}

static void append_parameter(cli_subject *subject, cli_text *page, const char *parameter)
{
    static const cli_heading term_headings[] = {
        {"label", "Term"},  {"df", "df"}, {"lambda", "λ"}, {"sd", "sd"}, {"p_value", "p"},
        {"shape", "Shape"}, {0}};
    const bool posterior = cli_text_is(cli_member(subject->summary, "draws"), "kind", "posterior");
    const cli_heading headings[] = {{"name", "Coefficient"},
                                    {"estimate", "Estimate"},
                                    {"se", posterior ? "sd" : "se"},
                                    {"lower", "2.5%"},
                                    {"upper", "97.5%"},
                                    {"p_value", "p"},
                                    {0}};
    cli_append(page, "<h3>%s</h3>\n", cli_escape(page->pool, cli_linked_name(subject, parameter)));
    const cli_rows terms = terms_of(subject, parameter);
    cli_append_table(page, "Terms", term_headings, terms);
    size_t n_zero = 0;
    cli_append_table(page, "Coefficients", headings, coefficients_of(subject, parameter, &n_zero));
    if (n_zero > 0)
        cli_append(page, "<p class=\"note\">Not listed: %s of exactly 0.</p>\n",
                   cli_counted(page->pool, n_zero, "coefficient"));
    for (size_t t = 0; t < terms.count; t++)
        append_merged_levels(page, terms.items[t]);
}

void cli_page_estimates(cli_subject *subject, cli_text *page)
{
    cli_append(page, "<div class=\"parameters\">\n");
    for (size_t k = 0; k < lss_model_parameters(subject->model); k++) {
        cli_append(page, "<div>\n");
        append_parameter(subject, page, lss_model_parameter_name(subject->model, k));
        cli_append(page, "</div>\n");
    }
    cli_append(page, "</div>\n");
}

static bool is_table(const cJSON *item)
{
    return cJSON_IsArray(item) && cJSON_IsObject(item->child);
}

static void append_detail_table(cli_text *page, const cJSON *table)
{
    cli_heading *headings =
        CLI_NEW(page->pool, cli_heading, (size_t)cJSON_GetArraySize(table->child) + 1);
    cli_rows rows = cli_rows_for(table, page->pool);
    const cJSON *item = NULL;
    size_t n_columns = 0;
    cJSON_ArrayForEach (item, table->child)
        headings[n_columns++] = (cli_heading){item->string, item->string};
    cJSON_ArrayForEach (item, table)
        rows.items[rows.count++] = item;
    cli_append_table(page, table->string, headings, rows);
}

void cli_page_details(cli_subject *subject, cli_text *page)
{
    const cJSON *section = NULL, *item = NULL;
    cJSON_ArrayForEach (section, cli_member(subject->summary, "details")) {
        if (!section->string || !cJSON_IsObject(section))
            continue;
        cli_append(page, "<h3>%s</h3>\n<dl>\n", cli_escape(page->pool, section->string));
        cJSON_ArrayForEach (item, section)
            if (!is_table(item))
                cli_append_fact(page, item->string, cli_phrase(item, page->pool));
        cli_append(page, "</dl>\n");
        cJSON_ArrayForEach (item, section)
            if (is_table(item))
                append_detail_table(page, item);
    }
}
