#include "optimizers/outside/files.h"

#include <string.h>

/* Stan changed how arrays are declared, and no spelling suits both old and new releases. */
static const char WHOLE[] =
    "functions {\n"
    "  // Counts and levels come as vectors, which every release of Stan declares alike.\n"
    "  int whole(real x) {\n"
    "    int n = 0;\n"
    "    while (n + 1 <= x) {\n"
    "      int stride = 1;\n"
    "      while (2.0 * stride <= x - n) stride *= 2;\n"
    "      n += stride;\n"
    "    }\n"
    "    return n;\n"
    "  }\n"
    "}\n";

static bool needs_whole(const lss_mixed *m)
{
    bool needed = strstr(m->law.stan, "whole(") != NULL;
    for (size_t e = 0; e < m->n_effects; e++)
        needed |= m->effects[e].levels != NULL;
    return needed;
}

static void declare(lss_buffer *out, lss_node node)
{
    if (node.n_columns)
        lss_buffer_format(out, "  matrix[%zu, %zu]", node.n_rows, node.n_columns);
    else if (node.n_rows)
        lss_buffer_format(out, "  vector[%zu]", node.n_rows);
    else
        lss_buffer_format(out, "  real");
    lss_buffer_format(out, " %s%.0zu;\n", node.name, node.number);
}

static void visit_data(const lss_mixed *m, void (*visit)(lss_buffer *, lss_node), lss_buffer *out)
{
    const lss_data *data = m->problem->data;
    visit(out, (lss_node){"y", 0, data->frame.n_rows, 0, data->response.columns[0]});
    if (m->weighted)
        visit(out, (lss_node){"weight", 0, data->frame.n_rows, 0, m->problem->weights});
    lss_visit_data(m, visit, out);
}

static void write_predictor(const lss_mixed *m, size_t k, lss_buffer *out)
{
    const size_t n_rows = m->problem->data->frame.n_rows;
    const char *name = m->law.parameters[k];
    const lss_wrapping *link = &m->law.stan_links[k];
    if (m->offsets[k])
        lss_buffer_format(out, "  %s = known%zu;\n", name, k + 1);
    else
        lss_buffer_format(out, "  %s = rep_vector(0, %zu);\n", name, n_rows);
    for (size_t e = 1; e <= m->n_effects; e++) {
        if (m->effects[e - 1].term->parameter != k)
            continue;
        if (m->effects[e - 1].levels)
            lss_buffer_format(out,
                              "  for (i in 1:%zu) %s[i] += X%zu[i] * b%zu[whole(level%zu[i])];\n",
                              n_rows, name, e, e, e);
        else
            lss_buffer_format(out, "  %s += X%zu * b%zu;\n", name, e, e);
    }
    if (*link->before)
        lss_buffer_format(out, "  %s = %s%s%s;\n", name, link->before, name, link->after);
}

static void write_prior(const lss_effect *effect, size_t e, lss_buffer *out)
{
    const size_t tau = effect->taus.first + 1;
    lss_buffer_format(out, "  b%zu ~ ", e);
    if (effect->prior == LSS_EFFECT_FIXED)
        lss_buffer_format(out, "normal(centre%zu, inv_sqrt(precision%zu));\n", e, e);
    else if (effect->prior == LSS_EFFECT_RANDOM)
        lss_buffer_format(out, "normal(0, inv_sqrt(tau[%zu]));\n", tau);
    else if (effect->prior == LSS_EFFECT_SHARED)
        lss_buffer_format(out, "normal(0, inv_sqrt(precision%zu + shares%zu * tau[%zu:%zu]));\n", e,
                          e, tau, effect->taus.end);
    else if (effect->taus.end > 0)
        lss_buffer_format(out, "double_exponential(0, inv_sqrt(tau[%zu]));\n", tau);
    else
        lss_buffer_format(out, "double_exponential(0, inv_sqrt(precision%zu));\n", e);
}

static void write_model(const lss_mixed *m, lss_buffer *out)
{
    const size_t n_rows = m->problem->data->frame.n_rows;
    const size_t n_parameters = m->problem->design->n_parameters;
    lss_buffer_format(out, "// Family %s, written by lss. legend.json tells what each node is.\n",
                      m->law.family);
    lss_buffer_format(out, "%sdata {\n", needs_whole(m) ? WHOLE : "");
    visit_data(m, declare, out);
    lss_buffer_format(out, "}\nparameters {\n");
    for (size_t e = 0; e < m->n_effects; e++)
        declare(out, (lss_node){.name = "b", .number = e + 1, .n_rows = m->effects[e].count});
    if (m->prior.n_sampled > 0)
        lss_buffer_format(out, "  vector<lower=0>[%zu] tau;\n", m->prior.n_sampled);

    lss_buffer_format(out, "}\nmodel {\n");
    for (size_t k = 0; k < n_parameters; k++)
        declare(out, (lss_node){.name = m->law.parameters[k], .n_rows = n_rows});
    for (size_t k = 0; k < n_parameters; k++)
        write_predictor(m, k, out);
    lss_buffer_format(out, "  for (i in 1:%zu) target += %s", n_rows,
                      m->weighted ? "weight[i] * " : "");
    lss_write_for_row(out, m->law.stan, "i");
    lss_buffer_format(out, ";\n\n");
    for (size_t e = 0; e < m->n_effects; e++)
        write_prior(&m->effects[e], e + 1, out);
    lss_buffer_format(out, "%s}\n", m->prior.n_sampled > 0 ? "  tau ~ gamma(shape, rate);\n" : "");
}

lss_status lss_write_stan(const lss_mixed *m, lss_file_sink sink, lss_error *err)
{
    lss_buffer text = {0};
    write_model(m, &text);
    lss_status status = lss_file_emit(sink, "model.stan", &text, LSS_OK, err);
    visit_data(m, lss_dump_node, &text);
    status = lss_file_emit(sink, "data.R", &text, status, err);
    lss_dump_start(m, &text);
    status = lss_file_emit(sink, "inits.R", &text, status, err);
    return status == LSS_OK ? lss_write_legend(m, sink, err) : status;
}
