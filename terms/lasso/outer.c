#include "terms/lasso/outer.h"

#include "core/base/limits.h"
#include "terms/arguments.h"

#include <math.h>

enum { MAX_ALPHAS = 100 };

static double read_shape(lss_option_reader *reader, lss_outer outer)
{
    const lss_options *options = reader->options;
    const bool is_scad = outer == LSS_OUTER_SCAD, is_clipped = is_scad || outer == LSS_OUTER_MCP;
    lss_read_require(reader, is_clipped || !lss_options_get(options, "a"),
                     "a= needs penalty=scad or penalty=mcp");
    lss_read_require(reader, outer == LSS_OUTER_BRIDGE || !lss_options_get(options, "power"),
                     "power= needs penalty=bridge");
    lss_read_require(reader, outer == LSS_OUTER_L0 || !lss_options_get(options, "gamma"),
                     "gamma= needs penalty=l0");
    if (is_clipped) {
        const double a = lss_read_number(reader, "a", is_scad ? 3.7 : 3, -INFINITY, INFINITY);
        lss_read_require(reader, a > (is_scad ? 2 : 1),
                         "a must be above 2 for SCAD, and 1 for MCP");
        return a;
    }
    if (outer == LSS_OUTER_BRIDGE)
        return lss_read_number(reader, "power", 0.5, 0.01, 2);
    return outer == LSS_OUTER_L0 ? lss_read_number(reader, "gamma", 50, 1e-8, 1e8) : 0;
}

static void read_alphas(lss_option_reader *reader, bool is_needed, lss_arena *arena,
                        lss_penalty *penalty)
{
    double alphas[MAX_ALPHAS] = {0.5};
    const size_t count = lss_read_numbers(reader, "alpha", 0, 1, MAX_ALPHAS, alphas);
    lss_read_require(reader, is_needed || count == 0,
                     "alpha has nothing to weigh here; for the elastic net add penalty=enet");
    if (!is_needed || reader->status != LSS_OK)
        return;
    penalty->n_alphas = count > 0 ? count : 1;
    penalty->alphas = LSS_COPY(arena, double, alphas, penalty->n_alphas);
    reader->status = lss_arena_status(arena, reader->err);
}

static lss_adaptive read_adaptive(lss_option_reader *reader, lss_adaptive fallback)
{
    /* The first four are in the order of lss_adaptive. */
    static const char *const names[] = {"false", "ml", "cr", "pcr", "none", "true", "F", "T", NULL};
    const int choice = lss_read_choice(reader, "adaptive", (int)fallback, names);
    return (lss_adaptive)(choice < 4 ? choice : choice % 2);
}

void lss_read_outer(lss_option_reader *reader, bool has_shares, lss_adaptive adaptive,
                    lss_arena *arena, lss_penalty *penalty)
{
    static const char *const names[] = {"lasso", "ridge",  "enet", "scad",
                                        "mcp",   "bridge", "l0",   NULL};
    penalty->outer = (lss_outer)lss_read_choice(reader, "penalty", LSS_OUTER_LASSO, names);
    penalty->shape = read_shape(reader, penalty->outer);
    penalty->adaptive = read_adaptive(reader, adaptive);
    penalty->lambda = lss_read_lambda(reader);
    read_alphas(reader, has_shares || penalty->outer == LSS_OUTER_ENET, arena, penalty);
}

lss_fusion lss_read_fusion(lss_option_reader *reader)
{
    /* The numbers and the flags are the spellings of bamlss. */
    static const char *const names[] = {"none", "nominal", "ordinal", "graph", "sequence", "0", "1",
                                        "2",    "false",   "true",    "F",     "T",        NULL};
    const int choice = lss_read_choice(reader, "fuse", LSS_FUSE_NONE, names);
    return (lss_fusion)(choice < 8 ? choice % 5 : choice % 2);
}

lss_status lss_check_pairs(size_t n_pairs, lss_error *err)
{
    if (n_pairs <= LSS_MAX_FUSED_PAIRS)
        return LSS_OK;
    return LSS_FAIL(err, LSS_ERROR_DATA,
                    "it would fuse %zu pairs, and the limit is %d; fuse only neighbours "
                    "(fuse=ordinal, graph or sequence), or use re() for a factor",
                    n_pairs, LSS_MAX_FUSED_PAIRS);
}

lss_status lss_check_group(size_t size, lss_error *err)
{
    if (size <= LSS_MAX_DENSE_COEFFICIENTS)
        return LSS_OK;
    return LSS_FAIL(err, LSS_ERROR_DATA,
                    "a group has %zu coefficients, and the limit is %d; use group=false or re()",
                    size, LSS_MAX_DENSE_COEFFICIENTS);
}
