#include "core/table/source.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/table/signature.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

enum { PACKED_SIZE = 1 << 16, HEAD_SIZE = 1 << 14, AHEAD_SIZE = 1 << 20, GZIP_WINDOW = 16 + 15 };

struct lss_source {
    const char *name, *encoding;
    lss_file_format format;
    FILE *file, *spool;
    uint64_t file_size, n_read, n_inflated;
    bool packed, inside_member, converts;
    z_stream zip;
    iconv_t converter;
    lss_error failure; /**< The first one. */
    size_t start, end; /**< Of the bytes in `ready`, which are unpacked but not converted. */
    char *ready;
    unsigned char *packed_bytes;
};

static void fail_on_file(lss_source *source, const char *action)
{
    char reason[128];
    lss_error_set(&source->failure, errno == ENOMEM ? LSS_ERROR_MEMORY : LSS_ERROR_FILE,
                  "cannot %s %s: %s", action, source->name,
                  strerror_r(errno, reason, sizeof reason));
}

static lss_status outcome(const lss_source *source, lss_error *err)
{
    if (err && source->failure.status != LSS_OK)
        *err = source->failure;
    return source->failure.status;
}

static size_t read_file(lss_source *source, void *bytes, size_t size)
{
    const size_t count = fread(bytes, 1, size, source->file);
    if (count < size && ferror(source->file))
        fail_on_file(source, "read");
    source->n_read += count;
    return count;
}

/* Returns whether more may follow. */
static bool inflate_some(lss_source *source)
{
    z_stream *zip = &source->zip;
    if (zip->avail_in == 0) {
        zip->next_in = source->packed_bytes;
        zip->avail_in = (uInt)read_file(source, source->packed_bytes, PACKED_SIZE);
        if (source->failure.status != LSS_OK || (zip->avail_in == 0 && !source->inside_member))
            return false;
    }
    /* Tapes and block devices pad a file with zeros, which gunzip also passes over. */
    if (!source->inside_member && *zip->next_in == 0) {
        zip->next_in++;
        zip->avail_in--;
        return true;
    }
    const int code = inflate(zip, Z_NO_FLUSH);
    source->inside_member = code != Z_STREAM_END;
    if (code == Z_OK || (code == Z_STREAM_END && inflateReset(zip) == Z_OK))
        return true;
    if (code == Z_MEM_ERROR)
        (void)LSS_OUT_OF_MEMORY(&source->failure);
    else
        lss_error_set(&source->failure, LSS_ERROR_DATA,
                      "%s: the gzip data is %s. Copy or download the file again.", source->name,
                      code == Z_BUF_ERROR ? "cut short" : "damaged");
    return false;
}

static size_t unpack(lss_source *source, char *bytes, size_t size)
{
    if (source->failure.status != LSS_OK)
        return 0;
    if (!source->packed)
        return read_file(source, bytes, size);
    z_stream *zip = &source->zip;
    zip->next_out = (unsigned char *)bytes;
    zip->avail_out = (uInt)size;
    while (zip->avail_out > 0 && inflate_some(source))
        continue;
    const size_t count = size - zip->avail_out;
    source->n_inflated += count;
    if (source->n_inflated > LSS_FREE_UNPACKED_SIZE &&
        source->n_inflated / LSS_MAX_UNPACKED_RATIO > source->n_read)
        lss_error_set(&source->failure, LSS_ERROR_DATA,
                      "%s unpacks to over %d times its size, which is past the limit. If it is "
                      "sound, unpack it with gunzip first.",
                      source->name, LSS_MAX_UNPACKED_RATIO);
    return count;
}

/* Tops `ready` up to `size` bytes, and returns how many are new. */
static size_t fill_ready(lss_source *source, size_t size)
{
    source->end -= source->start;
    memmove(source->ready, source->ready + source->start, source->end);
    source->start = 0;
    const size_t count = unpack(source, source->ready + source->end, size - source->end);
    source->end += count;
    return count;
}

/* The bytes that showed the gzip mark become the start of its input. */
static void start_unpacking(lss_source *source)
{
    source->packed_bytes = malloc(PACKED_SIZE);
    char *ready = realloc(source->ready, AHEAD_SIZE);
    if (ready)
        source->ready = ready;
    if (!ready || !source->packed_bytes || inflateInit2(&source->zip, GZIP_WINDOW) != Z_OK) {
        (void)LSS_OUT_OF_MEMORY(&source->failure);
        return;
    }
    source->packed = true;
    source->zip.next_in = memcpy(source->packed_bytes, source->ready, source->end);
    source->zip.avail_in = (uInt)source->end;
    source->end = 0;
    fill_ready(source, HEAD_SIZE);
}

static void start_converting(lss_source *source)
{
    source->converter = iconv_open("UTF-8", source->encoding);
    source->converts = (intptr_t)source->converter != -1;
    if (!source->converts && errno == ENOMEM)
        (void)LSS_OUT_OF_MEMORY(&source->failure);
    else if (!source->converts)
        lss_error_set(&source->failure, LSS_ERROR_USAGE,
                      "the encoding '%s' is unknown. `iconv --list` has the names.",
                      source->encoding);
}

static void recognise(lss_source *source)
{
    fill_ready(source, HEAD_SIZE);
    if (source->end >= 2 && memcmp(source->ready, "\x1F\x8B", 2) == 0)
        start_unpacking(source);
    if (source->failure.status != LSS_OK)
        return;
    const lss_signature signature = lss_signature_of(source->ready, source->end);
    source->format = signature.format;
    source->start = signature.mark_length;
    if (!source->encoding || signature.mark_length > 0)
        source->encoding = signature.encoding;
    if (signature.refusal && !source->encoding)
        lss_error_set(&source->failure, LSS_ERROR_DATA, "%s %s", source->name, signature.refusal);
    else if (source->encoding && source->format == LSS_FORMAT_TEXT)
        start_converting(source);
}

lss_status lss_source_open(const char *path, const char *encoding, lss_source **source,
                           lss_error *err)
{
    lss_source *opened = *source = calloc(1, sizeof *opened);
    if (!opened)
        return LSS_OUT_OF_MEMORY(err);
    const bool standard = strcmp(path, "-") == 0;
    opened->name = standard ? "standard input" : path;
    opened->encoding = encoding;
    opened->ready = malloc(HEAD_SIZE);
    if (!opened->ready)
        (void)LSS_OUT_OF_MEMORY(&opened->failure);
    else if (!(opened->file = standard ? stdin : fopen(path, "rbe")))
        fail_on_file(opened, "open");
    else
        recognise(opened);
    const lss_status status = outcome(opened, err);
    struct stat facts;
    if (status != LSS_OK) {
        lss_source_close(opened);
        *source = NULL;
    } else if (!standard && stat(path, &facts) == 0 && S_ISREG(facts.st_mode)) {
        opened->file_size = (uint64_t)facts.st_size;
    }
    return status;
}

void lss_source_close(lss_source *source)
{
    if (!source)
        return;
    if (source->file && source->file != stdin)
        (void)fclose(source->file);
    if (source->spool)
        (void)fclose(source->spool);
    if (source->packed)
        inflateEnd(&source->zip);
    if (source->converts)
        iconv_close(source->converter);
    free(source->packed_bytes);
    free(source->ready);
    free(source);
}

const char *lss_source_name(const lss_source *source)
{
    return source->name;
}

lss_file_format lss_source_format(const lss_source *source)
{
    return source->format;
}

static size_t convert(lss_source *source, char *bytes, size_t size)
{
    size_t room = size;
    for (bool more = true; more && room == size && source->failure.status == LSS_OK;) {
        more = source->end - source->start >= HEAD_SIZE || fill_ready(source, HEAD_SIZE) > 0;
        char *in = source->ready + source->start;
        size_t left = source->end - source->start;
        const bool stopped = iconv(source->converter, &in, &left, &bytes, &room) == (size_t)-1;
        source->start = source->end - left;
        if (stopped && (errno == EILSEQ || (errno == EINVAL && !more)))
            lss_error_set(&source->failure, LSS_ERROR_DATA,
                          "%s is not valid %s. Name its encoding with --encoding.", source->name,
                          source->encoding);
    }
    /* Some decoders hold a letter back, in case an accent follows. */
    if (room == size && source->failure.status == LSS_OK)
        (void)iconv(source->converter, NULL, NULL, &bytes, &room);
    return size - room;
}

lss_status lss_source_read(lss_source *source, char *bytes, size_t size, size_t *count,
                           lss_error *err)
{
    const size_t n_ready = source->end - source->start;
    if (source->converts) {
        *count = convert(source, bytes, size);
    } else if (n_ready > 0) {
        *count = n_ready < size ? n_ready : size;
        memcpy(bytes, source->ready + source->start, *count);
        source->start += *count;
    } else {
        *count = unpack(source, bytes, size < AHEAD_SIZE ? size : AHEAD_SIZE);
    }
    return outcome(source, err);
}

void lss_source_prefetch(lss_source *source)
{
    if (source->packed)
        fill_ready(source, AHEAD_SIZE);
}

size_t lss_source_length(const lss_source *source)
{
    return source->packed || source->converts ? 0 : (size_t)source->file_size;
}

double lss_source_progress(const lss_source *source)
{
    if (source->file_size == 0)
        return -1;
    return source->n_read < source->file_size ? (double)source->n_read / (double)source->file_size
                                              : 1;
}

lss_status lss_source_seekable(lss_source *source, FILE **stream, lss_error *err)
{
    *stream = source->file;
    if (source->packed || source->file_size == 0) {
        *stream = source->spool = tmpfile();
        bool sound = source->spool != NULL;
        for (; sound && source->end > 0; fill_ready(source, HEAD_SIZE)) {
            sound = fwrite(source->ready, 1, source->end, source->spool) == source->end;
            source->start = source->end;
        }
        if (!sound)
            fail_on_file(source, "make a temporary copy of");
    }
    if (source->failure.status == LSS_OK && fseeko(*stream, 0, SEEK_SET) != 0)
        fail_on_file(source, "rewind");
    return outcome(source, err);
}
