#include "optimizers/outside/jags.h"

#include "core/base/number.h"
#include "optimizers/mcmc/report.h"
#include "optimizers/outside/files.h"
#include "optimizers/outside/workplace.h"

#include <math.h>
#include <string.h>

enum { LINE_SIZE = 256 };

typedef struct {
    lss_mixed mixed;
    lss_schedule schedule;
    lss_workplace place;
    lss_state state;
    lss_pointwise pointwise;
    size_t width;        /* The entries of all effects. */
    double *moved, *tau; /* Of one chain, draw after draw. */
} sampling;

/* Quotes JAGS from its first complaint on. */
static lss_status report_failure(const sampling *s, lss_error *err)
{
    char line[LINE_SIZE], complaint[LINE_SIZE] = "";
    size_t used = 0;
    FILE *log = lss_workplace_read(&s->place, LSS_WORKPLACE_LOG);
    while (log && used < sizeof complaint && fgets(line, sizeof line, log)) {
        line[strcspn(line, "\r\n")] = '\0';
        if (*line && (used > 0 || strstr(line, "rror") || strstr(line, "RROR")))
            used += lss_format(complaint + used, sizeof complaint - used, "%s%s", used ? " " : ": ",
                               line);
    }
    if (log)
        fclose(log);
    return LSS_FAIL(err, LSS_ERROR_NUMERIC,
                    "jags left no complete draws%s. The sampler mcmc may do better", complaint);
}

/* A CODA file has a line "iteration value" for every draw of one entry, then for the next. */
static lss_status read_coda(const sampling *s, const char *stem, size_t chain, size_t width,
                            double *values, lss_error *err)
{
    char line[LINE_SIZE];
    const size_t kept = s->schedule.kept;
    lss_format(line, sizeof line, "%schain%zu.txt", stem, chain + 1);
    FILE *stream = lss_workplace_read(&s->place, line);
    size_t count = 0;
    for (; stream && count < width * kept && fgets(line, sizeof line, stream); count++) {
        const char *number = strrchr(line, ' ');
        if (!number || !strchr(number, '\n') ||
            !lss_number_parse(number + 1, strcspn(number + 1, "\r\n"),
                              &values[count % kept * width + count / kept]))
            break;
    }
    const bool complete = count == width * kept && (!stream || fgetc(stream) == EOF);
    if (stream)
        fclose(stream);
    return complete ? LSS_OK : report_failure(s, err);
}

static void record(sampling *s, size_t chain, size_t draw, lss_result *result)
{
    const lss_mixed *m = &s->mixed;
    const size_t n_taus = m->prior.n_sampled;
    double *b = s->moved + draw * s->width;
    for (size_t e = 0, at = 0; e < m->n_effects; e++)
        for (size_t j = 0; j < m->effects[e].count; j++)
            b[at++] += m->effects[e].start[j];
    lss_mixed_coefficients(m, b, s->state.beta);
    lss_state_predict(&s->state, (lss_range){0, m->problem->design->n_parameters});
    lss_state_evaluate(&s->state, 0);
    lss_pointwise_add(&s->pointwise, &s->state);
    double *lambdas = lss_report_draw(result, chain * s->schedule.kept + draw, &s->state);
    for (size_t h = 0; h < n_taus; h++) {
        const double tau = s->tau[draw * n_taus + h];
        lambdas[h] = lss_mixed_is_squared(m, h) ? sqrt(tau) : tau;
    }
}

static lss_status read_draws(sampling *s, lss_result *result, lss_error *err)
{
    lss_mixed *m = &s->mixed;
    for (size_t e = 0; e < m->n_effects; e++)
        s->width += m->effects[e].count;
    s->moved = LSS_NEW(&m->arena, double, s->schedule.kept * s->width);
    s->tau = LSS_NEW(&m->arena, double, s->schedule.kept * m->prior.n_sampled);
    lss_status status = lss_state_init(&s->state, &m->bases, m->mode.beta, &m->arena, err);
    if (status == LSS_OK)
        status = lss_pointwise_init(&s->pointwise, &m->mode, &m->arena, err);
    if (status == LSS_OK)
        status = lss_report_begin(result, &s->schedule, &m->prior, err);
    for (size_t c = 0; c < s->schedule.chains && status == LSS_OK; c++) {
        status = read_coda(s, "moved", c, s->width, s->moved, err);
        if (status == LSS_OK)
            status = read_coda(s, "tau", c, m->prior.n_sampled, s->tau, err);
        for (size_t draw = 0; draw < s->schedule.kept && status == LSS_OK; draw++)
            record(s, c, draw, result);
    }
    return status;
}

static lss_status call_jags(sampling *s, lss_error *err)
{
    char program[] = "jags", script[] = "run.cmd";
    lss_status status = lss_workplace_open(&s->place, err);
    if (status == LSS_OK)
        status = lss_write_jags(&s->mixed, &s->schedule, true,
                                (lss_file_sink){lss_workplace_write, &s->place}, err);
    if (status != LSS_OK)
        return status;
    status = lss_workplace_run(&s->place, (char *const[]){program, script, NULL},
                               s->mixed.problem->monitor, "sampling with jags", err);
    if (status == LSS_ERROR_FILE)
        lss_error_locate(err, "the sampler jags needs JAGS (Debian's package jags) on the PATH, "
                              "and the sampler mcmc does not");
    return status;
}

static lss_status run(const lss_problem *problem, const lss_fit *mode, lss_result *result,
                      lss_error *err)
{
    sampling s = {0};
    cJSON *section = NULL;
    lss_status status = lss_schedule_read(&s.schedule, problem, err);
    if (status == LSS_OK)
        status = lss_mixed_init(&s.mixed, problem, mode, err);
    if (status == LSS_OK)
        status = call_jags(&s, err);
    if (status == LSS_OK)
        status = read_draws(&s, result, err);
    lss_workplace_close(&s.place);
    if (status == LSS_OK)
        status = lss_report_finish(result, &s.schedule, &s.pointwise, &section, err);
    lss_arena_free(&s.mixed.arena);
    return status;
}

static const char *const OPTIONS[] = {LSS_SCHEDULE_OPTIONS, LSS_PRIOR_OPTIONS, NULL};

const lss_sampler lss_jags_sampler = {
    .name = "jags", .options = OPTIONS, .check = lss_mixed_check, .run = run};
