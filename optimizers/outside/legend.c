#include "optimizers/outside/files.h"

#include <stdlib.h>

enum { NODE_SIZE = 32 };

/* For a term whose b are its coefficients: each one's name, and what turns it into lss coef's. */
static void add_coefficients(const lss_term *term, lss_json_writer *out, cJSON *node)
{
    cJSON *list = lss_json_add_array(out, node, "coefficients");
    for (size_t e = 0; e < term->map.count; e++) {
        const lss_entry z = term->map.entries[e];
        if (z.column >= term->n_labels || term->labels[z.column].column != z.row)
            continue;
        const lss_label *label = &term->labels[z.column];
        cJSON *entry = lss_json_add_object(out, list, NULL);
        lss_json_add_number(out, entry, "index", (double)z.column + 1);
        lss_json_add_text(out, entry, "name", label->name);
        lss_json_add_number(out, entry, "scale", label->scale * z.value);
        lss_json_add_number(out, entry, "shift", label->shift * z.value);
    }
}

static cJSON *add_node(const lss_mixed *m, const lss_term *term, const char *name,
                       lss_json_writer *out, cJSON *legend)
{
    cJSON *node = lss_json_add_object(out, legend, name);
    lss_json_add_text(out, node, "parameter", m->law.parameters[term->parameter]);
    lss_json_add_text(out, node, "term", term->label);
    return node;
}

lss_status lss_write_legend(const lss_mixed *m, lss_file_sink sink, lss_error *err)
{
    char name[NODE_SIZE];
    lss_json_writer out = {0};
    cJSON *legend = cJSON_CreateObject();
    for (size_t e = 0; e < m->n_effects; e++) {
        lss_format(name, sizeof name, "b%zu", e + 1);
        cJSON *node = add_node(m, m->effects[e].term, name, &out, legend);
        if (!m->effects[e].map)
            add_coefficients(m->effects[e].term, &out, node);
    }
    for (size_t h = 0; h < m->prior.n_sampled; h++) {
        const lss_hyperparameter *which = &m->prior.sampled[h];
        lss_format(name, sizeof name, "tau[%zu]", h + 1);
        cJSON *node = add_node(m, &m->problem->design->terms[which->term], name, &out, legend);
        lss_json_add_text(&out, node, lss_mixed_is_squared(m, h) ? "square_of" : "equal_to",
                          which->name);
    }
    char *text = out.failed ? NULL : lss_json_print(legend);
    const lss_status status =
        text ? sink.write(sink.user, "legend.json", text, err) : LSS_OUT_OF_MEMORY(err);
    free(text);
    cJSON_Delete(legend);
    return status;
}
