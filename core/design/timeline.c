#include "core/design/timeline.h"

#include "core/design/intake.h"

/* The Gauss-Radau rule of 8 points on (-1, 1], which is exact to degree 14. Unlike Gauss-Legendre
 * it has a node at the end, where the event is. Without one, a hazard could shoot up between the
 * last node and the event at no cost, and the likelihood would have no maximum. */
enum { ORDER = 8, LONGEST_RATIO = 8 };
static const double NODES[ORDER] = {
    -0.955041227122575, -0.7706418936781916, -0.4684203544308211, -0.09430725266111077,
    0.2947505657736607, 0.6395186165262152,  0.8874748789261557,  1.0};
static const double WEIGHTS[ORDER] = {
    0.1145088147442572, 0.24964790132986497, 0.34701479563450127, 0.39157216745249357,
    0.3765175453891186, 0.30413062064678514, 0.1853581548029793,  0.03125};

static size_t count_columns(const lss_design *design)
{
    return lss_design_has_marker(design) ? LSS_N_HAZARD_COLUMNS : LSS_MEASURED;
}

lss_status lss_timeline_init(lss_timeline *timeline, const lss_design *design, size_t capacity,
                             lss_arena *arena, lss_error *err)
{
    *timeline = (lss_timeline){.design = design,
                               .rows = LSS_NEW(arena, size_t, capacity),
                               .units = LSS_NEW(arena, size_t, capacity),
                               .times = LSS_NEW(arena, double, capacity),
                               .exits = LSS_NEW(arena, double, capacity),
                               .weights = LSS_NEW(arena, double, capacity),
                               .columns = LSS_NEW(arena, double *, LSS_N_HAZARD_COLUMNS)};
    for (size_t j = 0; timeline->columns && j < count_columns(design); j++)
        timeline->columns[j] = LSS_NEW(arena, double, capacity);
    return lss_arena_status(arena, err);
}

/* Nodes are about equally dense in every follow-up, up to several times the longest in training. */
static size_t count_panels(const lss_design *design, const lss_subject *subject)
{
    const lss_follow_up *f = design->follow_up;
    const double share = (subject->exit - subject->entry) / (f->horizon - f->origin);
    return share > 0 ? (size_t)ceil(fmin(share, LONGEST_RATIO) * (double)f->n_nodes / ORDER) : 0;
}

size_t lss_timeline_length(const lss_design *design, const lss_subject *subject)
{
    return (lss_design_has_marker(design) ? subject->n_visits : 0) +
           ORDER * count_panels(design, subject) + 1;
}

/* Returns the new instant, whose response is 0 in every column. */
static size_t add_instant(lss_timeline *timeline, const lss_subject *subject, size_t visit,
                          double time)
{
    const size_t i = timeline->count++;
    timeline->rows[i] = subject->visits[visit].row;
    timeline->units[i] = timeline->n_units - 1;
    timeline->times[i] = timeline->exits[i] = time;
    timeline->weights[i] = subject->weight;
    return i;
}

/* The last visit up to a time, or the first if there is none. */
static size_t visit_at(const lss_subject *subject, double time)
{
    size_t low = 0, high = subject->n_visits;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(subject->visits[middle].time <= time ? &low : &high) = middle;
    }
    return low;
}

/* The rule is applied in the root of time, which tames a hazard like t^-0.5 at the start. */
static void add_panel(lss_timeline *timeline, const lss_subject *subject, double from, double to)
{
    const double half = (to - from) / (sqrt(to) + sqrt(from)) / 2, centre = sqrt(from) + half;
    for (size_t j = 0; j < ORDER; j++) {
        const double root = centre + half * NODES[j], time = j + 1 < ORDER ? root * root : to;
        const size_t i = add_instant(timeline, subject, visit_at(subject, time), time);
        timeline->columns[LSS_EXPOSURE][i] = 2 * root * half * WEIGHTS[j];
    }
}

void lss_timeline_add_event(lss_timeline *timeline, const lss_subject *subject, double time)
{
    timeline->columns[LSS_EVENT][add_instant(timeline, subject, visit_at(subject, time), time)] = 1;
}

void lss_timeline_add_subject(lss_timeline *timeline, const lss_subject *subject)
{
    timeline->n_units++;
    for (size_t v = 0; v < subject->n_visits; v++) {
        if (isnan(subject->visits[v].marker))
            continue;
        const size_t i = add_instant(timeline, subject, v, subject->visits[v].time);
        timeline->exits[i] =
            subject->exit > 0 ? subject->exit : timeline->design->follow_up->horizon;
        timeline->columns[LSS_MEASURED][i] = 1;
        timeline->columns[LSS_MEASUREMENT][i] = subject->visits[v].marker;
    }
    const size_t n_panels = count_panels(timeline->design, subject);
    for (size_t p = 0; p < n_panels; p++) {
        const double width = (subject->exit - subject->entry) / (double)n_panels;
        add_panel(timeline, subject, subject->entry + (double)p * width,
                  p + 1 < n_panels ? subject->entry + (double)(p + 1) * width : subject->exit);
    }
    if (subject->has_event) {
        lss_timeline_add_event(timeline, subject, subject->exit);
    } else if (n_panels == 0) { /* A unit has at least one row. */
        add_instant(timeline, subject, 0, timeline->design->follow_up->horizon);
    }
}

static lss_status set_time(lss_table *table, const char *name, const double *times, lss_error *err)
{
    size_t position = 0;
    if (lss_table_find(table, name, &position, NULL) != LSS_OK)
        return lss_table_add_column(table, &(lss_column){.name = name, .numbers = times}, err);
    table->columns[position] =
        (lss_column){.name = table->columns[position].name, .numbers = times};
    return LSS_OK;
}

/* Binds the variables to a table with a row per instant, which the data then owns. */
static lss_status bind_instants(const lss_timeline *timeline, const lss_table *table,
                                lss_intake *in)
{
    const lss_design *design = timeline->design;
    const lss_input *inputs = design->scope.inputs;
    const size_t exit = lss_variable_input(&design->response->parts[LSS_EXIT]);
    lss_table *instants = NULL;
    lss_status status = lss_table_take(table, timeline->count, timeline->rows, &instants, in->err);
    if (status == LSS_OK)
        status = set_time(instants, inputs[exit].name, timeline->exits, in->err);
    if (status == LSS_OK && lss_design_has_marker(design))
        status = set_time(instants, design->follow_up->clock.label, timeline->times, in->err);
    if (status == LSS_OK)
        status = lss_intake_open(in, instants);
    if (instants)
        lss_arena_adopt(&in->data->arena, &instants->arena);
    return status == LSS_OK ? lss_intake_bind(in, false) : status;
}

static void attach(const lss_timeline *timeline, lss_data *data)
{
    data->response = (lss_response){.n_columns = count_columns(timeline->design),
                                    .columns = (const double *const *)timeline->columns};
    data->units = timeline->units;
    data->n_units = timeline->n_units;
    data->frame.weights = timeline->weights;
    data->frame.n = 0;
    for (size_t i = 0; i < timeline->count; i++)
        if (i == 0 || timeline->units[i] != timeline->units[i - 1])
            data->frame.n += timeline->weights[i];
}

lss_status lss_timeline_read(const lss_timeline *timeline, const lss_table *table,
                             const lss_data_request *request, lss_data *data, lss_error *err)
{
    /* No instant may be dropped. The cohort has already lost the rows that the request drops. */
    const lss_data_request covariates = {
        .unseen = request->unseen == LSS_UNSEEN_ERROR ? LSS_UNSEEN_ERROR : LSS_UNSEEN_KEEP,
        .excluded = request->excluded,
        .also_needed = request->also_needed};
    *data = (lss_data){0};
    lss_intake in = {.design = timeline->design, .request = &covariates, .data = data, .err = err};
    lss_status status = bind_instants(timeline, table, &in);
    if (status == LSS_OK)
        status = lss_intake_read(&in);
    if (status == LSS_OK)
        attach(timeline, data);
    return status;
}

static lss_status list_cohort(const lss_design *design, const lss_cohort *cohort,
                              lss_timeline *timeline, lss_arena *arena, lss_error *err)
{
    size_t capacity = 0;
    for (size_t s = 0; s < cohort->count; s++)
        capacity += lss_timeline_length(design, &cohort->subjects[s]);
    const lss_status status = lss_timeline_init(timeline, design, capacity, arena, err);
    for (size_t s = 0; s < cohort->count && status == LSS_OK; s++)
        lss_timeline_add_subject(timeline, &cohort->subjects[s]);
    return status;
}

/* Makes `data` the owner of the timeline's arena, and frees the cohort. */
static lss_status finish(lss_status status, lss_cohort *cohort, lss_arena *arena, lss_data *data)
{
    data->n_dropped = cohort->data.n_dropped;
    lss_arena_adopt(&data->arena, arena);
    lss_data_free(&cohort->data);
    return status;
}

lss_status lss_follow_up_read(const lss_design *design, const lss_table *table,
                              const lss_data_request *request, lss_data *data, lss_error *err)
{
    lss_arena arena = {0};
    lss_cohort cohort;
    lss_timeline timeline;
    *data = (lss_data){0};
    lss_status status = lss_cohort_read(design, table, request, &cohort, err);
    if (status == LSS_OK)
        status = list_cohort(design, &cohort, &timeline, &arena, err);
    if (status == LSS_OK)
        status = lss_timeline_read(&timeline, table, request, data, err);
    return finish(status, &cohort, &arena, data);
}

lss_status lss_follow_up_learn(lss_design *design, const lss_table *table, lss_data *data,
                               lss_error *err)
{
    lss_arena arena = {0};
    lss_cohort cohort;
    lss_timeline timeline;
    const lss_data_request covariates = {0};
    lss_intake in = {.design = design, .request = &covariates, .data = data, .err = err};
    *data = (lss_data){0};
    lss_status status = lss_cohort_learn(design, table, &cohort, err);
    if (status == LSS_OK)
        status = list_cohort(design, &cohort, &timeline, &arena, err);
    if (status == LSS_OK)
        status = bind_instants(&timeline, table, &in);
    if (status == LSS_OK) {
        data->frame = (lss_frame){.n_rows = timeline.count, .values = in.values};
        attach(&timeline, data);
        in.binding.weights = lss_data_shares(data, &arena);
        status = in.binding.weights ? lss_intake_learn(&in, design, cohort.data.frame.n_rows)
                                    : LSS_OUT_OF_MEMORY(err);
    }
    return finish(status, &cohort, &arena, data);
}
