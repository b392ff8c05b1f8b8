/* la() and pfl() on a list of columns: reading the call, the summary and the model file. */
#include "terms/lasso/lasso.h"

#include "terms/arguments.h"
#include "terms/lasso/clusters.h"
#include "terms/lasso/contrasts.h"
#include "terms/lasso/outer.h"

#include <math.h>

static bool matches(const lss_expr *call)
{
    return lss_is_call_of(call, "la") || lss_is_call_of(call, "pfl");
}

static void read_la(lss_option_reader *reader, const lss_expr *call, lss_term *term,
                    lss_arena *arena)
{
    static const char *const known[] = {"fuse", "group", "lambda", LSS_OUTER_OPTIONS, NULL};
    lss_lasso *self = term->state;
    lss_read_require(reader,
                     !lss_call_keyword(call, "by") && !lss_call_keyword(call, "graph") &&
                         !lss_call_keyword(call, "rescale"),
                     "by=, graph= and rescale= need fuse=nominal, ordinal or graph");
    lss_read_only(reader, known);
    const bool is_sequence = lss_read_fusion(reader) == LSS_FUSE_SEQUENCE;
    self->pairing = is_sequence ? LSS_PAIR_ADJACENT : LSS_PAIR_NONE;
    self->groups_factors = lss_read_flag(reader, "group", !is_sequence);
    lss_read_require(reader, !is_sequence || !self->groups_factors,
                     "fuse=sequence cannot be combined with group=true");
    lss_read_outer(reader, is_sequence, LSS_ADAPTIVE_NONE, arena, &term->penalty);
}

static void read_pfl(lss_option_reader *reader, lss_term *term, lss_arena *arena)
{
    static const char *const known[] = {"weights", "lambda", LSS_OUTER_OPTIONS, NULL};
    static const char *const names[] = {"none", "ml", "cor", "pcor", NULL};
    static const lss_pairing pairings[] = {LSS_PAIR_ALL, LSS_PAIR_ALL, LSS_PAIR_CORRELATED,
                                           LSS_PAIR_PARTIAL};
    lss_lasso *self = term->state;
    lss_read_only(reader, known);
    const int weights = lss_read_choice(reader, "weights", 0, names);
    self->pairing = pairings[weights];
    lss_read_outer(reader, true, weights == 1 ? LSS_ADAPTIVE_ML : LSS_ADAPTIVE_NONE, arena,
                   &term->penalty);
}

static lss_status declare(lss_term *term, const lss_expr *call, const lss_term_context *context,
                          lss_error *err)
{
    lss_arena *arena = context->arena;
    lss_lasso *self = LSS_NEW(arena, lss_lasso, 1);
    if (!self)
        return LSS_OUT_OF_MEMORY(err);
    term->state = self;
    lss_options options = {0};
    lss_option_reader reader = {&options, err, lss_call_options(call, arena, &options, err)};
    lss_read_require(&reader, lss_count_positional(call) == 1,
                     "join the columns with +, as in la(x1 + x2), and name every option");
    if (lss_is_call_of(call, "la"))
        read_la(&reader, call, term, arena);
    else
        read_pfl(&reader, term, arena);

    size_t count = 0;
    lss_product *products = NULL;
    lss_status status = reader.status;
    if (status == LSS_OK)
        status = lss_call_expand(context, lss_call_positional(call, 0), &count, &products, err);
    if (status != LSS_OK)
        return status;
    return lss_columns_declare(&self->columns, term, context, count, products, LSS_USE_AS_IS, err);
}

static size_t count_crossed(const lss_term *term, const lss_variables *variables)
{
    const lss_lasso *self = term->state;
    return lss_columns_count_crossed(&self->columns, variables);
}

static lss_status prepare(lss_term *term, const lss_term_context *context, lss_error *err)
{
    lss_lasso *self = term->state;
    const lss_status status = lss_columns_prepare(&self->columns, term, context, err);
    return status == LSS_OK ? lss_lasso_penalise(term, context, err) : status;
}

static void evaluate(const lss_term *term, const lss_values *values, size_t first, size_t count,
                     const lss_basis *basis)
{
    const lss_lasso *self = term->state;
    lss_columns_evaluate(&self->columns, values, first, count, basis);
}

typedef struct {
    const lss_term *term;
    const double *amplitudes;
} estimate;

/* The size of a standardised coefficient: columns can also be fused with opposite signs. */
static double column_value(const void *user, size_t j)
{
    const estimate *fit = user;
    const lss_lasso *self = fit->term->state;
    const double value = fit->amplitudes[fit->term->labels[j].column] * self->deviations[j];
    return value == 0 ? NAN : fabs(value);
}

static const char *column_name(const void *user, size_t j)
{
    return ((const estimate *)user)->term->labels[j].name;
}

static void describe(const lss_term *term, const lss_variables *variables, const double *amplitudes,
                     lss_json_writer *out, cJSON *summary)
{
    const lss_lasso *self = term->state;
    (void)variables;
    cJSON *selected = lss_json_add_array(out, summary, "selected");
    for (size_t j = 0; j < term->n_labels; j++)
        if (amplitudes[term->labels[j].column] != 0)
            lss_json_add_text(out, selected, NULL, term->labels[j].name);
    const estimate fit = {term, amplitudes};
    /* Standardising an amplitude again can cost it its last bits. */
    const lss_members columns = {term->n_labels, &fit, column_value, column_name, 1e-14};
    if (self->deviations)
        lss_describe_clusters(&columns, out, summary);
}

static void save(const lss_term *term, lss_json_writer *out, cJSON *object)
{
    const lss_lasso *self = term->state;
    lss_columns_save(&self->columns, out, object);
    if (self->deviations)
        lss_json_add_numbers(out, object, "deviations", term->n_labels, self->deviations);
}

static void load(lss_term *term, const lss_variables *variables, lss_json_reader *in,
                 const cJSON *object)
{
    lss_lasso *self = LSS_NEW(in->arena, lss_lasso, 1);
    term->state = self;
    if (!lss_json_ok(in) || !self)
        return;
    lss_columns_load(&self->columns, term, variables, in, object);
    if (lss_json_has(object, "deviations"))
        self->deviations = lss_json_numbers(in, object, "deviations", term->n_labels);
}

const lss_term_kind lss_lasso_term = {
    .name = "lasso",
    .matches = matches,
    .declare = declare,
    .count_crossed = count_crossed,
    .prepare = prepare,
    .evaluate = evaluate,
    .describe = describe,
    .save = save,
    .load = load,
};
