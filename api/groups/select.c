/* Reading only the columns that a fit by groups uses. */
#include "api/fit/spec.h"

#include <lss/groups.h>

static void note_dot(void *has_dot, const char *name)
{
    *(bool *)has_dot |= !name;
}

lss_status lss_groups_select_columns(const lss_spec *spec, const char *by, lss_reader *reader,
                                     lss_error *err)
{
    lss_status status = lss_spec_select_columns(spec, reader, err);
    if (status != LSS_OK || !by || spec->n_formulas == 0)
        return status;
    /* A dot needs every column, which a reader gives only as long as none is selected. */
    lss_arena scratch = {0};
    lss_formula first;
    bool has_dot = false;
    status = lss_formula_parse(spec->formulas[0], &scratch, &first, err);
    if (status == LSS_OK)
        lss_formula_visit_names(&first, note_dot, &has_dot);
    lss_arena_free(&scratch);
    return status == LSS_OK && !has_dot ? lss_reader_select(reader, by, err) : status;
}
