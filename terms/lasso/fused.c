/* Fused factors (Gertheiss and Tutz): the penalty is on differences between levels,
 *
 *     sum of w_lm |beta_l - beta_m|,   w_lm = (c / number of pairs) sqrt((n_l + n_m) / n),
 *
 * for c coefficients. The first level is held at 0. With by=x every level has a slope instead,
 * and each slope is also paired with 0, as with a level that has no rows. */
#include "terms/arguments.h"
#include "terms/lasso/clusters.h"
#include "terms/lasso/lasso.h"
#include "terms/lasso/outer.h"
#include "terms/lasso/pairs.h"
#include "terms/levels.h"

#include <math.h>

typedef struct {
    lss_fusion fusion;
    bool is_grouped, is_rescaled, has_shares;
    lss_graph graph;
    const char *graph_path;
} request;

static bool has_slopes(const lss_term *term)
{
    return term->n_variables > 1;
}

static size_t first_free_level(const lss_term *term)
{
    return has_slopes(term) ? 0 : 1;
}

static bool matches(const lss_expr *call)
{
    const lss_expr *fuse = lss_is_call_of(call, "la") ? lss_call_keyword(call, "fuse") : NULL;
    if (!fuse)
        return false;
    if (fuse->type == LSS_EXPR_NUMBER)
        return fuse->number != 0;
    lss_option option = {"fuse", fuse->name ? fuse->name : ""};
    const lss_options options = {1, &option};
    lss_option_reader reader = {&options, NULL, LSS_OK};
    const lss_fusion fusion = lss_read_fusion(&reader);
    return reader.status != LSS_OK || (fusion != LSS_FUSE_NONE && fusion != LSS_FUSE_SEQUENCE);
}

/* The same call for one of its factors. */
static const lss_expr *call_for(const lss_expr *call, const lss_expr *factor, lss_arena *arena)
{
    lss_expr *copy = LSS_COPY(arena, lss_expr, call, 1);
    const lss_expr **arguments = LSS_NEW(arena, const lss_expr *, call->n_arguments);
    if (!copy || !arguments)
        return NULL;
    for (size_t j = 0; j < call->n_arguments; j++)
        arguments[j] = call->arguments[j]->keyword ? call->arguments[j] : factor;
    copy->arguments = arguments;
    return copy;
}

/* la(f + g, fuse=...) is a term for each factor. This one becomes that of the first. */
static lss_status split(lss_term *term, const lss_expr *call, const lss_term_context *context,
                        const lss_expr **factor, lss_error *err)
{
    size_t count = 0;
    lss_product *products = NULL;
    lss_status status = lss_call_expand(context, *factor, &count, &products, err);
    for (size_t j = 0; j < count && status == LSS_OK; j++) {
        if (products[j].count != 1)
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "an interaction cannot be fused; for slopes by level write "
                            "la(f, by=x, fuse=nominal)");
        const lss_expr *own = call_for(call, products[j].factors[0], context->arena);
        if (own && j == 0) {
            *factor = products[0].factors[0];
            term->label = count > 1 ? lss_expr_text(own, context->arena) : term->label;
        }
        status = lss_arena_status(context->arena, err);
        if (status == LSS_OK && j > 0)
            status = lss_term_add(context, own, err);
    }
    return status;
}

static void read_options(lss_option_reader *reader, const lss_expr *call, lss_term *term,
                         lss_arena *arena)
{
    static const char *const known[] = {"fuse",    "by",     "graph",           "key", "group",
                                        "rescale", "lambda", LSS_OUTER_OPTIONS, NULL};
    request *self = term->state;
    lss_read_only(reader, known);
    lss_read_require(reader, lss_count_positional(call) == 1,
                     "name the factor first and the options after it, as in la(f, fuse=nominal)");
    self->fusion = lss_read_fusion(reader);
    self->is_grouped = lss_read_flag(reader, "group", false);
    self->is_rescaled = lss_read_flag(reader, "rescale", false);
    self->graph_path = lss_options_get(reader->options, "graph");
    lss_read_require(reader, self->fusion == LSS_FUSE_GRAPH || !self->graph_path,
                     "graph= needs fuse=graph");
    const bool can_share =
        lss_call_keyword(call, "by") && lss_call_keyword(call, "alpha") && !self->is_grouped;
    lss_read_outer(reader, can_share, LSS_ADAPTIVE_ML, arena, &term->penalty);
    self->has_shares = can_share && term->penalty.outer != LSS_OUTER_ENET;
}

static lss_status declare(lss_term *term, const lss_expr *call, const lss_term_context *context,
                          lss_error *err)
{
    lss_arena *arena = context->arena;
    request *self = LSS_NEW(arena, request, 1);
    if (!self)
        return LSS_OUT_OF_MEMORY(err);
    term->state = self;
    lss_options options = {0};
    lss_option_reader reader = {&options, err, lss_call_options(call, arena, &options, err)};
    read_options(&reader, call, term, arena);

    const lss_expr *factor = lss_call_positional(call, 0), *by = lss_call_keyword(call, "by");
    lss_status status = reader.status;
    if (status == LSS_OK)
        status = split(term, call, context, &factor, err);
    if (status == LSS_OK)
        status = lss_term_use(term, context, factor, LSS_USE_FACTOR, err);
    if (status == LSS_OK && by)
        status = lss_term_use(term, context, by, LSS_USE_NUMBER, err);
    if (status == LSS_OK && self->fusion == LSS_FUSE_GRAPH)
        status = lss_read_graph(&options, factor, arena, &self->graph, err);
    return status;
}

/* The coefficient of a level. */
static uint32_t coefficient(const lss_term *term, size_t level)
{
    const size_t first = first_free_level(term);
    return level < first ? LSS_ZERO : (uint32_t)(level - first);
}

static lss_contrast *list_contrasts(const lss_term *term, const lss_pairs *pairs, size_t count,
                                    const lss_term_context *context)
{
    const request *self = term->state;
    const double *counts = lss_levels_factor(term, context->variables)->counts;
    const double n = context->frame->n;
    const double scale = (self->is_rescaled ? 1 : (double)term->n_coefficients) / (double)count;
    lss_contrast *contrasts = LSS_NEW(context->arena, lss_contrast, count);
    if (!contrasts)
        return NULL;
    for (size_t e = 0; e < pairs->count; e++) {
        const lss_edge pair = pairs->edges[e];
        contrasts[e] =
            (lss_contrast){coefficient(term, pair.to), coefficient(term, pair.from),
                           .weight = scale * sqrt((counts[pair.from] + counts[pair.to]) / n),
                           .share = self->has_shares ? LSS_SHARE_REST : LSS_SHARE_ALL};
    }
    for (uint32_t l = 0; pairs->count + l < count; l++)
        contrasts[pairs->count + l] =
            (lss_contrast){l, LSS_ZERO, .weight = scale * sqrt(counts[l] / n),
                           .share = self->has_shares ? LSS_SHARE_ALPHA : LSS_SHARE_ALL};
    return contrasts;
}

/* Replaces the r contrasts D beta by one group, sqrt(r) ||D beta||. */
static lss_status group_contrasts(lss_term *term, lss_arena *arena, lss_error *err)
{
    const request *self = term->state;
    lss_penalty *penalty = &term->penalty;
    const size_t c = term->n_coefficients;
    const lss_status status = lss_check_group(c, err);
    if (status != LSS_OK)
        return status;
    double *metric = LSS_NEW(arena, double, (c * c));
    for (size_t e = 0; metric && e < penalty->n_contrasts; e++) {
        const size_t a = penalty->contrasts[e].first, b = penalty->contrasts[e].second;
        metric[a + c * a]++;
        if (b == LSS_ZERO)
            continue;
        metric[b + c * b]++;
        metric[a + c * b] = metric[b + c * a] = -1;
    }
    const double weight = sqrt((double)penalty->n_contrasts) / (self->is_rescaled ? (double)c : 1);
    const lss_group group = {0, c, metric, weight, LSS_SHARE_ALL};
    penalty->n_contrasts = 0;
    penalty->n_groups = 1;
    penalty->groups = LSS_COPY(arena, lss_group, &group, 1);
    return lss_arena_status(arena, err);
}

static lss_status penalise(lss_term *term, const lss_term_context *context, lss_arena *scratch,
                           lss_error *err)
{
    const request *self = term->state;
    const lss_variable *factor = lss_levels_factor(term, context->variables);
    lss_pairs pairs = {0};
    const lss_status status =
        self->fusion == LSS_FUSE_GRAPH
            ? lss_pairs_of_neighbours(factor, &self->graph, self->graph_path, scratch, &pairs, err)
            : lss_pairs_of_levels(factor->n_levels, self->fusion == LSS_FUSE_ORDINAL, scratch,
                                  &pairs, err);
    if (status != LSS_OK)
        return status;
    if (!pairs.is_connected && !has_slopes(term)) {
        if (self->is_grouped)
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "group=true needs a graph that connects all levels; add edges to %s",
                            self->graph_path);
        lss_warn(context->warnings, "%s: the graph is in several parts, which cannot be fused",
                 term->label);
    }
    const size_t count = pairs.count + (has_slopes(term) ? factor->n_levels : 0);
    if (count == 0)
        return LSS_OK;
    term->penalty.contrasts = list_contrasts(term, &pairs, count, context);
    if (!term->penalty.contrasts)
        return LSS_OUT_OF_MEMORY(err);
    term->penalty.n_contrasts = count;
    return self->is_grouped ? group_contrasts(term, context->arena, err) : LSS_OK;
}

static lss_status prepare(lss_term *term, const lss_term_context *context, lss_error *err)
{
    const lss_variable *factor = lss_levels_factor(term, context->variables);
    /* Centring x would move the levels' intercepts, so it is only scaled. */
    const double deviation =
        has_slopes(term) ? context->variables->items[term->variables[1]].deviation : 1;
    const double scale = deviation > 0 ? 1 / deviation : 1;
    for (size_t l = first_free_level(term); l < factor->n_levels; l++)
        lss_sparse_add(&term->map, context->arena, l, term->n_coefficients++, scale);
    if (term->n_coefficients == 0)
        lss_warn(context->warnings, "%s: %s has only one level, so it has no effect", term->label,
                 factor->label);

    term->is_indicator = term->n_variables == 1;
    lss_status status =
        lss_levels_lay_out(term, context->variables, first_free_level(term), context->arena, err);
    lss_arena scratch = {0};
    if (status == LSS_OK)
        status = penalise(term, context, &scratch, err);
    lss_arena_free(&scratch);
    return status;
}

typedef struct {
    const lss_variable *factor;
    const double *amplitudes;
} estimate;

static double level_value(const void *user, size_t level)
{
    return ((const estimate *)user)->amplitudes[level];
}

static const char *level_name(const void *user, size_t level)
{
    return ((const estimate *)user)->factor->levels[level];
}

static void describe(const lss_term *term, const lss_variables *variables, const double *amplitudes,
                     lss_json_writer *out, cJSON *summary)
{
    const estimate fit = {lss_levels_factor(term, variables), amplitudes};
    const lss_members levels = {term->n_basis, &fit, level_value, level_name, .tolerance = 0};
    lss_describe_clusters(&levels, out, summary);
}

static void load(lss_term *term, const lss_variables *variables, lss_json_reader *in,
                 const cJSON *object)
{
    (void)object;
    lss_levels_load(term, variables, first_free_level(term), in);
}

const lss_term_kind lss_fused_term = {
    .name = "fused",
    .matches = matches,
    .declare = declare,
    .prepare = prepare,
    .evaluate = lss_levels_evaluate,
    .describe = describe,
    .load = load,
};
