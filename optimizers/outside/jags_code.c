#include "core/numeric/random.h"
#include "optimizers/outside/files.h"

#include <math.h>
#include <string.h>

enum { NAME_SIZE = 32 };

static const double MOST_COPIES = 1e7;

static void write_predictor(const lss_mixed *m, size_t k, lss_buffer *out)
{
    lss_buffer_format(out, "    %s[i] <- %s", m->law.parameters[k], m->law.jags_links[k].before);
    const char *joint = m->offsets[k] ? "\n      + " : "";
    if (m->offsets[k])
        lss_buffer_format(out, "known%zu[i]", k + 1);
    for (size_t e = 1; e <= m->n_effects; e++) {
        if (m->effects[e - 1].term->parameter != k)
            continue;
        if (m->effects[e - 1].levels)
            lss_buffer_format(out, "%sX%zu[i] * b%zu[level%zu[i]]", joint, e, e, e);
        else
            lss_buffer_format(out, "%sinprod(X%zu[i, ], b%zu)", joint, e, e);
        joint = "\n      + ";
    }
    lss_buffer_format(out, "%s%s\n", *joint ? "" : "0", m->law.jags_links[k].after);
}

static void write_prior(const lss_effect *effect, size_t e, lss_buffer *out)
{
    const size_t tau = effect->taus.first + 1;
    lss_buffer_format(out, "  for (j in 1:%zu) { b%zu[j] ~ ", effect->count, e);
    if (effect->prior == LSS_EFFECT_FIXED)
        lss_buffer_format(out, "dnorm(centre%zu[j], precision%zu[j])", e, e);
    else if (effect->prior == LSS_EFFECT_RANDOM)
        lss_buffer_format(out, "dnorm(0, tau[%zu])", tau);
    else if (effect->prior == LSS_EFFECT_SHARED)
        lss_buffer_format(out, "dnorm(0, precision%zu[j] + inprod(shares%zu[j, ], tau[%zu:%zu]))",
                          e, e, tau, effect->taus.end);
    else if (effect->taus.end > 0)
        lss_buffer_format(out, "ddexp(0, sqrt(tau[%zu]))", tau);
    else
        lss_buffer_format(out, "ddexp(0, sqrt(precision%zu[j]))", e);
    lss_buffer_format(out, " }\n");
}

static void write_model(const lss_mixed *m, bool from_mode, lss_buffer *out)
{
    lss_buffer_format(out, "# Family %s, written by lss. legend.json tells what each node is.\n",
                      m->law.family);
    lss_buffer_format(out, "model {\n  for (i in 1:%zu) {\n", m->problem->data->frame.n_rows);
    for (size_t k = 0; k < m->problem->design->n_parameters; k++)
        write_predictor(m, k, out);
    lss_buffer_format(out, "  }\n  for (i in 1:length(y)) { y[i] ~ ");
    lss_write_for_row(out, m->law.jags, m->weighted ? "origin[i]" : "i");
    lss_buffer_format(out, " }\n\n");
    for (size_t e = 0; e < m->n_effects; e++)
        write_prior(&m->effects[e], e + 1, out);
    if (m->prior.n_sampled > 0)
        lss_buffer_format(out, "  for (h in 1:%zu) { tau[h] ~ dgamma(shape, rate[h]) }\n",
                          m->prior.n_sampled);
    for (size_t e = 1; from_mode && e <= m->n_effects; e++)
        lss_buffer_format(out, "%sb%zu - start%zu%s", e == 1 ? "  moved <- c(" : ", ", e, e,
                          e == m->n_effects ? ")\n" : "");
    lss_buffer_format(out, "}\n");
}

/* JAGS has no weights, so a response is repeated, and `origin` gives the row of each copy. */
static lss_status dump_response(const lss_mixed *m, lss_buffer *out, lss_error *err)
{
    const lss_problem *problem = m->problem;
    const size_t n_rows = problem->data->frame.n_rows;
    for (size_t i = 0; i < n_rows; i++)
        if (problem->weights[i] != floor(problem->weights[i]) || problem->n > MOST_COPIES)
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "JAGS gets weights as copies of rows, so they must be whole numbers "
                            "with a sum of at most %.0f; Stan and the sampler mcmc take any",
                            MOST_COPIES);
    const size_t count = (size_t)problem->n;
    lss_arena scratch = {0};
    double *y = LSS_NEW(&scratch, double, 2 * count);
    if (!y)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t i = 0, at = 0; i < n_rows; i++)
        for (size_t copy = 0; copy < (size_t)problem->weights[i]; copy++, at++) {
            y[at] = problem->data->response.columns[0][i];
            y[count + at] = (double)i + 1;
        }
    lss_dump_node(out, (lss_node){"y", 0, count, 0, y});
    if (m->weighted)
        lss_dump_node(out, (lss_node){"origin", 0, count, 0, y + count});
    lss_arena_free(&scratch);
    return LSS_OK;
}

/* A monitor keeps its first iteration, and then every thin-th. */
static void write_script(const lss_mixed *m, const lss_schedule *schedule, bool from_mode,
                         lss_buffer *out)
{
    const size_t skipped = schedule->burnin + schedule->thin - 1;
    /* The module glm moves a mean's coefficients together. For a logistic response it makes their
     * posterior twice too wide (JAGS 4.3). */
    if (!strstr(m->law.jags, "dlogis"))
        lss_buffer_format(out, "load glm\n");
    lss_buffer_format(out, "model in \"model.jags\"\ndata in \"data.R\"\n");
    lss_buffer_format(out, "compile, nchains(%zu)\n", schedule->chains);
    for (size_t c = 1; c <= schedule->chains; c++)
        lss_buffer_format(out, "parameters in \"inits%zu.R\", chain(%zu)\n", c, c);
    lss_buffer_format(out, "initialize\n");
    if (skipped > 0)
        lss_buffer_format(out, "update %zu\n", skipped);
    if (from_mode)
        lss_buffer_format(out, "monitor moved, thin(%zu)\n", schedule->thin);
    for (size_t e = 1; !from_mode && e <= m->n_effects; e++)
        lss_buffer_format(out, "monitor b%zu, thin(%zu)\n", e, schedule->thin);
    if (m->prior.n_sampled > 0)
        lss_buffer_format(out, "monitor tau, thin(%zu)\n", schedule->thin);
    lss_buffer_format(out, "update %zu\n", (schedule->kept - 1) * schedule->thin + 1);
    if (from_mode && m->prior.n_sampled > 0)
        lss_buffer_format(out, "coda tau, stem(tau)\n");
    lss_buffer_format(out, "%s\nexit\n", from_mode ? "coda moved, stem(moved)" : "coda *");
}

lss_status lss_write_jags(const lss_mixed *m, const lss_schedule *schedule, bool from_mode,
                          lss_file_sink sink, lss_error *err)
{
    lss_buffer data = {0}, text = {0};
    lss_status status = dump_response(m, &data, err);
    write_model(m, from_mode, &text);
    status = lss_file_emit(sink, "model.jags", &text, status, err);

    if (status == LSS_OK)
        lss_visit_data(m, lss_dump_node, &data);
    for (size_t e = 0; from_mode && e < m->n_effects; e++)
        lss_dump_node(&data,
                      (lss_node){"start", e + 1, m->effects[e].count, 0, m->effects[e].start});
    status = lss_file_emit(sink, "data.R", &data, status, err);

    for (size_t c = 0; c < schedule->chains && status == LSS_OK; c++) {
        char name[NAME_SIZE];
        lss_random random = lss_random_stream(m->problem->seed, c);
        lss_format(name, sizeof name, "inits%zu.R", c + 1);
        lss_dump_start(m, &text);
        lss_buffer_format(&text,
                          "\".RNG.name\" <- \"base::Mersenne-Twister\"\n\".RNG.seed\" <- %zu\n",
                          1 + lss_random_below(&random, INT32_MAX - 1));
        status = lss_file_emit(sink, name, &text, status, err);
    }
    write_script(m, schedule, from_mode, &text);
    status = lss_file_emit(sink, "run.cmd", &text, status, err);
    return status == LSS_OK ? lss_write_legend(m, sink, err) : status;
}
