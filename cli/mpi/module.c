#include "module.h"

#include <limits.h>
#include <mpi.h>

static int sum(void *unused, double *values, size_t count)
{
    (void)unused;
    return count > INT_MAX || MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE, MPI_SUM,
                                            MPI_COMM_WORLD) != MPI_SUCCESS;
}

static int gather(void *unused, const void *own, size_t size, void *all)
{
    (void)unused;
    return size > INT_MAX || MPI_Allgather(own, (int)size, MPI_BYTE, all, (int)size, MPI_BYTE,
                                           MPI_COMM_WORLD) != MPI_SUCCESS;
}

static bool start(lss_collectives *collectives)
{
    int provided = 0, rank = 0, n_ranks = 0;
    /* A rank has threads, but only the main one makes exchanges. */
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS ||
        provided < MPI_THREAD_FUNNELED || MPI_Comm_rank(MPI_COMM_WORLD, &rank) != MPI_SUCCESS ||
        MPI_Comm_size(MPI_COMM_WORLD, &n_ranks) != MPI_SUCCESS)
        return false;
    *collectives = (lss_collectives){(size_t)rank, (size_t)n_ranks, NULL, sum, gather};
    return true;
}

static void finish(void)
{
    MPI_Finalize();
}

const cli_mpi_module cli_mpi = {start, finish};
