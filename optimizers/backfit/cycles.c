/* IWLS cycles over the parameters. Their weights are positive everywhere, so they find the way from
 * any start. All the terms of a parameter are updated at once, which is the limit of backfitting
 * over them. */
#include "optimizers/backfit/state.h"

#include <math.h>
#include <string.h>

/* A cycle that gains less than this hands over to Newton's method. */
static const double NEAR = 2, NEAR_PER_ROW = 0.02;

/* A cycle takes at most 1/2 off the log of a scale that is far too large, and gains about n / 2.
 * That looks like crawling, but Newton's method would see next to no curvature there. */
static const double FAR_PER_ROW = 0.25;

enum { MOST_CYCLES = 12, MOST_FAR_CYCLES = 80, SAMPLE_ROWS = 10000, ROWS_PER_COEFFICIENT = 100 };

static lss_errand for_parameter(size_t k)
{
    return (lss_errand){.scored = {k, k + 1}, .blocks = true};
}

/* The pass that checks a step also prepares the next one. */
lss_status lss_backfit_cycle(lss_backfit *b, size_t n_parameters, bool smoothing, double *gain,
                             lss_error *err)
{
    lss_status status = lss_monitor_progress(b->problem->monitor, "fitting", -1, err);
    *gain = 0;
    for (size_t k = 0; k < n_parameters && status == LSS_OK; k++) {
        lss_system *system = &b->blocks[k];
        lss_proposal proposal;
        double settling = 0;
        bool mended = false;
        status = lss_backfit_ensure(b, for_parameter(k), err);
        if (status == LSS_OK && smoothing)
            status = lss_smoother_sweep(b->smoother, system, b->fit, false, &settling, err);
        if (status == LSS_OK)
            status = lss_system_prepare(system, b->fit->smoothing, &mended, err);
        if (status == LSS_OK)
            status = lss_backfit_propose(b, system, &proposal, err);
        if (status == LSS_OK && proposal.gain > 0)
            *gain += proposal.gain / lss_backfit_unit(b) *
                     lss_backfit_step_downhill(b, &proposal, for_parameter((k + 1) % n_parameters));
    }
    b->fit->iterations++;
    return status;
}

/* Shape parameters join once location and scale are roughly right: before that they would only
 * imitate what those two still lack. */
static lss_status approach(lss_backfit *b, bool smoothing, size_t limit, lss_error *err)
{
    const size_t all = b->problem->design->n_parameters;
    size_t active = all < 2 ? all : 2;
    lss_status status = LSS_OK;
    double last = INFINITY, gain = INFINITY;
    for (int i = 0, n_far = 0; i < MOST_CYCLES && b->fit->iterations < limit && status == LSS_OK;) {
        status = lss_backfit_cycle(b, active, smoothing, &gain, err);
        if (i > 2 && gain > NEAR + FAR_PER_ROW * b->problem->n && n_far++ < MOST_FAR_CYCLES) {
            last = INFINITY;
            continue;
        }
        const bool near = gain < NEAR + NEAR_PER_ROW * b->problem->n;
        const bool crawling = i > 2 && 2 * gain > last;
        last = gain;
        if ((near || crawling) && active == all)
            break;
        if (near || crawling || i == MOST_CYCLES / 2) {
            active = all;
            last = INFINITY;
        }
        i++;
    }
    return status;
}

/* With very many rows, a sample of them shows the way as well as all would. If that leads where
 * some other row is impossible, the approach is made again with all. */
lss_status lss_backfit_approach(lss_backfit *b, bool smoothing, size_t limit, lss_error *err)
{
    const lss_design *design = b->problem->design;
    const size_t bytes = design->n_coefficients * sizeof *b->visited;
    const size_t enough = SAMPLE_ROWS + ROWS_PER_COEFFICIENT * design->n_coefficients;
    const size_t n_rows = lss_frame_all_rows(&b->problem->data->frame);
    lss_status status = LSS_ERROR_NUMERIC;
    memcpy(b->visited, b->fit->beta, bytes);
    for (int attempt = 0; attempt < 2 && status == LSS_ERROR_NUMERIC; attempt++) {
        memcpy(b->fit->beta, b->visited, bytes);
        b->pass.thinning = attempt == 0 ? 1 + n_rows / (2 * enough) : 1;
        b->held = (lss_errand){0};
        status = approach(b, smoothing, limit, err);
        b->pass.thinning = 1;
        b->held = (lss_errand){0};
        b->since_blocks = INFINITY;
        if (status == LSS_OK)
            status =
                lss_backfit_ensure(b, lss_backfit_errand(b, design->n_quadratics > 0, true), err);
    }
    return status;
}
