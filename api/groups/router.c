/* Setting up a router. */
#include "api/groups/router.h"

#include "api/context.h"
#include "api/predict/settings.h"
#include "core/base/text.h"
#include "core/numeric/random.h"
#include "core/table/reader.h"

#include <stdlib.h>
#include <string.h>

/* With one seed, row i of every group would have the same random numbers. */
static lss_status spread_seed(lss_router *router, const char *value, lss_error *err)
{
    const lss_options options = {1, &(lss_option){"seed", value}};
    lss_option_reader reader = {&options, err, LSS_OK};
    lss_random random = lss_random_stream(lss_read_count(&reader, "seed", 0, 0, SIZE_MAX), 0);
    lss_status status = reader.status;
    for (size_t g = 0; g < router->groups->count && status == LSS_OK; g++) {
        char seed[24];
        lss_format(seed, sizeof seed, "%zu", lss_random_below(&random, UINT32_MAX));
        if (router->predictors[g])
            status = lss_predictor_set(router->predictors[g], "seed", seed, err);
    }
    return status;
}

static lss_status keep_columns(lss_router *router, const char *names, lss_error *err)
{
    const lss_words words = lss_split_list(names, &router->arena);
    for (size_t j = 0; j < words.count; j++) {
        const char **kept =
            lss_arena_extend(&router->arena, router->kept, router->n_kept, sizeof *kept);
        if (!kept)
            break;
        router->kept = kept;
        kept[router->n_kept++] = words.items[j];
    }
    return lss_arena_status(&router->arena, err);
}

lss_status lss_router_create(const lss_groups *groups, lss_router **router, lss_error *err)
{
    lss_router *made = calloc(1, sizeof *made);
    *router = NULL;
    if (!made)
        return LSS_OUT_OF_MEMORY(err);
    made->groups = groups;
    made->warnings.monitor = &groups->context->monitor;
    made->predictors = LSS_NEW(&made->arena, lss_predictor *, groups->count);
    made->scores = LSS_NEW(&made->arena, lss_table *, groups->count);
    lss_status status = lss_arena_status(&made->arena, err);
    for (size_t g = 0; g < groups->count && status == LSS_OK; g++)
        if (groups->items[g].model)
            status = lss_predictor_create(groups->items[g].model, &made->predictors[g], err);
    if (status == LSS_OK && groups->by)
        status = spread_seed(made, "1", err);
    if (status == LSS_OK)
        *router = made;
    else
        lss_router_free(made);
    return status;
}

void lss_router_free(lss_router *router)
{
    if (!router)
        return;
    for (size_t g = 0; router->predictors && router->scores && g < router->groups->count; g++) {
        lss_predictor_free(router->predictors[g]);
        lss_table_free(router->scores[g]);
    }
    lss_table_free(router->heading);
    lss_arena_free(&router->warnings.arena);
    lss_arena_free(&router->arena);
    free(router);
}

lss_status lss_router_set(lss_router *router, const char *option, const char *value, lss_error *err)
{
    router->method = NULL;
    if (router->groups->by && strcmp(option, "seed") == 0)
        return spread_seed(router, value, err);
    if (router->groups->by && strcmp(option, "keep") == 0)
        return keep_columns(router, value, err);
    lss_status status = LSS_OK;
    for (size_t g = 0; g < router->groups->count && status == LSS_OK; g++)
        if (router->predictors[g])
            status = lss_predictor_set(router->predictors[g], option, value, err);
    if (status == LSS_OK && strcmp(option, "unseen") == 0)
        router->unseen_is_empty = lss_text_equal_fold(value, "empty");
    return status;
}

lss_status lss_router_select_columns(const lss_router *router, lss_reader *reader, lss_error *err)
{
    const lss_groups *groups = router->groups;
    lss_status status = groups->by ? lss_reader_select(reader, groups->by, err) : LSS_OK;
    for (size_t j = 0; j < router->n_kept && status == LSS_OK; j++)
        status = lss_reader_select_verbatim(reader, router->kept[j], err);
    for (size_t g = 0; g < groups->count && status == LSS_OK; g++)
        if (router->predictors[g])
            status = lss_predictor_select_columns(router->predictors[g], reader, err);
    return status;
}
