#include "stream.h"

lss_status cli_score(cli_job *job)
{
    return cli_apply_model(job, lss_router_score, true);
}
