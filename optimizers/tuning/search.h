/* Searching a criterion over positions. Position 0 is a knob's largest lambda, 1 the lower end of
 * its range, and the scale between is logarithmic. */
#ifndef LSS_OPTIMIZERS_SEARCH_H
#define LSS_OPTIMIZERS_SEARCH_H

#include "core/base/arena.h"

typedef struct lss_verdict {
    double criterion; /**< INFINITY for a point that must not win. */
    bool hopeless;    /**< After two such points in a row, no smaller lambda is tried. */
} lss_verdict;

typedef struct lss_search {
    size_t n_knobs;
    size_t grid;    /**< Values per knob of a full grid; 0 for the default search. */
    double deepest; /**< The default search may go on to this position. */
    bool smooth;    /**< The criterion has no jumps, so it needs less refinement. */
    bool one_way;   /**< A step to a larger lambda is costly. */
    bool in_order;  /**< Start with the first knob alone, and the terms of the others kept out. */
    const double *start; /**< A point for the default search to beat, or NULL. */
    void *user;
    /** Fits and judges a point. Neighbours come in turn, for warm starts. */
    lss_status (*judge)(void *user, const double *position, lss_verdict *verdict, lss_error *err);
    /** For several knobs: where one's terms enter while the others are at `position`. That may be
     *  below 0, as when the spread shows its pattern only once the mean is fitted. */
    lss_status (*top)(void *user, const double *position, size_t knob, double *top, lss_error *err);
    /** Optional, for one knob: moves the position last judged to the path's next knot, or to NAN if
     *  the path is not piecewise linear. Between knots a criterion only falls towards the next. */
    lss_status (*next_knot)(void *user, double *position, lss_error *err);
} lss_search;

/** `best`, which may be search->start, receives the best position. */
lss_status lss_search_run(const lss_search *search, double *best, lss_error *err);

/** The points of a full grid. With several knobs, all are judged, in this order. */
double lss_search_grid_size(const lss_search *search);
void lss_search_grid_point(const lss_search *search, size_t point, double *position);

/** Which of its values a knob has after so many moves: it goes down them and back up, or if the
 *  search is one-way, down again from the top. */
size_t lss_search_grid_value(const lss_search *search, size_t moves);

/** Whether a criterion beats the best so far. Ties go to the larger lambdas. */
bool lss_search_prefers(double criterion, double best, bool has_larger_lambdas);

#endif
