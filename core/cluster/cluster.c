#include "core/cluster/cluster.h"

#include "core/base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A rank's answer to the roll call. */
typedef struct {
    uint64_t status;
    uint64_t hash; /* Of the exchange that it is entering, and of all that it has vouched for. */
    uint64_t size; /* Of its bytes in a gather, or of its rows. */
    double value;
} answer;

struct lss_cluster {
    lss_arena arena;
    lss_collectives collectives;
    answer *answers; /* Per rank, like the next. */
    lss_error *errors;
    uint64_t hash;
    lss_error failure;
    lss_buffer packed;
    size_t n_unpacked;
};

typedef enum { AGREEING, COMPARING, REDUCING, SUMMING, GATHERING } exchange;

static const char OUT_OF_STEP[] =
    "the ranks have come to different results from the same sums. Run the same build of lss and "
    "its libraries on processors of one kind";

lss_status lss_cluster_create(const lss_collectives *collectives, lss_cluster **cluster,
                              lss_error *err)
{
    if (cluster)
        *cluster = NULL;
    if (!cluster || !collectives || !collectives->sum || !collectives->gather ||
        collectives->rank >= collectives->n_ranks)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "a cluster needs a sum, a gather, and a rank below the number of ranks");
    lss_cluster made = {.collectives = *collectives, .hash = LSS_EMPTY_HASH};
    made.answers = LSS_NEW(&made.arena, answer, collectives->n_ranks);
    made.errors = LSS_NEW(&made.arena, lss_error, collectives->n_ranks);
    lss_cluster *room = LSS_NEW(&made.arena, lss_cluster, 1);
    if (made.arena.failed) {
        lss_arena_free(&made.arena);
        return LSS_OUT_OF_MEMORY(err);
    }
    *room = made;
    *cluster = room;
    return LSS_OK;
}

void lss_cluster_free(lss_cluster *cluster)
{
    if (!cluster)
        return;
    free(cluster->packed.data);
    lss_arena_free(&cluster->arena);
}

size_t lss_cluster_rank(const lss_cluster *cluster)
{
    return cluster ? cluster->collectives.rank : 0;
}

size_t lss_cluster_size(const lss_cluster *cluster)
{
    return cluster ? cluster->collectives.n_ranks : 1;
}

lss_status lss_cluster_status(const lss_cluster *cluster, lss_error *err)
{
    if (!cluster || cluster->failure.status == LSS_OK)
        return LSS_OK;
    if (err)
        *err = cluster->failure;
    return cluster->failure.status;
}

lss_status lss_cluster_refuse(const char *what, lss_error *err)
{
    return LSS_FAIL(err, LSS_ERROR_DATA,
                    "%s cannot run over several ranks; use a single process for it", what);
}

uint64_t lss_hash_bytes(uint64_t hash, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001b3);
    return hash;
}

void lss_cluster_vouch(lss_cluster *cluster, const void *bytes, size_t size)
{
    if (cluster)
        cluster->hash = lss_hash_bytes(cluster->hash, bytes, size);
}

void lss_cluster_vouch_text(lss_cluster *cluster, const char *text)
{
    lss_cluster_vouch(cluster, text, strlen(text) + 1);
}

/* Takes the result of a collective operation, and returns whether it succeeded. */
static bool transferred(lss_cluster *cluster, int result)
{
    if (result != 0)
        lss_error_set(&cluster->failure, LSS_ERROR_FILE,
                      "rank %zu has lost its connection to the others", cluster->collectives.rank);
    return result == 0;
}

static bool gather(lss_cluster *cluster, const void *own, size_t size, void *all)
{
    const lss_collectives *collectives = &cluster->collectives;
    return transferred(cluster, collectives->gather(collectives->user, own, size, all));
}

/* Returns whether the exchange can go ahead. `trouble` is the own failure, if the answer has one,
 * and otherwise what to say if the hashes differ. */
static bool call_roll(lss_cluster *cluster, exchange kind, answer own, const char *trouble)
{
    if (!cluster || cluster->failure.status != LSS_OK)
        return false;
    own.hash = lss_hash_bytes(cluster->hash, &kind, sizeof kind);
    if (!gather(cluster, &own, sizeof own, cluster->answers))
        return false;
    const size_t n_ranks = cluster->collectives.n_ranks;
    for (size_t r = 0; r < n_ranks; r++) {
        if (cluster->answers[r].status == LSS_OK)
            continue;
        lss_error error;
        lss_error_set(&error, (lss_status)own.status, "%s", trouble);
        if (gather(cluster, &error, sizeof error, cluster->errors))
            cluster->failure = cluster->errors[r];
        return false;
    }
    for (size_t r = 0; r < n_ranks; r++)
        if (cluster->answers[r].hash != own.hash) {
            lss_error_set(&cluster->failure, LSS_ERROR_DATA, "%s", trouble);
            return false;
        }
    return true;
}

lss_status lss_cluster_agree(lss_cluster *cluster, lss_status status, lss_error *err)
{
    if (!cluster)
        return status;
    const char *message = err ? err->message : "another rank has failed";
    call_roll(cluster, AGREEING, (answer){.status = status},
              status == LSS_OK ? OUT_OF_STEP : message);
    return lss_cluster_status(cluster, err);
}

lss_status lss_cluster_compare(lss_cluster *cluster, const char *message, lss_error *err)
{
    call_roll(cluster, COMPARING, (answer){0}, message);
    return lss_cluster_status(cluster, err);
}

double lss_cluster_total(lss_cluster *cluster, double value)
{
    if (!call_roll(cluster, REDUCING, (answer){.value = value}, OUT_OF_STEP))
        return value;
    double total = 0;
    for (size_t r = 0; r < cluster->collectives.n_ranks; r++)
        total += cluster->answers[r].value;
    return total;
}

size_t lss_cluster_offset(lss_cluster *cluster, size_t count)
{
    size_t offset = 0;
    if (call_roll(cluster, REDUCING, (answer){.size = count}, OUT_OF_STEP))
        for (size_t r = 0; r < cluster->collectives.rank; r++)
            offset += cluster->answers[r].size;
    return offset;
}

static double largest_answer(const lss_cluster *cluster)
{
    double largest = cluster->answers[0].value;
    for (size_t r = 1; r < cluster->collectives.n_ranks; r++)
        largest = fmax(largest, cluster->answers[r].value);
    return largest;
}

double lss_cluster_max(lss_cluster *cluster, double value)
{
    return call_roll(cluster, REDUCING, (answer){.value = value}, OUT_OF_STEP)
               ? largest_answer(cluster)
               : value;
}

double lss_cluster_min(lss_cluster *cluster, double value)
{
    return -lss_cluster_max(cluster, -value);
}

static lss_status sum(lss_cluster *cluster, size_t count, double *values, double *largest,
                      lss_error *err)
{
    lss_cluster_vouch(cluster, &count, sizeof count);
    if (call_roll(cluster, SUMMING, (answer){.value = *largest}, OUT_OF_STEP)) {
        const lss_collectives *collectives = &cluster->collectives;
        *largest = largest_answer(cluster);
        transferred(cluster, count > 0 ? collectives->sum(collectives->user, values, count) : 0);
    }
    return lss_cluster_status(cluster, err);
}

lss_status lss_cluster_sum(lss_cluster *cluster, size_t count, double *values, lss_error *err)
{
    double unused = 0;
    return sum(cluster, count, values, &unused, err);
}

void lss_cluster_pack(lss_cluster *cluster, size_t count, const double *values)
{
    lss_buffer_append(&cluster->packed, (const char *)values, count * sizeof *values);
}

lss_status lss_cluster_sum_packed(lss_cluster *cluster, double *largest, lss_error *err)
{
    lss_buffer *packed = &cluster->packed;
    const size_t count = packed->length / sizeof(double);
    packed->length = cluster->n_unpacked = 0;
    if (!packed->failed)
        return sum(cluster, count, (double *)packed->data, largest, err);
    lss_error own;
    lss_cluster_agree(cluster, LSS_OUT_OF_MEMORY(&own), &own);
    return lss_cluster_status(cluster, err);
}

void lss_cluster_unpack(lss_cluster *cluster, size_t count, double *values)
{
    memcpy(values, (double *)cluster->packed.data + cluster->n_unpacked, count * sizeof *values);
    cluster->n_unpacked += count;
}

/* The operation moves equal lengths, so each rank's bytes are padded to the longest. */
lss_status lss_cluster_gather(lss_cluster *cluster, lss_bytes *bytes, lss_arena *arena,
                              lss_error *err)
{
    const answer own = {.size = bytes->size, .value = (double)bytes->size};
    if (!call_roll(cluster, GATHERING, own, OUT_OF_STEP))
        return lss_cluster_status(cluster, err);
    const size_t n_ranks = cluster->collectives.n_ranks, longest = (size_t)largest_answer(cluster);
    char *padded = LSS_NEW(arena, char, longest);
    char *all = lss_arena_allocate(arena, n_ranks, longest);
    if (!padded || !all)
        return LSS_OUT_OF_MEMORY(err);
    if (bytes->size > 0)
        memcpy(padded, bytes->data, bytes->size);
    /* A second roll call shows that every rank has found the memory. */
    if (!call_roll(cluster, GATHERING, own, OUT_OF_STEP) ||
        (longest > 0 && !gather(cluster, padded, longest, all)))
        return lss_cluster_status(cluster, err);
    *bytes = (lss_bytes){all, 0};
    for (size_t r = 0; r < n_ranks; r++) {
        memmove(all + bytes->size, all + r * longest, cluster->answers[r].size);
        bytes->size += cluster->answers[r].size;
    }
    return LSS_OK;
}
