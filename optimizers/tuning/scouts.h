/* Fitting the points of a grid ahead of the search, side by side.
 *
 * With few rows a fit is too short to share among threads, but a grid is not. The values of the
 * first knob are dealt out to a fixed number of scouts. Each is a copy of the engine that walks its
 * points with warm starts, so the result does not depend on the number of threads. */
#ifndef LSS_OPTIMIZERS_SCOUTS_H
#define LSS_OPTIMIZERS_SCOUTS_H

#include "optimizers/tuning/engine.h"
#include "optimizers/tuning/search.h"

/** Whether this is the faster way to fit so many settings, and the engine can be copied. */
bool lss_scouts_pay(const lss_engine *engine, size_t count);

/** Fits the setting of each point of the search's grid, starting from the engine's fit. `*fits`
 *  lives in the arena. */
lss_status lss_scouts_fit(const lss_engine *engine, const lss_search *search,
                          const lss_setting *settings, lss_fit **fits, lss_arena *arena,
                          lss_error *err);

#endif
