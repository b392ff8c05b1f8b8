/* Threads that act as the ranks of a cluster, so that these tests need no MPI. */
#ifndef LSS_TESTS_RANKS_H
#define LSS_TESTS_RANKS_H

#include <lss/lss.h>

enum { N_RANKS = 3 };

typedef struct test_rank {
    size_t number;
    lss_cluster *cluster;
    lss_context *context; /**< With that cluster. */
    lss_status status;    /**< What the work returned. */
    lss_error err;
    size_t n_sums, n_summed; /**< The calls of the collective sum, and their values. */
    struct test_meeting *meeting;
    const void *offer;
} test_rank;

/** Runs `work` on every rank at once. It must not make assertions, which are not thread-safe. */
void run_ranks(test_rank ranks[N_RANKS], lss_status (*work)(test_rank *rank, void *user),
               void *user);
void free_ranks(test_rank ranks[N_RANKS]);

#endif
