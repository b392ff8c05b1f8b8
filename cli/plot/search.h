/* The table of lss_model_path as a search in a few knobs: the lambdas, or boosting's step. */
#ifndef CLI_SEARCH_H
#define CLI_SEARCH_H

#include "subject.h"
#include "svg/marks.h"

typedef struct cli_search {
    const lss_table *table;
    cli_pool *pool;
    size_t n_points, chosen;
    size_t n_knobs;    /**< They are the table's first columns. */
    size_t n_settings; /**< The knobs, and then columns such as alpha, which are only held. */
    bool by_lambda;
    const double *criterion; /**< NaN where a fit did not converge. */
} cli_search;

/** Loads the subject's path, or says why there is none. */
const char *cli_search_obstacle(cli_subject *subject);

cli_search cli_search_of(cli_subject *subject);

const double *cli_knob(const cli_search *search, size_t knob);

/** "λ for mu". */
const char *cli_knob_title(const cli_search *search, size_t knob);

/** An axis for these values of a knob, along which models grow more complex. */
cli_axis cli_knob_axis(const cli_search *search, size_t knob, size_t count, const double *values);

/** Whether two points agree in every knob but these two, which may be the same. */
bool cli_agree_but_for(const cli_search *search, size_t a, size_t b, size_t knob, size_t other);

/** The points along one knob, from simple models to complex ones. */
typedef struct cli_slice {
    size_t count;
    size_t *points;
    double *x;
    const char *caption; /**< The choice, and where the other knobs are. */
} cli_slice;

/** The line through the chosen point. A search that refines its choice covers only a stretch of
 *  that line, so the slice goes on along the nearest line that was scanned in full. */
cli_slice cli_slice_along(const cli_search *search, size_t knob);

/** A column's values on a slice. */
double *cli_slice_values(const cli_search *search, const cli_slice *slice, const double *column);

void cli_mark_choice(cli_panel *panel, const cli_search *search, size_t knob);

#endif
