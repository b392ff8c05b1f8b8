/* Searching a criterion over positions. Position 0 is a knob's largest lambda, 1 the lower end of
 * its range, and the scale between is logarithmic. */
#ifndef LSS_OPTIMIZERS_SEARCH_H
#define LSS_OPTIMIZERS_SEARCH_H

#include "core/base/arena.h"

typedef struct lss_verdict {
    double criterion; /**< INFINITY for a point that must not win. */
    bool too_far;     /**< Smaller lambdas are of no use from here. */
} lss_verdict;

typedef struct lss_search {
    size_t n_knobs;
    size_t grid;    /**< Values per knob of a full grid; 0 for the default search. */
    double deepest; /**< The default search may go on to this position. */
    void *user;
    /** Fits and judges a point. Neighbours come in turn, for warm starts. */
    lss_status (*judge)(void *user, const double *position, lss_verdict *verdict, lss_error *err);
    /** Hears that the point last judged is the best so far. Ties go to the larger lambdas. */
    void (*keep)(void *user);
    /** Optional, for one knob: moves the position last judged to the path's next knot, or to NAN if
     *  the path is not piecewise linear. Between knots a criterion only falls towards the next. */
    lss_status (*next_knot)(void *user, double *position, lss_error *err);
} lss_search;

lss_status lss_search_run(const lss_search *search, lss_error *err);

#endif
