/* The folds that every family is judged on. */
#include "api/choose/choice.h"
#include "api/fit/spec.h"
#include "api/groups/partition.h"
#include "core/numeric/random.h"

/* A fold for each unit, with the folds as equal in size as they can be. */
static lss_status deal(lss_choice *choice, size_t n_units, const char *units, size_t **folds,
                       lss_error *err)
{
    lss_option_reader reader = {&choice->spec->options, err, LSS_OK};
    lss_random random = lss_random_stream(lss_read_count(&reader, "seed", 1, 0, SIZE_MAX), 0);
    const size_t n_folds = choice->n_folds;
    if (n_units < n_folds)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%zu %s are too few for %zu folds", n_units, units,
                        n_folds);
    size_t *dealt = *folds = LSS_NEW(&choice->arena, size_t, n_units);
    if (!dealt)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < n_units; i++) {
        const size_t j = lss_random_below(&random, i + 1);
        dealt[i] = dealt[j];
        dealt[j] = i % n_folds;
    }
    return reader.status;
}

/* Rows whose group is a gap stay in the first fold, as one more group. */
static lss_status deal_groups(lss_choice *choice, const lss_partition *groups, lss_error *err)
{
    size_t *folds = NULL;
    choice->folds = LSS_NEW(&choice->arena, size_t, choice->table->n_rows);
    const lss_status status =
        choice->folds ? deal(choice, groups->count, "groups", &folds, err) : LSS_OUT_OF_MEMORY(err);
    for (size_t g = 0; g < groups->count && status == LSS_OK; g++)
        for (size_t i = 0; i < groups->parts[g].count; i++)
            choice->folds[groups->parts[g].rows[i]] = folds[g];
    return status;
}

lss_status lss_choice_deal_folds(lss_choice *choice, lss_error *err)
{
    const char *column = lss_options_get(&choice->spec->options, "cv-group");
    if (!column)
        return deal(choice, choice->table->n_rows, "rows", &choice->folds, err);
    lss_partition groups;
    lss_status status = lss_partition_init(&groups, choice->table, column, err);
    if (status == LSS_OK)
        status = deal_groups(choice, &groups, err);
    lss_arena_free(&groups.arena);
    return status;
}
