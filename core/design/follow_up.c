#include "core/design/follow_up.h"

#include <string.h>

enum { DEFAULT_NODES = 32, FEWEST_NODES = 8, MOST_NODES = 4096 };

lss_status lss_follow_up_parts(const lss_expr *left, const lss_family *family,
                               const lss_expr *parts[3], lss_error *err)
{
    enum { TIME, TIME2, EVENT, TYPE };
    static const char *const names[] = {"time", "time2", "event", "type", NULL};
    const lss_expr *arguments[4] = {0};
    const lss_status status =
        lss_expr_is(left, "Surv") ? lss_expr_arguments(left, names, 1, arguments, err) : LSS_OK;
    if (status != LSS_OK)
        return status;
    const bool has_entry = arguments[TIME2] && arguments[EVENT];
    const char *type = arguments[TYPE] ? arguments[TYPE]->name : has_entry ? "counting" : "right";
    if ((!arguments[TIME2] && !arguments[EVENT]) || !type ||
        strcmp(type, has_entry ? "counting" : "right") != 0)
        return LSS_FAIL_AT(err, left,
                           "family %s needs Surv(time, status), or Surv(start, stop, status) for "
                           "delayed entry",
                           family->name);
    parts[LSS_ENTRY] = has_entry ? arguments[TIME] : NULL;
    parts[LSS_EXIT] = arguments[has_entry ? TIME2 : TIME];
    parts[LSS_STATUS] = arguments[arguments[EVENT] ? EVENT : TIME2];
    if (parts[LSS_EXIT]->type != LSS_EXPR_NAME)
        return LSS_FAIL_AT(err, parts[LSS_EXIT],
                           "the time must be a column, because its name stands for the running "
                           "time in the formulas; add this expression to the data");
    return LSS_OK;
}

static bool reads(const lss_variable *variable, size_t input)
{
    const lss_program *program = &variable->recipe->program;
    for (size_t s = 0; s < program->n_steps; s++)
        if (lss_step_reads_input(&program->steps[s]) && program->steps[s].input == input)
            return true;
    return false;
}

bool lss_variable_reads_time(const lss_design *design, const lss_variable *variable)
{
    return reads(variable, lss_variable_input(&design->response->parts[LSS_EXIT])) ||
           (lss_design_has_marker(design) &&
            reads(variable, lss_variable_input(&design->follow_up->clock)));
}

bool lss_term_reads(const lss_design *design, const lss_term *term, size_t input)
{
    for (size_t j = 0; j < term->n_variables; j++)
        if (reads(&design->variables.items[term->variables[j]], input))
            return true;
    return false;
}

static lss_status declare_subjects(lss_design *design, const char *id, const char *clock,
                                   lss_error *err)
{
    lss_follow_up *f = design->follow_up;
    size_t input = 0;
    lss_expr *name = LSS_NEW(&design->arena, lss_expr, 1);
    if (!name || lss_scope_add(&design->scope, id, &design->arena, &input, err) != LSS_OK)
        return LSS_OUT_OF_MEMORY(err);
    *name = (lss_expr){.type = LSS_EXPR_NAME, .name = design->scope.inputs[input].name};
    lss_status status =
        lss_variable_init(&f->id, name, LSS_USE_RANDOM, &design->scope, &design->arena, err);
    if (status == LSS_OK)
        status = lss_variable_init_column(&f->clock, clock, &design->scope, &design->arena, err);
    if (status != LSS_OK)
        return status;
    const size_t exit = lss_variable_input(&design->response->parts[LSS_EXIT]);
    const size_t time = lss_variable_input(&f->clock);
    if (input == exit || input == time || time == exit)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "the subject (--id), the time of a measurement (--time) and the time in "
                        "Surv() must be three different columns");
    return LSS_OK;
}

/* In a row of a measurement, only the clock is the running time. */
static lss_status check_marker_terms(const lss_design *design, lss_error *err)
{
    const lss_variable *exit = &design->response->parts[LSS_EXIT];
    const lss_range terms = design->predictors[LSS_MARKER_LOCATION].terms;
    for (size_t t = terms.first; t < terms.end; t++)
        if (lss_term_reads(design, &design->terms[t], lss_variable_input(exit)))
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "%.200s: the marker cannot depend on %.100s, the time of the event; "
                            "its own time is %.100s",
                            design->terms[t].label, exit->label, design->follow_up->clock.label);
    return LSS_OK;
}

static lss_status declare_marker(lss_design *design, const lss_expr *marker,
                                 const lss_options *options, lss_error *err)
{
    const lss_family *family = &design->distribution.family;
    const char *id = lss_options_get(options, "id"), *clock = lss_options_get(options, "time");
    if (!id || !clock)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "family %s needs --id, the column that names the subject, and --time, the "
                        "column with the time of each measurement",
                        family->name);
    if (!marker)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "family %s needs a formula for the marker, such as '%s: y ~ %.100s + "
                        "re(%.100s)'",
                        family->name, family->parameters[LSS_MARKER_LOCATION].name, clock, id);
    lss_status status = lss_variable_init(&design->follow_up->marker, marker, LSS_USE_NUMBER,
                                          &design->scope, &design->arena, err);
    if (status == LSS_OK)
        status = declare_subjects(design, id, clock, err);
    return status == LSS_OK ? check_marker_terms(design, err) : status;
}

lss_status lss_follow_up_declare(lss_design *design, const lss_expr *marker,
                                 const lss_options *options, lss_error *err)
{
    const lss_family *family = &design->distribution.family;
    if (!lss_design_has_marker(design) &&
        (lss_options_get(options, "id") || lss_options_get(options, "time")))
        return LSS_FAIL(err, LSS_ERROR_USAGE, "id and time are for the family jm, not for %s",
                        family->name);
    if (!(family->flags & LSS_HAZARD))
        return lss_options_get(options, "nodes")
                   ? LSS_FAIL(err, LSS_ERROR_USAGE,
                              "nodes is for the families cox and jm, not for %s", family->name)
                   : LSS_OK;
    design->follow_up = LSS_NEW(&design->arena, lss_follow_up, 1);
    if (!design->follow_up)
        return LSS_OUT_OF_MEMORY(err);
    const lss_variable *exit = &design->response->parts[LSS_EXIT];
    if (lss_variable_input(exit) == LSS_NO_CODE)
        return LSS_FAIL(err, LSS_ERROR_DATA, "the data has no column '%.200s'", exit->label);
    lss_option_reader in = {options, err, LSS_OK};
    design->follow_up->n_nodes =
        lss_read_count(&in, "nodes", DEFAULT_NODES, FEWEST_NODES, MOST_NODES);
    return in.status == LSS_OK && lss_design_has_marker(design)
               ? declare_marker(design, marker, options, err)
               : in.status;
}

void lss_follow_up_save(const lss_design *design, lss_json_writer *out, cJSON *object)
{
    const lss_follow_up *f = design->follow_up;
    lss_json_add_number(out, object, "origin", f->origin);
    lss_json_add_number(out, object, "horizon", f->horizon);
    lss_json_add_number(out, object, "nodes", (double)f->n_nodes);
    if (!lss_design_has_marker(design))
        return;
    lss_json_add_text(out, object, "marker", f->marker.recipe->text);
    lss_json_add_text(out, object, "id", f->id.label);
    lss_json_add_text(out, object, "time", f->clock.label);
}

void lss_follow_up_load(lss_design *design, lss_json_reader *in, const cJSON *object)
{
    lss_follow_up *f = design->follow_up = LSS_NEW(in->arena, lss_follow_up, 1);
    if (!lss_json_ok(in) || !f)
        return;
    f->origin = lss_json_number(in, object, "origin");
    f->horizon = lss_json_number(in, object, "horizon");
    f->n_nodes = lss_json_count(in, object, "nodes", MOST_NODES + 1);
    lss_json_require(in, f->origin >= 0 && f->origin < f->horizon, "horizon");
    lss_json_require(in, f->n_nodes >= FEWEST_NODES, "nodes");
    lss_json_require(in, lss_variable_input(&design->response->parts[LSS_EXIT]) != LSS_NO_CODE,
                     "parts");
    if (!lss_design_has_marker(design))
        return;
    lss_variable_restore(&f->marker, lss_json_text(in, object, "marker"), LSS_USE_NUMBER,
                         &design->scope, in, "marker");
    const char *id = lss_json_text(in, object, "id"), *clock = lss_json_text(in, object, "time");
    const lss_status status = lss_json_ok(in) ? declare_subjects(design, id, clock, NULL) : LSS_OK;
    if (status == LSS_ERROR_MEMORY)
        in->status = LSS_OUT_OF_MEMORY(in->err);
    lss_json_require(in, status == LSS_OK, "id");
}
