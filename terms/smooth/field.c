/* Markov random fields: one amplitude per region, with S the Laplacian of the map's graph. The
 * level of each connected part is unpenalised, so a part without any data has no estimate: its
 * regions are "blank", and their effect is 0, the mean over the training rows. */
#include "terms/arguments.h"
#include "terms/levels.h"
#include "terms/smooth/map.h"
#include "terms/smooth/smooth.h"

typedef struct {
    lss_graph map;
    bool *is_blank; /* Per region, or NULL if none is. */
    double lambda, df;
} field;

static bool matches(const lss_expr *call)
{
    return lss_is_call_of(call, "mrf") || lss_is_smooth_with(call, "mrf");
}

static lss_status declare(lss_term *term, const lss_expr *call, const lss_term_context *context,
                          lss_error *err)
{
    static const char *const known[] = {"graph", "key", "lambda", "df", "bs", "sp", NULL};
    lss_arena *arena = context->arena;
    field *self = LSS_NEW(arena, field, 1);
    if (!self)
        return LSS_OUT_OF_MEMORY(err);
    term->state = self;
    lss_options options = {0};
    lss_option_reader reader = {&options, err, lss_call_options(call, arena, &options, err)};
    lss_read_only(&reader, known);
    lss_read_require(&reader, lss_count_positional(call) == 1,
                     "a map takes one variable, as in mrf(region, graph=\"edges.csv\")");
    self->lambda = lss_read_lambda(&reader);
    self->df = lss_read_df(&reader);

    const lss_expr *regions = lss_call_positional(call, 0);
    lss_status status = reader.status;
    if (status == LSS_OK)
        status = lss_read_graph(&options, regions, arena, &self->map, err);
    if (status != LSS_OK)
        return status;
    uint32_t *positions = LSS_NEW(arena, uint32_t, self->map.n_regions);
    if (!positions)
        return LSS_OUT_OF_MEMORY(err);
    status = lss_term_use_regions(term, context, regions, self->map.n_regions, self->map.names,
                                  lss_options_get(&options, "graph"), positions, err);
    if (status != LSS_OK)
        return status;
    lss_map_adopt(&self->map, positions, arena);
    return lss_arena_status(arena, err);
}

/* Finds the blank regions, and returns the number of parts with data. */
static size_t find_blanks(const lss_term *term, const lss_term_context *context)
{
    field *self = term->state;
    const lss_variable *factor = lss_levels_factor(term, context->variables);
    const size_t n = factor->n_levels;
    uint32_t *part = LSS_NEW(context->arena, uint32_t, n);
    bool *has_data = LSS_NEW(context->arena, bool, n), *is_blank = LSS_NEW(context->arena, bool, n);
    if (context->arena->failed)
        return 0;
    lss_connected_parts(n, self->map.n_edges, self->map.edges, part);
    for (size_t r = 0; r < n; r++)
        has_data[part[r]] = has_data[part[r]] || factor->counts[r] > 0;
    size_t n_parts = 0, n_blanks = 0, example = 0;
    for (size_t r = n; r-- > 0;) {
        n_parts += has_data[r];
        is_blank[r] = !has_data[part[r]];
        n_blanks += is_blank[r];
        example = is_blank[r] ? r : example;
    }
    if (n_blanks > 0) {
        self->is_blank = is_blank;
        lss_warn(context->warnings,
                 "%s: region %s is not connected to any region with data, so its effect is 0 (%zu "
                 "such in all)",
                 term->label, factor->levels[example], n_blanks);
    }
    return n_parts;
}

/* With an intercept, the region with the most data is held at 0 until the field is centred. */
static void number_coefficients(lss_term *term, const lss_term_context *context,
                                uint32_t *coefficient)
{
    const field *self = term->state;
    const double *counts = lss_levels_factor(term, context->variables)->counts;
    size_t pinned = 0;
    for (size_t r = 1; r < term->n_basis; r++)
        pinned = counts[r] > counts[pinned] ? r : pinned;
    for (size_t r = 0; r < term->n_basis; r++) {
        coefficient[r] = LSS_ZERO;
        if ((r == pinned && context->has_intercept) || (self->is_blank && self->is_blank[r]))
            continue;
        coefficient[r] = (uint32_t)term->n_coefficients++;
        lss_sparse_add(&term->map, context->arena, r, coefficient[r], 1);
    }
}

static lss_sparse laplacian(const lss_graph *map, const uint32_t *coefficient, lss_arena *arena)
{
    lss_sparse matrix = {0};
    double *degree = LSS_NEW(arena, double, map->n_regions);
    for (size_t e = 0; degree && e < map->n_edges; e++) {
        const uint32_t a = coefficient[map->edges[e].from], b = coefficient[map->edges[e].to];
        degree[map->edges[e].from]++;
        degree[map->edges[e].to]++;
        if (a != LSS_ZERO && b != LSS_ZERO) {
            lss_sparse_add(&matrix, arena, a, b, -1);
            lss_sparse_add(&matrix, arena, b, a, -1);
        }
    }
    for (size_t r = 0; degree && r < map->n_regions; r++)
        if (coefficient[r] != LSS_ZERO)
            lss_sparse_add(&matrix, arena, coefficient[r], coefficient[r], degree[r]);
    return matrix;
}

/* Shows the outlines, and takes blank regions out of the table of coefficients. */
static void present(lss_term *term, lss_arena *arena)
{
    const field *self = term->state;
    term->n_rings = self->map.n_rings;
    term->rings = self->map.rings;
    lss_label *kept = self->is_blank ? LSS_NEW(arena, lss_label, term->n_basis) : NULL;
    if (!kept)
        return;
    term->n_labels = 0;
    for (size_t r = 0; r < term->n_basis; r++)
        if (!self->is_blank[r])
            kept[term->n_labels++] = term->labels[r];
    term->labels = kept;
}

static lss_status prepare(lss_term *term, const lss_term_context *context, lss_error *err)
{
    const field *self = term->state;
    const lss_variable *factor = lss_levels_factor(term, context->variables);
    lss_arena *arena = context->arena;
    const size_t n_parts = find_blanks(term, context);
    uint32_t *coefficient = LSS_NEW(arena, uint32_t, factor->n_levels);
    double *shares = LSS_NEW(arena, double, factor->n_levels);
    lss_status status = lss_levels_lay_out(term, context->variables, 0, arena, err);
    if (status != LSS_OK)
        return status;
    present(term, arena);
    number_coefficients(term, context, coefficient);
    for (size_t r = 0; r < factor->n_levels; r++)
        shares[r] = factor->counts[r] / context->frame->n;
    term->centre = context->has_intercept ? shares : NULL;
    term->is_sparse = term->n_coefficients > LSS_SPARSE_LEVELS;

    const size_t n_unpenalised = n_parts - context->has_intercept;
    const lss_quadratic roughness = {laplacian(&self->map, coefficient, arena),
                                     term->n_coefficients - n_unpenalised, self->lambda};
    term->n_quadratics = roughness.rank > 0;
    term->quadratics = LSS_COPY(arena, lss_quadratic, &roughness, 1);
    status = lss_arena_status(arena, err);
    return status == LSS_OK ? lss_term_aim_at(term, self->df, n_unpenalised, err) : status;
}

static void evaluate(const lss_term *term, const lss_values *values, size_t first, size_t count,
                     const lss_basis *basis)
{
    const field *self = term->state;
    lss_levels_evaluate(term, values, first, count, basis);
    for (size_t i = 0; self->is_blank && i < count; i++)
        if (self->is_blank[basis->single_columns[i]])
            basis->single_values[i] = 0;
}

static void save(const lss_term *term, lss_json_writer *out, cJSON *object)
{
    const field *self = term->state;
    cJSON *blanks = lss_json_add_array(out, object, "blank");
    for (size_t r = 0; self->is_blank && r < term->n_basis; r++)
        if (self->is_blank[r])
            lss_json_add_number(out, blanks, NULL, (double)r);
    lss_map_save(&self->map, out, object);
}

static void load(lss_term *term, const lss_variables *variables, lss_json_reader *in,
                 const cJSON *object)
{
    lss_json_require(in, term->n_variables == 1, "variables");
    lss_levels_load(term, variables, 0, in);
    field self = {.map.n_regions = term->n_basis};
    size_t n_blanks = 0;
    const size_t *blanks = lss_json_counts(in, object, "blank", term->n_basis, &n_blanks);
    lss_map_load(&self.map, in, object);
    if (in->status != LSS_OK)
        return;
    self.is_blank = n_blanks > 0 ? LSS_NEW(in->arena, bool, term->n_basis) : NULL;
    for (size_t j = 0; self.is_blank && j < n_blanks; j++)
        self.is_blank[blanks[j]] = true;
    term->state = LSS_COPY(in->arena, field, &self, 1);
    if (term->state)
        present(term, in->arena);
    in->status = lss_arena_status(in->arena, in->err);
}

const lss_term_kind lss_field_term = {
    .name = "mrf",
    .flags = LSS_TERM_SMOOTH,
    .matches = matches,
    .declare = declare,
    .prepare = prepare,
    .evaluate = evaluate,
    .save = save,
    .load = load,
};
