#include "ranks.h"

#include "mpi/module.h"
#include "mpi/settings.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const cli_mpi_module *load_module(void)
{
    char program[PATH_MAX] = "", beside[PATH_MAX + 32] = "";
    const char *slash =
        readlink("/proc/self/exe", program, sizeof program - 1) > 0 ? strrchr(program, '/') : NULL;
    if (slash)
        snprintf(beside, sizeof beside, "%.*s/mpi/lss-mpi.so", (int)(slash - program), program);
    const char *path = access(beside, F_OK) == 0 ? beside : CLI_MPI_FOLDER "/lss-mpi.so";
    /* Open MPI's own modules look for its symbols in the global scope. */
    void *handle = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
    return handle ? dlsym(handle, "cli_mpi") : NULL;
}

lss_status cli_join_ranks(cli_job *job)
{
    const char *n_ranks = getenv("OMPI_COMM_WORLD_SIZE");
    if (!n_ranks || strcmp(n_ranks, "1") == 0)
        return LSS_OK;
    const cli_mpi_module *mpi = load_module();
    if (!mpi)
        return CLI_FAIL(job, LSS_ERROR_FILE,
                        "running under mpirun needs a build with -Dmpi=enabled (%s)", dlerror());
    lss_collectives collectives;
    if (!mpi->start(&collectives))
        return CLI_FAIL(job, LSS_ERROR_FILE, "MPI does not start, or allows no threads");
    /* Without a cluster this rank cannot tell the others. It just ends, and mpirun stops them. */
    const lss_status status = lss_cluster_create(&collectives, &job->cluster, &job->err);
    if (status == LSS_OK) {
        job->mpi = mpi;
        job->rank = collectives.rank;
    }
    return status;
}

lss_status cli_check_ranks(cli_job *job)
{
    if (!job->cluster)
        return LSS_OK;
    if (job->command->run != cli_fit)
        return CLI_FAIL(job, LSS_ERROR_DATA,
                        "lss %s cannot run over several ranks; only lss fit can",
                        job->command->name);
    if (cli_value(job, "by"))
        return CLI_FAIL(job, LSS_ERROR_DATA,
                        "--by cannot run over several ranks; use a single process for it");
    return LSS_OK;
}

void cli_leave_ranks(cli_job *job)
{
    if (!job->mpi)
        return;
    fflush(NULL);
    job->mpi->finish();
    lss_cluster_free(job->cluster);
}
