/* The categories of a response in the summary, with the cut points between ordered ones. */
#include "api/model/summary.h"
#include "core/design/response.h"
#include "core/family/law.h"

#include <math.h>

/* The parameters where every term is 0, on the user's scale. Returns whether they are in range. */
static bool take_intercepts(const lss_design *design, const lss_coefficients *list, lss_law *law)
{
    double theta[LSS_MAX_PARAMETERS] = {0};
    const double *places[LSS_MAX_PARAMETERS];
    for (size_t j = 0; j < list->count; j++) {
        const lss_term *term = &design->terms[list->items[j].term];
        if (term->kind->flags & LSS_TERM_INTERCEPT)
            theta[term->parameter] = list->items[j].estimate;
    }
    for (size_t k = 0; k < design->n_parameters; k++) {
        lss_link_invert(&design->distribution.links[k], 1, &theta[k], &theta[k], NULL, NULL);
        places[k] = &theta[k];
    }
    return lss_law_init(law, &design->distribution.family, &(lss_rows){1, .theta = places}, 0);
}

void lss_summary_add_categories(const lss_design *design, const lss_coefficients *list,
                                lss_json_writer *out, cJSON *details)
{
    const lss_variable *y = &design->response->parts[0];
    lss_law law;
    const bool has_cuts = lss_has_ordered_categories(&design->distribution.family) &&
                          take_intercepts(design, list, &law);
    cJSON *table =
        lss_json_add_array(out, lss_json_add_object(out, details, "response"), "categories");
    for (size_t j = 0; j < y->n_levels; j++) {
        cJSON *row = lss_json_add_object(out, table, NULL);
        lss_json_add_text(out, row, "category", y->levels[j]);
        lss_json_add_number(out, row, "n", y->counts[j]);
        if (has_cuts) {
            const lss_tails tails = lss_law_tails(&law, (double)j);
            lss_json_add_number(out, row, "upper_cut", tails.lower - tails.upper);
        }
    }
}
