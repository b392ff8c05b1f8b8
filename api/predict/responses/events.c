/* Scores and residuals of subjects whose follow-up has been observed. */
#include "api/predict/responses/course.h"
#include "api/predict/responses/kind.h"
#include "api/predict/result.h"
#include "core/base/host.h"
#include "core/numeric/special.h"

typedef void subject_task(lss_course *course, const lss_subject *subject, void *user);

static lss_status for_each_subject(lss_predictor *predictor, const lss_table *table,
                                   subject_task *task, void *user, size_t *n_dropped,
                                   lss_error *err)
{
    lss_course course;
    lss_cohort cohort = {0};
    lss_status status = lss_course_init(&course, predictor, err);
    course.request.response = true;
    if (status == LSS_OK)
        status = lss_cohort_read(&predictor->model->design, table, &course.request, &cohort, err);
    lss_host_enter();
    for (size_t s = 0; s < cohort.count && status == LSS_OK; s++) {
        status = lss_course_load(&course, table, &cohort.subjects[s], (lss_numbers){0}, err);
        if (status == LSS_OK)
            task(&course, &cohort.subjects[s], user);
    }
    lss_host_leave();
    *n_dropped = cohort.data.n_dropped;
    lss_data_free(&cohort.data);
    lss_course_free(&course);
    return status;
}

static double count_versions(const lss_course *course)
{
    return (double)(course->predictive.end - course->predictive.first);
}

static void score_subject(lss_course *course, const lss_subject *subject, void *user)
{
    lss_score_sums *sums = user;
    double log_sum = -INFINITY;
    for (size_t v = course->predictive.first; v < course->predictive.end; v++)
        log_sum = lss_log_add_exp(log_sum, lss_course_condition(course, v));
    sums->n += subject->weight;
    sums->values[0] += subject->weight * (log_sum - log(count_versions(course)));
}

lss_status lss_survival_score(lss_predictor *predictor, const lss_table *data, lss_table **result,
                              lss_error *err)
{
    static const char *const names[] = {"log_score", NULL};
    lss_score_sums sums = predictor->so_far.scores;
    size_t n_dropped = 0;
    const lss_status status =
        for_each_subject(predictor, data, score_subject, &sums, &n_dropped, err);
    if (status != LSS_OK)
        return status;
    sums.n_dropped += (double)n_dropped;
    predictor->so_far.scores = sums;
    return lss_score_table(predictor, names, result, err);
}

enum { Z, PIT, COX_SNELL, MARTINGALE, DEVIANCE, MARKER, N_RESIDUALS };

typedef struct {
    uint64_t seed, rows_before;
    double *columns[N_RESIDUALS];
} residuals;

/* Minus the log of the probability of surviving from the entry to the exit. */
static double cumulative_hazard(lss_course *course)
{
    const double *exposure = course->timeline.columns[LSS_EXPOSURE];
    double log_sum = -INFINITY;
    for (size_t v = course->predictive.first; v < course->predictive.end; v++) {
        double log_survival = isnan(lss_course_condition(course, v)) ? NAN : 0;
        lss_course_evaluate(course, v, course->mode, (lss_range){0, course->n_past});
        for (size_t i = 0; i < course->n_past; i++)
            log_survival += exposure[i] > 0 ? course->loglik[i] : 0;
        log_sum = lss_log_add_exp(log_sum, log_survival);
    }
    return log(count_versions(course)) - log_sum;
}

/* The score in the location over the root of its information: (y - mu) / sigma, if it is normal. */
static void find_marker_residuals(lss_course *course, double *out)
{
    const lss_likelihood *l = &course->likelihood;
    lss_course_condition(course, 0);
    for (size_t i = 0; i < course->n_past; i++) {
        if (course->timeline.columns[LSS_MEASURED][i] == 0)
            continue;
        lss_course_evaluate_block(course, 0, course->mode, (lss_range){i, i + 1},
                                  LSS_WANT_SCORE | LSS_WANT_WEIGHT);
        out[course->timeline.rows[i]] =
            l->score[LSS_MARKER_LOCATION][0] / sqrt(l->weight[LSS_MARKER_LOCATION][0]);
    }
}

/* H at the event is standard exponential. For a censored subject, z draws the rest of it. */
static void find_residuals(lss_course *course, const lss_subject *subject, void *user)
{
    const residuals *r = user;
    const size_t row = subject->visits[subject->n_visits - 1].row;
    lss_random random = lss_row_stream(r->seed, LSS_FOR_RESIDUALS, r->rows_before + row);
    const double expected = cumulative_hazard(course), martingale = subject->has_event - expected;
    const double completed = expected - (subject->has_event ? 0 : log(lss_random_uniform(&random)));
    const double half_deviance = -martingale - (subject->has_event ? log(expected) : 0);
    r->columns[Z][row] = lss_normal_score(lss_tails_from_upper(-completed));
    r->columns[PIT][row] = -expm1(-completed);
    r->columns[COX_SNELL][row] = expected;
    r->columns[MARTINGALE][row] = martingale;
    r->columns[DEVIANCE][row] = copysign(sqrt(2 * fabs(half_deviance)), martingale);
    if (r->columns[MARKER])
        find_marker_residuals(course, r->columns[MARKER]);
}

lss_status lss_survival_residuals(lss_predictor *predictor, const lss_table *data,
                                  lss_table **result, lss_error *err)
{
    static const char *const names[] = {"z",          "pit",      "cox_snell",
                                        "martingale", "deviance", "marker"};
    const size_t count = lss_design_has_marker(&predictor->model->design) ? N_RESIDUALS : MARKER;
    residuals r = {predictor->settings.seed, predictor->so_far.residual_rows, {0}};
    size_t n_dropped = 0;
    lss_status status = lss_result_begin(data, predictor->settings.keep, result, err);
    for (size_t j = 0; j < count && status == LSS_OK; j++)
        r.columns[j] = lss_table_new_numbers(*result, names[j]);
    if (status == LSS_OK)
        status = lss_result_check(*result, predictor->settings.keep.count, err);
    if (status == LSS_OK)
        status = for_each_subject(predictor, data, find_residuals, &r, &n_dropped, err);
    if (status == LSS_OK)
        predictor->so_far.residual_rows += data->n_rows;
    return lss_hand_over(status, result, err);
}
