#include "core/table/parts.h"

#include "core/cluster/cluster.h"
#include "core/table/join.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool lss_is_pattern(const char *path)
{
    return strpbrk(path, "*?[") && access(path, F_OK) != 0;
}

static int compare_paths(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static lss_status list_parts(lss_reader *reader, lss_error *err)
{
    if (!lss_is_pattern(reader->path)) {
        reader->n_parts = 1;
        reader->parts = &reader->path;
        return LSS_OK;
    }
    glob_t found = {0};
    const int outcome = glob(reader->path, GLOB_NOSORT, NULL, &found);
    const size_t count = outcome == 0 ? found.gl_pathc : 0;
    const char **paths = LSS_NEW(&reader->arena, const char *, count);
    for (size_t p = 0; paths && p < count; p++)
        paths[p] = lss_arena_text(&reader->arena, found.gl_pathv[p]);
    globfree(&found);
    if (!paths || reader->arena.failed || outcome == GLOB_NOSPACE)
        return LSS_OUT_OF_MEMORY(err);
    if (count == 0)
        return LSS_FAIL(err, LSS_ERROR_FILE, "no file matches %s", reader->path);
    qsort(paths, count, sizeof *paths, compare_paths); /* By bytes, whatever the locale. */
    reader->n_parts = count;
    reader->parts = paths;
    return LSS_OK;
}

/* Starts on one part, with the settings of the whole. */
static lss_status open_part(lss_reader *reader, size_t p, lss_error *err)
{
    lss_reader_free(reader->part);
    const lss_status status =
        lss_reader_make(&reader->monitor, reader->parts[p], &reader->part, err);
    if (status == LSS_OK) {
        reader->part->settings = reader->settings;
        reader->part->has_parts = false;
    }
    return status;
}

static lss_status read_part(lss_reader *reader, size_t p, lss_table **table, lss_error *err)
{
    lss_table_free(*table);
    *table = NULL;
    const lss_status status = open_part(reader, p, err);
    return status == LSS_OK ? lss_reader_next(reader->part, 0, table, err) : status;
}

/* Rank r starts at part ceil(r n / size), so that rank 0 always has the first. */
static size_t first_part_of(const lss_reader *reader, size_t rank)
{
    const size_t n_ranks = lss_cluster_size(reader->monitor.cluster);
    return (rank * reader->n_parts + n_ranks - 1) / n_ranks;
}

static lss_status read_joined(lss_reader *reader, lss_table **table, lss_error *err)
{
    lss_cluster *cluster = reader->monitor.cluster;
    const size_t first = first_part_of(reader, lss_cluster_rank(cluster));
    const size_t count = first_part_of(reader, lss_cluster_rank(cluster) + 1) - first;
    lss_table **parts = LSS_NEW(&reader->arena, lss_table *, count);
    if (!parts)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t p = 0; p < reader->n_parts; p++)
        lss_cluster_vouch_text(cluster, reader->parts[p]);
    lss_status status = lss_cluster_compare(
        cluster, "the ranks do not see the same files; every rank must find all their names", err);
    for (size_t p = 0; p < count && status == LSS_OK; p++)
        status = read_part(reader, first + p, &parts[p], err);

    lss_layout layout = {0};
    if (status == LSS_OK)
        status = lss_layout_agree(&layout, cluster, count, parts, &reader->arena, err);
    /* Where a column has turned out to be text, 01 must stay 01: such a part is read again. */
    reader->settings.as_text = layout.mixed;
    reader->monitor.log = NULL;
    for (size_t p = 0; p < count && status == LSS_OK; p++)
        if (lss_layout_lacks_text(&layout, parts[p]))
            status = read_part(reader, first + p, &parts[p], err);
    if (status == LSS_OK)
        status = lss_table_join(&layout, reader->path, count, parts, table, err);
    for (size_t p = 0; p < count; p++)
        lss_table_free(parts[p]);
    return status;
}

static lss_status read_next_piece(lss_reader *reader, size_t max_rows, lss_table **table,
                                  lss_error *err)
{
    lss_status status = reader->part ? lss_reader_next(reader->part, max_rows, table, err) : LSS_OK;
    while (status == LSS_OK && lss_table_rows(*table) == 0 && reader->n_opened < reader->n_parts) {
        lss_table_free(*table);
        *table = NULL;
        status = open_part(reader, reader->n_opened++, err);
        if (status == LSS_OK)
            status = lss_reader_next(reader->part, max_rows, table, err);
    }
    return status;
}

lss_status lss_parts_read(lss_reader *reader, size_t max_rows, lss_table **table, lss_error *err)
{
    if (reader->started)
        return read_next_piece(reader, max_rows, table, err);
    lss_cluster *cluster = reader->monitor.cluster;
    lss_status status = list_parts(reader, err);
    if (status == LSS_OK && max_rows == SIZE_MAX) {
        status = read_joined(reader, table, err);
        reader->n_opened = reader->n_parts;
    } else if (status == LSS_OK) {
        status = cluster ? lss_cluster_refuse("reading in pieces", err)
                         : read_next_piece(reader, max_rows, table, err);
    }
    return lss_cluster_agree(cluster, status, err);
}
