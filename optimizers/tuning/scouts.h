/* Fitting many settings ahead of the search, side by side.
 *
 * With few rows a fit is too short to share among threads, but a grid is not. Its points are cut
 * into a fixed number of stretches, each walked with warm starts by a copy of the engine, so the
 * result does not depend on the number of threads. */
#ifndef LSS_OPTIMIZERS_SCOUTS_H
#define LSS_OPTIMIZERS_SCOUTS_H

#include "optimizers/tuning/engine.h"

/** Whether this is the faster way to fit so many settings, and the engine can be copied. */
bool lss_scouts_pay(const lss_engine *engine, size_t count);

/** Fits each setting, starting from the engine's fit. `*fits` lives in the arena. */
lss_status lss_scouts_fit(const lss_engine *engine, size_t count, const lss_setting *settings,
                          lss_fit **fits, lss_arena *arena, lss_error *err);

#endif
