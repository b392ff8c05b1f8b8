/* An optimizer at work on one problem. */
#ifndef LSS_OPTIMIZERS_ENGINE_H
#define LSS_OPTIMIZERS_ENGINE_H

#include "core/optimizer/optimizer.h"

typedef struct lss_engine {
    const lss_problem *problem;
    const lss_optimizer *optimizer;
    void *state;
    lss_fit *fit;
} lss_engine;

static inline lss_status lss_engine_minimise(const lss_engine *engine, lss_goal goal,
                                             lss_error *err)
{
    return engine->optimizer->minimise(engine->state, engine->fit, goal, err);
}

/** Fits the pilot that adaptive penalties need, and gives them factors in `arena`. The lambdas are
 *  left as they were. */
lss_status lss_engine_adapt(const lss_engine *engine, lss_arena *arena, lss_error *err);

#endif
