#include "core/base/number.h"
#include "optimizers/outside/files.h"

#include <math.h>
#include <string.h>

enum { NUMBERS_PER_LINE = 8 };

static void dump_number(lss_buffer *out, double value)
{
    char text[LSS_NUMBER_SIZE];
    lss_buffer_append(out, text, lss_number_format(value, text));
    /* Stan reads digits alone as an int. */
    if (fabs(value) > INT32_MAX && !strpbrk(text, ".e"))
        lss_buffer_append(out, ".0", 2);
}

void lss_dump_node(lss_buffer *out, lss_node node)
{
    lss_buffer_format(out, "%s%.0zu <- %s", node.name, node.number,
                      node.n_rows ? "structure(c(" : "");
    const size_t count = (node.n_rows ? node.n_rows : 1) * (node.n_columns ? node.n_columns : 1);
    for (size_t i = 0; i < count; i++) {
        if (i > 0)
            lss_buffer_append(out, i % NUMBERS_PER_LINE ? ", " : ",\n", 2);
        dump_number(out, node.values[i]);
    }
    if (node.n_rows)
        lss_buffer_format(out, "), .Dim = c(%zu%s%.0zu))", node.n_rows, node.n_columns ? ", " : "",
                          node.n_columns);
    lss_buffer_append(out, "\n", 1);
}

static void visit_effect(const lss_effect *effect, size_t e, size_t n_rows,
                         void (*visit)(lss_buffer *, lss_node), lss_buffer *out)
{
    const size_t n_taus = effect->taus.end - effect->taus.first;
    visit(out, (lss_node){"X", e, n_rows, effect->levels ? 0 : effect->count, effect->columns});
    if (effect->levels)
        visit(out, (lss_node){"level", e, n_rows, 0, effect->levels});
    if (effect->prior == LSS_EFFECT_FIXED)
        visit(out, (lss_node){"centre", e, effect->count, 0, effect->centre});
    if (effect->prior == LSS_EFFECT_SHARED || n_taus == 0)
        visit(out, (lss_node){"precision", e, effect->count, 0, effect->precision});
    if (effect->prior == LSS_EFFECT_SHARED)
        visit(out, (lss_node){"shares", e, effect->count, n_taus, effect->shares});
}

void lss_visit_data(const lss_mixed *m, void (*visit)(lss_buffer *out, lss_node node),
                    lss_buffer *out)
{
    const lss_data *data = m->problem->data;
    const size_t n_rows = data->frame.n_rows;
    for (size_t k = 0; k < LSS_LAW_PARAMETERS; k++)
        if (m->offsets[k])
            visit(out, (lss_node){"known", k + 1, n_rows, 0, m->offsets[k]});
    if (m->trials)
        visit(out, (lss_node){"trials", 0, n_rows, 0, m->trials});
    for (size_t e = 0; e < m->n_effects; e++)
        visit_effect(&m->effects[e], e + 1, n_rows, visit, out);
    if (m->prior.n_sampled > 0) {
        visit(out, (lss_node){"shape", 0, 0, 0, &m->prior.shape});
        visit(out, (lss_node){"rate", 0, m->prior.n_sampled, 0, m->rates});
    }
}

void lss_dump_start(const lss_mixed *m, lss_buffer *out)
{
    for (size_t e = 0; e < m->n_effects; e++)
        lss_dump_node(out, (lss_node){"b", e + 1, m->effects[e].count, 0, m->effects[e].start});
    if (m->prior.n_sampled > 0)
        lss_dump_node(out, (lss_node){"tau", 0, m->prior.n_sampled, 0, m->tau_start});
}
