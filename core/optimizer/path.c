#include "core/optimizer/path.h"

#include <string.h>

void lss_path_init(lss_path *path, size_t n_leading, const char *const *names, lss_arena *arena)
{
    static const char *const own[] = {"criterion", "loglik", "df", "converged", "chosen"};
    *path = (lss_path){.points.n_columns = n_leading + LSS_PATH_COLUMNS};
    path->points.names = LSS_NEW(arena, const char *, path->points.n_columns);
    for (size_t c = 0; c < path->points.n_columns && !arena->failed; c++)
        path->points.names[c] =
            c < n_leading ? lss_arena_text(arena, names[c]) : own[c - n_leading];
}

void lss_path_add(lss_path *path, const double *leading, double criterion, const lss_fit *fit,
                  const lss_design *design, double *amplitudes, lss_arena *arena)
{
    lss_series *points = &path->points;
    const size_t point = points->n_rows, width = points->n_columns;
    double *values = lss_arena_extend(arena, points->values, point, width * sizeof *values);
    if (!values)
        return;
    points->values = values;
    points->n_rows++;
    memcpy(values + point * width, leading, (width - LSS_PATH_COLUMNS) * sizeof *values);
    *lss_path_at(path, point, LSS_PATH_CRITERION) = criterion;
    *lss_path_at(path, point, LSS_PATH_LOGLIK) = fit->loglik;
    *lss_path_at(path, point, LSS_PATH_DF) = fit->df;
    *lss_path_at(path, point, LSS_PATH_CONVERGED) = fit->converged;

    lss_amplitudes_of(design, fit->beta, amplitudes);
    lss_amplitudes_centre(design, amplitudes);
    for (size_t t = 0; t < design->n_terms; t++) {
        const lss_term *term = &design->terms[t];
        for (size_t j = 0; j < term->n_basis && !term->is_sparse; j++)
            lss_sparse_add(&path->amplitudes, arena, term->first_basis + j, point,
                           amplitudes[term->first_basis + j]);
    }
}
