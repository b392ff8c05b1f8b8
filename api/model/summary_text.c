/* The summary as text: all but the tables of each parameter. */
#include "api/model/summary.h"

#include <math.h>
#include <string.h>

enum { MAX_DETAIL_COLUMNS = 32 };

static const char *bounds_phrase(lss_page *page, const char *what, const cJSON *bounds)
{
    if (!bounds)
        return "";
    const double lower = cJSON_GetNumberValue(cJSON_GetArrayItem(bounds, 0));
    const double upper = cJSON_GetNumberValue(cJSON_GetArrayItem(bounds, 1));
    if (isnan(lower) || isnan(upper))
        return LSS_PHRASE(page, ", %s %s %.10g", what, isnan(lower) ? "above" : "below",
                          isnan(lower) ? upper : lower);
    return LSS_PHRASE(page, ", %s below %.10g and above %.10g", what, lower, upper);
}

static void print_heading(lss_page *page, const cJSON *summary)
{
    const double dropped = lss_number_in(summary, "n_dropped");
    const char *gaps = dropped > 0 ? LSS_PHRASE(page, " (%.0f %s with gaps dropped)", dropped,
                                                dropped == 1 ? "row" : "rows")
                                   : "";
    lss_page_line(page, 0,
                  LSS_PHRASE(page, "Family %s%s%s, n = %.10g%s", lss_text_in(summary, "family"),
                             bounds_phrase(page, "censored", lss_member(summary, "censor")),
                             bounds_phrase(page, "truncated", lss_member(summary, "truncate")),
                             lss_number_in(summary, "n"), gaps));
    if (!cJSON_IsTrue(lss_member(summary, "converged")))
        lss_page_line(page, 0, "NOT CONVERGED: this is the best fit so far, and not an optimum.");
    lss_page_line(page, 0, "");
}

static void print_detail_table(lss_page *page, const cJSON *rows)
{
    const char *headings[MAX_DETAIL_COLUMNS + 1] = {0};
    const cJSON *field = rows->child->child;
    for (size_t j = 0; field && j < MAX_DETAIL_COLUMNS; field = field->next)
        headings[j++] = field->string;
    lss_grid grid = lss_grid_start(page, headings);
    const cJSON *row = rows->child;
    for (int i = 0; row && i < LSS_SUMMARY_ROWS; row = row->next, i++) {
        for (size_t j = 0; headings[j]; j++) {
            const cJSON *value = lss_member(row, headings[j]);
            if (cJSON_IsNumber(value))
                lss_grid_number(&grid, value->valuedouble);
            else
                lss_grid_text(&grid, lss_summary_phrase(page, value));
        }
    }
    const char *part = row ? LSS_PHRASE(page, " (%d of %d rows; the JSON summary has all)",
                                        LSS_SUMMARY_ROWS, cJSON_GetArraySize(rows))
                           : "";
    lss_page_line(page, 2, LSS_PHRASE(page, "%s%s:", lss_or_empty(rows->string), part));
    lss_grid_print(&grid, 4);
}

static bool is_table(const cJSON *item)
{
    return cJSON_IsArray(item) && cJSON_IsObject(item->child);
}

static void print_section(lss_page *page, const cJSON *section)
{
    const cJSON *item = NULL;
    bool listed = false;
    lss_page_line(page, 0, section->string);
    cJSON_ArrayForEach (item, section) {
        if (!is_table(item) && !cJSON_IsNull(item)) {
            lss_page_line(page, 2,
                          LSS_PHRASE(page, "%s: %s", lss_or_empty(item->string),
                                     lss_summary_phrase(page, item)));
            listed = true;
        }
    }
    if (listed)
        lss_page_line(page, 0, "");
    cJSON_ArrayForEach (item, section)
        if (is_table(item))
            print_detail_table(page, item);
}

static void print_measures(lss_page *page, const cJSON *summary)
{
    const char *df = lss_page_number(page, lss_number_in(summary, "df"));
    const char *dispersion = lss_page_number(page, lss_number_in(summary, "dispersion"));
    const char *line =
        lss_member(summary, "loss")
            ? LSS_PHRASE(page, "Loss %.2f, df %s", lss_number_in(summary, "loss"), df)
            : LSS_PHRASE(page, "Log-likelihood %.2f, df %s, AIC %.2f, BIC %.2f",
                         lss_number_in(summary, "loglik"), df, lss_number_in(summary, "aic"),
                         lss_number_in(summary, "bic"));
    lss_page_line(page, 0,
                  *dispersion ? LSS_PHRASE(page, "%s, dispersion %s", line, dispersion) : line);
}

static void print_method(lss_page *page, const cJSON *summary)
{
    const double value = lss_number_in(summary, "criterion_value");
    const double iterations = lss_number_in(summary, "iterations");
    const char *tuning = isnan(value) ? ""
                                      : LSS_PHRASE(page, "; tuned by %s (%.7g)",
                                                   lss_text_in(summary, "criterion"), value);
    const bool converged = cJSON_IsTrue(lss_member(summary, "converged"));
    lss_page_line(page, 0,
                  LSS_PHRASE(page, "%s after %.0f iteration%s of %s%s",
                             converged ? "Converged" : "NOT CONVERGED", iterations,
                             iterations == 1 ? "" : "s", lss_text_in(summary, "optimizer"),
                             tuning));
}

static bool has_selected_errors(const cJSON *summary)
{
    const cJSON *item = NULL;
    bool selected = false, errors = false;
    cJSON_ArrayForEach (item, lss_member(summary, "terms"))
        selected |= cJSON_IsFalse(lss_member(item, "dropped"));
    cJSON_ArrayForEach (item, lss_member(summary, "coefficients"))
        errors |= !isnan(lss_number_in(item, "se"));
    return selected && errors;
}

static bool lacks_random_sd(const cJSON *summary)
{
    const cJSON *term = NULL;
    cJSON_ArrayForEach (term, lss_member(summary, "terms"))
        if (strcmp(lss_text_in(term, "kind"), "random") == 0 && !lss_member(term, "sd") &&
            !isnan(lss_number_in(term, "lambda")))
            return true;
    return false;
}

static void print_caveats(lss_page *page, const cJSON *summary)
{
    const cJSON *draws = lss_member(summary, "draws");
    const bool posterior = strcmp(lss_text_in(draws, "kind"), "posterior") == 0;
    if (draws)
        lss_page_line(page, 0,
                      LSS_PHRASE(page, "%s from %.0f draws",
                                 posterior ? "Posterior means, sds and 95% credible intervals"
                                           : "Bootstrap errors and 95% percentile intervals",
                                 lss_number_in(draws, "count")));
    else if (has_selected_errors(summary))
        lss_page_line(page, 0,
                      "Standard errors take the selected structure as given; --bootstrap N "
                      "repeats the selection");
    if (!posterior && lacks_random_sd(summary))
        lss_page_line(page, 0, "To estimate the sd of a random effect, fit with --criterion reml");
}

void lss_summary_print(lss_page *page, const cJSON *summary)
{
    const cJSON *item = NULL;
    print_heading(page, summary);
    cJSON_ArrayForEach (item, lss_member(summary, "parameters")) {
        lss_page_line(page, 0,
                      LSS_PHRASE(page, "%s (%s link): %s", lss_text_in(item, "name"),
                                 lss_text_in(item, "link"), lss_text_in(item, "formula")));
        lss_page_line(page, 0, "");
        lss_summary_print_terms(page, summary, lss_text_in(item, "name"));
    }
    cJSON_ArrayForEach (item, lss_member(summary, "details"))
        print_section(page, item);
    print_measures(page, summary);
    print_method(page, summary);
    print_caveats(page, summary);
    cJSON_ArrayForEach (item, lss_member(summary, "warnings"))
        lss_page_line(page, 0, LSS_PHRASE(page, "Warning: %s", lss_summary_phrase(page, item)));
}
