#include "stream.h"

lss_status cli_simulate(cli_job *job)
{
    return cli_apply_model(job, lss_router_simulate, false);
}
