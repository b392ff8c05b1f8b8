/* What all runs on one problem share: the settings, the pieces and the bases. */
#ifndef LSS_BOOST_PLAN_H
#define LSS_BOOST_PLAN_H

#include "core/optimizer/problem.h"
#include "optimizers/boost/pieces.h"
#include "optimizers/boost/track.h"

typedef struct lss_boost_plan {
    lss_arena arena;
    double step;     /**< The share of each update that is taken. */
    size_t steps;    /**< The most that a run makes. */
    bool open_ended; /**< The user has not given their number, so a run may end sooner. */
    bool all_steps;  /**< The last step is chosen, whatever the criterion says. */
    bool cyclic, one_se;
    struct {
        size_t subsamples; /**< 0 for no stability selection. */
        size_t learners;   /**< Selected on each; 0 for the default. */
        double threshold;
    } stability;
    lss_pieces pieces;
    lss_bases bases;
} lss_boost_plan;

/** The options that a plan reads, ended by NULL. */
extern const char *const lss_boost_options[];

/** Free its arena whatever the result. */
lss_status lss_boost_plan_init(lss_boost_plan *plan, const lss_problem *problem, lss_error *err);

#endif
