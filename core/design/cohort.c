#include "core/design/cohort.h"

#include "core/design/intake.h"

#include <stdlib.h>

/* The selected rows' values. Those that are not needed, or not in the table, are NULL. */
typedef struct {
    const lss_design *design;
    const lss_binding *binding;
    const double *entry, *exit, *status, *clock, *marker;
    const lss_column *id;
    lss_error *err;
} records;

typedef struct {
    double subject, time;
    size_t i;
} sort_key;

static bool has_entry(const lss_design *design)
{
    return design->response->n_parts > LSS_ENTRY;
}

static bool is_wanted(const lss_intake *in, const lss_variable *variable)
{
    return variable->recipe && (in->request->response ||
                                lss_binding_can_read(&in->binding, &variable->recipe->program));
}

/* The terms may read a column of time that new rows need not have. */
static void stand_in(lss_binding *binding, const lss_variable *time)
{
    binding->columns[lss_variable_input(time)] = (lss_column){
        .name = time->label, .numbers = LSS_NEW(binding->arena, double, binding->table->n_rows)};
}

static lss_status bind_follow_up(lss_intake *in)
{
    const lss_follow_up *f = in->design->follow_up;
    const lss_variable *variables[] = {&f->marker, &f->id, &f->clock,
                                       &in->design->response->parts[LSS_ENTRY]};
    const bool has_marker = is_wanted(in, &f->marker);
    lss_status status = LSS_OK;
    for (size_t j = 0; j < (has_entry(in->design) ? 4U : 3U) && status == LSS_OK; j++) {
        const lss_variable *x = variables[j];
        if (is_wanted(in, x) || (x == &f->clock && has_marker))
            status = lss_binding_require(&in->binding, &x->recipe->program,
                                         in->request->response || x != &f->marker, in->err);
        else if (x == &f->clock && x->recipe)
            stand_in(&in->binding, x);
    }
    if (!in->request->response)
        stand_in(&in->binding, &in->design->response->parts[LSS_EXIT]);
    return status == LSS_OK ? lss_arena_status(in->binding.arena, in->err) : status;
}

/* A gap stays NAN, and any other value that is not finite is an error. */
static lss_status read_marker(records *r)
{
    const lss_variable *marker = &r->design->follow_up->marker;
    const lss_program *program = &marker->recipe->program;
    const lss_binding *binding = r->binding;
    lss_status status = lss_binding_evaluate(binding, program, binding->arena, &r->marker, r->err);
    for (size_t i = 0; i < binding->n_rows && status == LSS_OK; i++) {
        const size_t row = lss_binding_row(binding, i);
        if (isfinite(r->marker[i]) || lss_binding_has_gap(binding, program, row))
            continue;
        status = lss_variable_refuse_number(marker, r->marker[i], r->err);
        lss_error_locate(r->err, "%s", lss_table_place(binding->table, row).text);
    }
    return status;
}

static lss_status read_times(const records *r, const lss_variable *time, const double **values)
{
    const lss_status status =
        lss_variable_numbers(time, r->binding, r->binding->arena, values, r->err);
    for (size_t i = 0; status == LSS_OK && i < r->binding->n_rows; i++)
        if ((*values)[i] < 0)
            return LSS_FAIL(r->err, LSS_ERROR_DATA,
                            "%s: %.200s is %.15g, but a time cannot be negative; count it from the "
                            "start of follow-up",
                            lss_binding_place(r->binding, i).text, time->label, (*values)[i]);
    return status;
}

static lss_status read_records(const lss_intake *in, records *r)
{
    const lss_design *design = in->design;
    const lss_follow_up *f = design->follow_up;
    *r = (records){.design = design, .binding = &in->binding, .err = in->err};
    lss_status status = LSS_OK;
    if (in->request->response)
        status = read_times(r, &design->response->parts[LSS_EXIT], &r->exit);
    if (status == LSS_OK && in->request->response)
        status = lss_status_read(design->response, r->binding, &r->status, r->err);
    if (status == LSS_OK && has_entry(design) && is_wanted(in, &design->response->parts[LSS_ENTRY]))
        status = read_times(r, &design->response->parts[LSS_ENTRY], &r->entry);
    if (status == LSS_OK && is_wanted(in, &f->clock))
        status = read_times(r, &f->clock, &r->clock);
    if (status == LSS_OK && is_wanted(in, &f->marker))
        status = read_marker(r);
    if (is_wanted(in, &f->id))
        r->id = &r->binding->columns[lss_variable_input(&f->id)];
    return status;
}

static lss_status check_row(const records *r, size_t i)
{
    const char *exit = r->design->response->parts[LSS_EXIT].label;
    if (r->exit && r->entry && r->entry[i] >= r->exit[i])
        return LSS_FAIL(r->err, LSS_ERROR_DATA,
                        "%s: %.100s is %.15g and %.100s is %.15g, but follow-up must start before "
                        "it stops",
                        lss_binding_place(r->binding, i).text,
                        r->design->response->parts[LSS_ENTRY].label, r->entry[i], exit, r->exit[i]);
    if (r->exit && r->clock && r->clock[i] > r->exit[i])
        return LSS_FAIL(r->err, LSS_ERROR_DATA,
                        "%s: a measurement at %.100s = %.15g comes after the event or the end of "
                        "follow-up at %.100s = %.15g. Check that both have the same unit, or "
                        "leave such rows out",
                        lss_binding_place(r->binding, i).text, r->design->follow_up->clock.label,
                        r->clock[i], exit, r->exit[i]);
    return LSS_OK;
}

/* Rows `first` and i are of one subject. */
static lss_status check_agreement(const records *r, size_t first, size_t i)
{
    const struct {
        const double *values;
        const char *what;
    } facts[] = {{r->exit, "event times"},
                 {r->status, "statuses"},
                 {r->entry, "entry times"},
                 {r->binding->weights, "weights"}};
    for (size_t j = 0; j < sizeof facts / sizeof *facts; j++)
        if (facts[j].values && facts[j].values[i] != facts[j].values[first])
            return LSS_FAIL(r->err, LSS_ERROR_DATA,
                            "%s: this subject has two %s, %.15g here and %.15g in %s. All rows "
                            "with one %.100s must agree",
                            lss_binding_place(r->binding, i).text, facts[j].what,
                            facts[j].values[i], facts[j].values[first],
                            lss_binding_place(r->binding, first).text,
                            r->design->follow_up->id.label);
    return LSS_OK;
}

static int compare_keys(const void *left, const void *right)
{
    const sort_key *a = left, *b = right;
    if (a->subject != b->subject)
        return a->subject < b->subject ? -1 : 1;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->i > b->i) - (a->i < b->i);
}

static void sort_rows(const records *r, sort_key *keys)
{
    for (size_t i = 0; i < r->binding->n_rows; i++) {
        const size_t row = lss_binding_row(r->binding, i);
        keys[i] = (sort_key){(double)i, r->clock ? r->clock[i] : 0, i};
        if (r->id)
            keys[i].subject = r->id->codes ? r->id->codes[row] : r->id->numbers[row];
    }
    if (r->id)
        qsort(keys, r->binding->n_rows, sizeof *keys, compare_keys);
}

static lss_subject subject_at(const records *r, size_t i, const lss_visit *visits)
{
    return (lss_subject){.entry = r->entry ? r->entry[i] : r->design->follow_up->origin,
                         .exit = r->exit ? r->exit[i] : NAN,
                         .weight = r->binding->weights[i],
                         .has_event =
                             r->status && r->status[i] == (double)r->design->response->event,
                         .visits = visits};
}

static lss_status gather(const lss_intake *in, lss_cohort *cohort)
{
    const size_t n = in->binding.n_rows;
    sort_key *keys = LSS_NEW(in->binding.arena, sort_key, n);
    lss_visit *visits = LSS_NEW(in->binding.arena, lss_visit, n);
    cohort->subjects = LSS_NEW(in->binding.arena, lss_subject, n);
    if (!keys || !visits || !cohort->subjects)
        return LSS_OUT_OF_MEMORY(in->err);
    records r;
    lss_status status = read_records(in, &r);
    if (status == LSS_OK)
        sort_rows(&r, keys);
    for (size_t j = 0; j < n && status == LSS_OK; j++) {
        const size_t i = keys[j].i;
        if (j > 0 && keys[j].subject == keys[j - 1].subject)
            status = check_agreement(&r, keys[j - 1].i, i);
        else
            cohort->subjects[cohort->count++] = subject_at(&r, i, &visits[j]);
        visits[j] =
            (lss_visit){lss_binding_row(r.binding, i), keys[j].time, r.marker ? r.marker[i] : NAN};
        cohort->subjects[cohort->count - 1].n_visits++;
    }
    for (size_t i = 0; i < n && status == LSS_OK; i++)
        status = check_row(&r, i);
    return status;
}

/* What changes with time is read later, at the times where it is needed. */
static lss_status begin(lss_intake *in, const lss_table *table, bool needs_weights)
{
    const lss_variables *variables = &in->design->variables;
    lss_status status = lss_intake_open(in, table);
    if (status == LSS_OK)
        status = bind_follow_up(in);
    if (status == LSS_OK)
        status = lss_intake_bind(in, needs_weights);
    for (size_t v = 0; v < variables->count && status == LSS_OK; v++)
        in->is_needed[v] &= !lss_variable_reads_time(in->design, &variables->items[v]);
    return status;
}

lss_status lss_cohort_read(const lss_design *design, const lss_table *table,
                           const lss_data_request *request, lss_cohort *cohort, lss_error *err)
{
    *cohort = (lss_cohort){0};
    lss_intake in = {.design = design, .request = request, .data = &cohort->data, .err = err};
    lss_status status = begin(&in, table, false);
    if (status == LSS_OK)
        status = lss_intake_read(&in);
    return status == LSS_OK ? gather(&in, cohort) : status;
}

static lss_status learn_range(lss_design *design, const lss_cohort *cohort, lss_error *err)
{
    lss_follow_up *f = design->follow_up;
    const lss_variable *parts = design->response->parts;
    bool has_event = false;
    f->origin = INFINITY;
    for (size_t s = 0; s < cohort->count; s++) {
        f->origin = fmin(f->origin, cohort->subjects[s].entry);
        f->horizon = fmax(f->horizon, cohort->subjects[s].exit);
        has_event |= cohort->subjects[s].has_event;
    }
    if (f->horizon == 0)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%.200s is 0 in every row, so nobody is ever at risk",
                        parts[LSS_EXIT].label);
    return has_event ? LSS_OK
                     : LSS_FAIL(err, LSS_ERROR_DATA,
                                "%.200s marks every subject as censored, but a hazard needs events",
                                parts[LSS_STATUS].label);
}

static lss_status check_marker(const lss_design *design, const lss_cohort *cohort, lss_error *err)
{
    double least = INFINITY, most = -INFINITY;
    for (const lss_subject *s = cohort->subjects; s < cohort->subjects + cohort->count; s++)
        for (size_t v = 0; v < s->n_visits; v++) {
            least = fmin(least, s->visits[v].marker);
            most = fmax(most, s->visits[v].marker);
        }
    if (!lss_design_has_marker(design) || least < most)
        return LSS_OK;
    return LSS_FAIL(err, LSS_ERROR_DATA,
                    "the marker %.200s never varies, so it can say nothing about the hazard; use "
                    "family cox without it",
                    design->follow_up->marker.label);
}

lss_status lss_cohort_learn(lss_design *design, const lss_table *table, lss_cohort *cohort,
                            lss_error *err)
{
    *cohort = (lss_cohort){0};
    const lss_data_request request = {.response = true};
    lss_intake in = {.design = design, .request = &request, .data = &cohort->data, .err = err};
    lss_status status = begin(&in, table, true);
    if (status == LSS_OK)
        status = lss_intake_select_training(&in, design);
    /* A fault is counted here, before each row becomes many. */
    for (size_t v = 0; v < design->variables.count && status == LSS_OK; v++)
        if (in.is_needed[v] && !design->variables.items[v].is_factor)
            status =
                lss_variable_read(&design->variables.items[v], &in.binding, &in.values[v], err);
    if (status == LSS_OK)
        status = gather(&in, cohort);
    if (status == LSS_OK)
        status = learn_range(design, cohort, err);
    return status == LSS_OK ? check_marker(design, cohort, err) : status;
}
