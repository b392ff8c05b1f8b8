#include "tests/cluster/ranks.h"

#include "tests/support/check.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

typedef struct test_meeting {
    pthread_barrier_t barrier;
    test_rank *ranks;
    lss_status (*work)(test_rank *rank, void *user);
    void *user;
} meeting;

static int gather(void *user, const void *own, size_t size, void *all)
{
    test_rank *rank = user;
    rank->offer = own;
    pthread_barrier_wait(&rank->meeting->barrier);
    for (size_t r = 0; r < N_RANKS; r++)
        memcpy((char *)all + r * size, rank->meeting->ranks[r].offer, size);
    pthread_barrier_wait(&rank->meeting->barrier);
    return 0;
}

static int sum(void *user, double *values, size_t count)
{
    test_rank *rank = user;
    double *all = calloc(N_RANKS * count, sizeof *all);
    if (!all)
        abort();
    gather(rank, values, count * sizeof *values, all);
    memset(values, 0, count * sizeof *values);
    for (size_t i = 0; i < N_RANKS * count; i++)
        values[i % count] += all[i];
    free(all);
    rank->n_sums++;
    rank->n_summed += count;
    return 0;
}

static void *act(void *user)
{
    test_rank *rank = user;
    rank->status = rank->meeting->work(rank, rank->meeting->user);
    return NULL;
}

void run_ranks(test_rank ranks[N_RANKS], lss_status (*work)(test_rank *rank, void *user),
               void *user)
{
    meeting m = {.ranks = ranks, .work = work, .user = user};
    pthread_t threads[N_RANKS];
    REQUIRE(pthread_barrier_init(&m.barrier, NULL, N_RANKS) == 0);
    for (size_t r = 0; r < N_RANKS; r++) {
        test_rank *rank = &ranks[r];
        *rank = (test_rank){.number = r, .meeting = &m};
        const lss_collectives collectives = {r, N_RANKS, rank, sum, gather};
        REQUIRE_OK(lss_cluster_create(&collectives, &rank->cluster, &rank->err), rank->err);
        REQUIRE_OK(lss_context_create(&rank->context, &rank->err), rank->err);
        lss_context_set_threads(rank->context, 1);
        lss_context_set_cluster(rank->context, rank->cluster);
    }
    for (size_t r = 0; r < N_RANKS; r++)
        REQUIRE(pthread_create(&threads[r], NULL, act, &ranks[r]) == 0);
    for (size_t r = 0; r < N_RANKS; r++)
        pthread_join(threads[r], NULL);
    for (size_t r = 0; r < N_RANKS; r++)
        ranks[r].meeting = NULL;
    pthread_barrier_destroy(&m.barrier);
}

void free_ranks(test_rank ranks[N_RANKS])
{
    for (size_t r = 0; r < N_RANKS; r++) {
        lss_context_free(ranks[r].context);
        lss_cluster_free(ranks[r].cluster);
    }
}
