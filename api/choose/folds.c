/* The folds that every family is judged on. */
#include "optimizers/resampling/folds.h"

#include "api/choose/choice.h"
#include "api/fit/spec.h"

lss_status lss_choice_deal_folds(lss_choice *choice, lss_error *err)
{
    const lss_options *options = &choice->spec->options;
    lss_option_reader in = {options, err, LSS_OK};
    const uint64_t seed = lss_read_count(&in, "seed", 1, 0, SIZE_MAX);
    lss_arena *arena = &choice->arena;
    lss_units units;
    lss_folds folds;
    lss_status status = in.status;
    choice->folds = LSS_NEW(arena, size_t, choice->table->n_rows);
    if (status == LSS_OK)
        status = lss_units_of_table(&units, choice->table, options, arena, err);
    if (status == LSS_OK)
        status = lss_folds_deal(&folds, &units, choice->n_folds, seed, arena, err);
    for (size_t i = 0; i < choice->table->n_rows && status == LSS_OK; i++)
        choice->folds[i] = folds.of_copy[folds.first_copy[units.of_row[i]]];
    return status;
}
