#include "optimizers/boost/report.h"

#include "core/base/text.h"

enum { NAME_SIZE = 512 };

/* What sets a learner apart within its term. */
static void name_learner(const lss_learner *learner, char name[NAME_SIZE])
{
    const lss_term *term = learner->term;
    const lss_piece *piece = learner->piece;
    const size_t last = piece->first + piece->count - 1;
    const bool is_named = !(term->kind->flags & LSS_TERM_SMOOTH) && last < term->n_labels;
    if (learner->part != LSS_WHOLE)
        lss_format(name, NAME_SIZE, learner->part == LSS_FREE_PART ? "trend" : "deviation");
    else if (piece->count == term->n_coefficients)
        lss_format(name, NAME_SIZE, "whole");
    else if (!is_named)
        lss_format(name, NAME_SIZE, piece->group ? "deviation" : "trend");
    else if (piece->count == 1)
        lss_format(name, NAME_SIZE, "%s", term->labels[last].name);
    else
        lss_format(name, NAME_SIZE, "%s to %s", term->labels[piece->first].name,
                   term->labels[last].name);
}

cJSON *lss_report_learner(const lss_learner *learner, const lss_design *design,
                          lss_json_writer *out, cJSON *table)
{
    char name[NAME_SIZE];
    name_learner(learner, name);
    cJSON *row = lss_json_add_object(out, table, NULL);
    lss_json_add_text(out, row, "parameter",
                      design->distribution.family.parameters[learner->term->parameter].name);
    lss_json_add_text(out, row, "term", learner->term->label);
    lss_json_add_text(out, row, "learner", name);
    return row;
}

typedef struct {
    size_t updates, first_step;
    double gain;
} tally;

static void add_selection(const lss_booster *booster, const tally *tallies, size_t n_updates,
                          lss_json_writer *out, cJSON *section)
{
    cJSON *table = lss_json_add_array(out, section, "selection");
    for (size_t i = 0; i < booster->learners.count; i++) {
        if (tallies[i].updates == 0)
            continue;
        cJSON *row =
            lss_report_learner(&booster->learners.items[i], booster->problem->design, out, table);
        lss_json_add_number(out, row, "frequency", (double)tallies[i].updates / (double)n_updates);
        lss_json_add_number(out, row, "first_step", (double)tallies[i].first_step);
        lss_json_add_number(out, row, "loglik_gain", tallies[i].gain);
    }
}

lss_status lss_report_selection(const lss_booster *booster, size_t chosen, lss_result *result,
                                lss_error *err)
{
    lss_arena scratch = {0};
    tally *tallies = LSS_NEW(&scratch, tally, booster->learners.count);
    if (!tallies)
        return LSS_OUT_OF_MEMORY(err);
    size_t n_updates = 0;
    for (; n_updates < booster->n_updates && booster->updates[n_updates].step <= chosen;
         n_updates++) {
        const lss_update *update = &booster->updates[n_updates];
        tally *own = &tallies[update->learner - booster->learners.items];
        if (own->updates++ == 0)
            own->first_step = update->step;
        own->gain += update->gain;
    }

    lss_json_writer out = {0};
    if (!result->details)
        result->details = cJSON_CreateObject();
    cJSON *section = lss_json_add_object(&out, result->details, "boosting");
    lss_json_add_text(&out, section, "mode", booster->plan->cyclic ? "cyclic" : "non-cyclic");
    lss_json_add_number(&out, section, "step", booster->plan->step);
    lss_json_add_number(&out, section, "steps", (double)booster->fit.iterations);
    lss_json_add_number(&out, section, "chosen_step", (double)chosen);
    lss_json_add_number(&out, section, "learners", (double)booster->learners.count);
    add_selection(booster, tallies, n_updates, &out, section);
    lss_arena_free(&scratch);
    return out.failed ? LSS_OUT_OF_MEMORY(err) : LSS_OK;
}
