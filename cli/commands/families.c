#include "listing.h"

#include <string.h>

static lss_status require_passes(cli_job *job, const char *name, const lss_table *checks)
{
    size_t column, n_failed = 0;
    const lss_status status = lss_table_find(checks, "result", &column, &job->err);
    if (status != LSS_OK)
        return status;
    for (size_t row = 0; row < lss_table_rows(checks); row++)
        n_failed += strcmp(lss_table_text(checks, column, row), "failed") == 0;
    if (n_failed > 0)
        return CLI_FAIL(job, LSS_ERROR_DATA, "family %s failed %zu of %zu checks", name, n_failed,
                        lss_table_rows(checks));
    return LSS_OK;
}

lss_status cli_families(cli_job *job)
{
    const char *name = job->n_operands > 0 ? job->operands[0] : NULL;
    const bool check = cli_flag(job, "check");
    if (check && !name)
        return CLI_FAIL(job, LSS_ERROR_USAGE, "--check needs a family: lss families NAME --check");

    lss_table *table = NULL;
    lss_status status = check ? lss_family_check(job->context, name, &table, &job->err)
                              : lss_family_list(job->context, name, &table, &job->err);
    if (status == LSS_OK)
        status = cli_write_listing(job, table, cli_value(job, "output"));
    if (status == LSS_OK && check)
        status = require_passes(job, name, table);
    lss_table_free(table);
    return status;
}
