/* Recording a path. A failure shows in the arena. */
#ifndef LSS_CORE_PATH_H
#define LSS_CORE_PATH_H

#include "core/optimizer/fit.h"
#include "core/optimizer/result.h"

/** The columns that follow the leading ones. */
enum lss_path_column {
    LSS_PATH_CRITERION,
    LSS_PATH_LOGLIK,
    LSS_PATH_DF,
    LSS_PATH_CONVERGED,
    LSS_PATH_CHOSEN,
    LSS_PATH_COLUMNS
};

/** Starts a path whose points are told apart by the leading columns, such as lambda.mu. */
void lss_path_init(lss_path *path, size_t n_leading, const char *const *names, lss_arena *arena);

/** Appends a fit. `amplitudes` is room for those of the design. */
void lss_path_add(lss_path *path, const double *leading, double criterion, const lss_fit *fit,
                  const lss_design *design, double *amplitudes, lss_arena *arena);

static inline double *lss_path_at(const lss_path *path, size_t point, enum lss_path_column column)
{
    return &path->points.values[(point + 1) * path->points.n_columns - LSS_PATH_COLUMNS + column];
}

#endif
