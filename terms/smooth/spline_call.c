/* Reading s(), te() and ti(), and their spellings in mgcv and gamlss. */
#include "core/base/limits.h"
#include "core/base/text.h"
#include "terms/arguments.h"
#include "terms/lasso/outer.h"
#include "terms/smooth/spline.h"

#include <math.h>
#include <string.h>

enum { CURVE_K = 20, SURFACE_K = 8, VOLUME_K = 5 };

bool lss_spline_matches(const lss_expr *call)
{
    static const char *const functions[] = {"s", "te", "ti", "pb", "pbc", "pbm", NULL};
    return call->type == LSS_EXPR_CALL && lss_names_contain(functions, call->name);
}

static const char *either(const lss_option_reader *reader, const char *name, const char *alias)
{
    return lss_options_get(reader->options, alias) ? alias : name;
}

/* Spreads one value over all margins. */
static void recycle(lss_option_reader *reader, size_t count, size_t n_margins, double *values)
{
    lss_read_require(reader, count <= 1 || count == n_margins,
                     "an option needs one value, or one for each variable");
    for (size_t m = 1; count <= 1 && m < n_margins; m++)
        values[m] = values[0];
}

static void read_sizes(lss_option_reader *reader, lss_spline *spline)
{
    static const double defaults[] = {CURVE_K, SURFACE_K, VOLUME_K};
    const size_t n = spline->n_margins;
    double k[LSS_MAX_MARGINS] = {defaults[n - 1]}, order[LSS_MAX_MARGINS] = {2};
    recycle(reader, lss_read_numbers(reader, "k", 4, LSS_MAX_BASIS_SIZE, n, k), n, k);
    const size_t n_intervals = lss_read_count(reader, "inter", 0, 1, LSS_MAX_BASIS_SIZE);
    const size_t n_orders = lss_read_numbers(reader, either(reader, "m", "order"), 1, LSS_MAX_ORDER,
                                             n == 1 ? 2 : n, order);
    /* For a curve, mgcv's m=c(2, d) means a cubic basis and differences of order d. */
    const bool is_pair = n == 1 && n_orders == 2;
    lss_read_require(reader,
                     (!is_pair || order[0] == 2) && lss_read_count(reader, "degree", 3, 0, 9) == 3,
                     "the basis is always cubic; m= gives the order of the differences");
    if (is_pair)
        order[0] = order[1];
    recycle(reader, is_pair ? 1 : n_orders, n, order);
    for (size_t m = 0; m < n && reader->status == LSS_OK; m++) {
        if (n_intervals > 0)
            k[m] = (double)(n_intervals + (spline->axes[m].cyclic ? 0 : 3));
        lss_read_require(reader, k[m] == floor(k[m]) && order[m] == floor(order[m]),
                         "k and m must be whole numbers");
        lss_read_require(reader, order[m] < k[m] && k[m] >= 4, "k must be above both 3 and m");
        spline->requests[m].k = (size_t)k[m];
        spline->requests[m].order = (size_t)order[m];
    }
}

/* Whether one name from bs= is that of a cyclic basis. */
static bool read_basis(lss_option_reader *reader, const char *name, const lss_term *term,
                       lss_warnings *warnings)
{
    static const char *const others[] = {"cr", "cs", "tp", "ts", "bs", "ds", "gp", "ad", NULL};
    const bool cyclic = strcmp(name, "cc") == 0 || strcmp(name, "cp") == 0;
    if (lss_names_contain(others, name))
        lss_warn(warnings, "%s: P-splines stand in for bs=\"%s\"", term->label, name);
    else if (!cyclic && strcmp(name, "ps") != 0 && reader->status == LSS_OK)
        reader->status = LSS_FAIL(reader->err, LSS_ERROR_DATA,
                                  "there is no basis '%s' here; use ps, or cc for a cyclic one "
                                  "(s() also takes re and mrf)",
                                  name);
    return cyclic;
}

static void read_bases(lss_option_reader *reader, const lss_expr *call, const lss_term *term,
                       lss_warnings *warnings)
{
    lss_spline *spline = term->state;
    const char *text = lss_options_get(reader->options, "bs");
    double cyclic[LSS_MAX_MARGINS] = {lss_is_call_of(call, "pbc")};
    size_t count = 0;
    for (; text && count < LSS_MAX_MARGINS; count++) {
        char name[32];
        lss_format(name, sizeof name, "%.*s", (int)strcspn(text, ","), text);
        cyclic[count] = read_basis(reader, name, term, warnings);
        text = strchr(text, ',') ? strchr(text, ',') + 1 : NULL;
    }
    recycle(reader, count + (text != NULL), spline->n_margins, cyclic);
    for (size_t m = 0; m < spline->n_margins; m++)
        spline->axes[m].cyclic = cyclic[m] != 0;
}

/* range= has a pair for each margin, or for each cyclic one. */
static void read_ranges(lss_option_reader *reader, lss_spline *spline)
{
    double ends[2 * LSS_MAX_MARGINS] = {0};
    const size_t n = spline->n_margins;
    const size_t count = lss_read_numbers(reader, "range", -INFINITY, INFINITY, 2 * n, ends);
    size_t used = 0;
    bool ascending = true;
    for (size_t m = 0; m < n && count > 0; m++) {
        lss_axis *axis = &spline->axes[m];
        if (count < 2 * n && !axis->cyclic)
            continue;
        axis->low = ends[used++];
        axis->high = ends[used++];
        ascending = ascending && axis->low < axis->high;
        spline->requests[m].has_range = true;
    }
    lss_read_require(reader, used == count && ascending,
                     "range must be c(low, high), with such a pair for each variable or for each "
                     "cyclic one");
}

static void read_strength(lss_option_reader *reader, lss_spline *spline)
{
    double lambdas[LSS_MAX_MARGINS] = {lss_read_flag(reader, "fx", false) ? 0 : NAN};
    recycle(reader, lss_read_lambdas(reader, spline->n_margins, lambdas), spline->n_margins,
            lambdas);
    for (size_t m = 0; m < spline->n_margins; m++)
        spline->requests[m].lambda = lambdas[m];
    spline->df = lss_read_df(reader);
}

static void read_direction(lss_option_reader *reader, const lss_expr *call, lss_spline *spline)
{
    static const char *const names[] = {"increasing", "decreasing", "false", "up",
                                        "down",       "none",       "true",  NULL};
    static const int directions[] = {1, -1, 0, 1, -1, 0, 1};
    const int fallback = lss_is_call_of(call, "pbm") ? 0 : 2;
    spline->direction =
        directions[lss_read_choice(reader, either(reader, "monotone", "mono"), fallback, names)];
    lss_read_require(reader,
                     !spline->direction || (spline->n_margins == 1 && !spline->axes[0].cyclic),
                     "only a curve of one variable that is not cyclic can be monotone");
}

static void read_norm(lss_option_reader *reader, lss_spline *spline)
{
    static const char *const norms[] = {"curve", "differences", NULL};
    if (lss_read_choice(reader, "norm", 0, norms) == 0)
        spline->smoothness = lss_read_number(reader, "smoothness", 0.25, 1e-8, 1e8);
    else
        lss_read_require(reader,
                         spline->selection == LSS_SELECT_PARTS &&
                             !lss_options_get(reader->options, "smoothness"),
                         "norm=differences goes with select=true, and takes no smoothness=");
}

static void read_selection(lss_option_reader *reader, const lss_expr *call, lss_term *term,
                           lss_arena *arena)
{
    static const char *const names[] = {"false", "true", "sparse", "F", "T", NULL};
    static const char *const dependents[] = {LSS_OUTER_OPTIONS, "smoothness", "norm", NULL};
    lss_spline *spline = term->state;
    spline->selection = (lss_curve_selection)(lss_read_choice(reader, "select", 0, names) % 3);
    spline->is_selected = spline->selection != LSS_SELECT_NONE;
    if (!spline->is_selected) {
        for (size_t j = 0; dependents[j]; j++)
            lss_read_require(reader, !lss_call_keyword(call, dependents[j]),
                             "the options of a lasso-type penalty need select=true");
        return;
    }
    lss_read_require(reader,
                     spline->n_margins == 1 && !spline->direction && spline->df == 0 &&
                         !lss_call_keyword(call, "by"),
                     "select= is for a curve of one variable, without by=, monotone= or df=");
    const bool has_slope = spline->selection == LSS_SELECT_PARTS && !spline->axes[0].cyclic;
    lss_read_require(reader, !has_slope || spline->requests[0].order == 2,
                     "select=true splits off a straight line, so it needs m=2");
    read_norm(reader, spline);
    lss_read_outer(reader, has_slope, LSS_ADAPTIVE_NONE, arena, &term->penalty);
    term->penalty.lambda = spline->requests[0].lambda;
}

static lss_status read_options(lss_term *term, const lss_expr *call,
                               const lss_term_context *context, lss_error *err)
{
    static const char *const known[] = {
        "k", "m", "bs", "by", "range", "lambda", "df", "monotone", "select", "smoothness", "norm",
        /* Those of mgcv and gamlss: */
        "sp", "fx", "inter", "order", "degree", "mono", LSS_OUTER_OPTIONS, NULL};
    lss_options options = {0};
    lss_option_reader reader = {&options, err,
                                lss_call_options(call, context->arena, &options, err)};
    lss_read_only(&reader, known);
    read_bases(&reader, call, term, context->warnings);
    read_sizes(&reader, term->state);
    read_ranges(&reader, term->state);
    read_strength(&reader, term->state);
    read_direction(&reader, call, term->state);
    read_selection(&reader, call, term, context->arena);
    return reader.status;
}

static lss_status use_by(lss_term *term, const lss_expr *by, const lss_term_context *context,
                         lss_error *err)
{
    const lss_spline *spline = term->state;
    const lss_status status = lss_term_use(term, context, by, LSS_USE_AS_IS, err);
    if (status != LSS_OK || spline->is_interaction)
        return status;
    /* Each level's curve is centred, so the levels' means need a term of their own. */
    const lss_variable *variable = lss_spline_by(term, context->variables);
    return variable->is_factor ? lss_term_imply(context, by, err) : LSS_OK;
}

lss_status lss_spline_declare(lss_term *term, const lss_expr *call, const lss_term_context *context,
                              lss_error *err)
{
    const size_t n_margins = lss_count_positional(call);
    if (n_margins < 1 || n_margins > LSS_MAX_MARGINS)
        return LSS_FAIL(err, LSS_ERROR_DATA, "a smooth takes one to three variables, as in %s",
                        "s(x) or te(x, z, k=8)");
    lss_spline *spline = LSS_NEW(context->arena, lss_spline, 1);
    if (!spline)
        return LSS_OUT_OF_MEMORY(err);
    spline->n_margins = n_margins;
    spline->is_interaction = n_margins > 1 && lss_is_call_of(call, "ti");
    term->state = spline;

    lss_status status = read_options(term, call, context, err);
    for (size_t m = 0; m < n_margins && status == LSS_OK; m++) {
        const lss_expr *variable = lss_call_positional(call, m);
        if (variable->type == LSS_EXPR_NUMBER)
            return LSS_FAIL(err, LSS_ERROR_DATA, "%g is no variable; name the option, as in k=%g",
                            variable->number, variable->number);
        status = lss_term_use(term, context, variable, LSS_USE_NUMBER, err);
    }
    const lss_expr *by = lss_call_keyword(call, "by");
    return status == LSS_OK && by ? use_by(term, by, context, err) : status;
}
