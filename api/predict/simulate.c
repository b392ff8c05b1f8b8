/* Responses drawn from the model. Under a posterior, each column uses one posterior draw for all
 * its rows, so it is a replicate of the whole data set. */
#include "api/predict/responses/kind.h"
#include "core/base/text.h"

typedef struct simulation {
    uint64_t seed, rows_before;
    size_t count, width; /* The responses per row, and the columns of each. */
    double **columns;
    size_t *draws; /* Per response. */
} simulation;

static void draw(const lss_distribution *distribution, lss_view *view, lss_random *random,
                 double *out)
{
    view->rows.state = distribution->family.state;
    if (distribution->family.flags & LSS_VECTOR)
        distribution->family.draw(&view->rows, &random->generator, out);
    else
        lss_distribution_draw(distribution, &view->rows, &random->generator, out);
}

static void fill(lss_batch *batch, const void *user)
{
    const simulation *s = user;
    const lss_distribution *distribution = &batch->plan.model->design.distribution;
    lss_view view;
    double values[LSS_MAX_PARAMETERS];
    for (size_t i = 0; i < batch->count; i++) {
        const size_t place = lss_batch_place(batch, i);
        lss_random random = lss_row_stream(s->seed, LSS_FOR_SIMULATION, s->rows_before + place);
        lss_view_rows(&view, batch, batch->theta, i, 1);
        for (size_t j = 0; j < s->count; j++) {
            if (batch->n_draws > 0)
                lss_view_draws(&view, batch, s->draws[j], 1);
            draw(distribution, &view, &random, values);
            for (size_t c = 0; c < s->width; c++)
                s->columns[j * s->width + c][place] = values[c];
        }
    }
}

static simulation plan_simulation(lss_sweep *sweep)
{
    const lss_predictor *predictor = sweep->predictor;
    const size_t count = predictor->settings.n_simulations;
    const lss_distribution *distribution = &predictor->model->design.distribution;
    const size_t width = distribution->family.flags & LSS_VECTOR ? distribution->outcomes.count : 1;
    const simulation s = {predictor->settings.seed,
                          predictor->so_far.simulated_rows,
                          count,
                          width,
                          LSS_NEW(&sweep->scratch, double *, (count * width)),
                          LSS_NEW(&sweep->scratch, size_t, count)};
    lss_random random = lss_row_stream(s.seed, LSS_FOR_DRAWS, 0);
    for (size_t j = 0; s.columns && s.draws && j < count && !sweep->result->arena.failed; j++) {
        for (size_t c = 0; c < width; c++) {
            char name[1024];
            lss_format(name, sizeof name, "sim%zu%s%s", j + 1, width > 1 ? "." : "",
                       width > 1 ? distribution->outcomes.names[c] : "");
            s.columns[j * width + c] = lss_table_new_numbers(sweep->result, name);
        }
        if (lss_model_is_posterior(predictor->model))
            s.draws[j] = lss_random_below(&random, predictor->model->result.draws.extras.n_rows);
    }
    return s;
}

lss_status lss_numbers_simulate(lss_predictor *predictor, const lss_table *data, lss_table **result,
                                lss_error *err)
{
    lss_sweep sweep;
    lss_status status =
        lss_sweep_begin(&sweep, predictor, data, LSS_NEED_TRIALS, predictor->settings.keep, err);
    if (status == LSS_OK)
        status = lss_require_distribution(predictor->model, "simulations", err);
    if (status == LSS_OK) {
        const simulation s = plan_simulation(&sweep);
        status = lss_sweep_run(&sweep, fill, &s, err);
    }
    if (status == LSS_OK)
        predictor->so_far.simulated_rows += data->n_rows;
    return lss_sweep_end(&sweep, status, result, err);
}
