#include "core/table/signature.h"

#include <stdbool.h>
#include <string.h>

enum { LONGEST_LOOK = 1024 };

#define AT(offset, bytes) offset, bytes, sizeof(bytes) - 1
#define WORKBOOK_ADVICE "Save the sheet as CSV (File > Save As > CSV UTF-8), and pass that file."
#define PACKED_ADVICE "Unpack it first; only gzip is read directly."

static const struct {
    size_t offset;
    const char *bytes;
    size_t length;
    lss_signature signature;
} known[] = {
    {AT(0, "\xFF\xFE\0\0"), {.encoding = "UTF-32LE", .mark_length = 4}},
    {AT(0, "\0\0\xFE\xFF"), {.encoding = "UTF-32BE", .mark_length = 4}},
    {AT(0, "\xFF\xFE"), {.encoding = "UTF-16LE", .mark_length = 2}},
    {AT(0, "\xFE\xFF"), {.encoding = "UTF-16BE", .mark_length = 2}},
    {AT(0, "<stata_dta>"), {.format = LSS_FORMAT_STATA}},
    {AT(0, "$FL2"), {.format = LSS_FORMAT_SPSS}},
    {AT(0, "$FL3"), {.format = LSS_FORMAT_SPSS}},
    {AT(40, "ASCII SPSS PORT FILE"), {.format = LSS_FORMAT_SPSS_PORTABLE}},
    {AT(12, "\xC2\xEA\x81\x60\xB3\x14\x11\xCF"), {.format = LSS_FORMAT_SAS}},
    {AT(0, "HEADER RECORD*******LIB"), {.format = LSS_FORMAT_SAS_TRANSPORT}},
    {AT(0, "PK\3\4"),
     {.refusal = "is an Excel workbook (xlsx) or another zip archive. " WORKBOOK_ADVICE}},
    {AT(0, "\xD0\xCF\x11\xE0"), {.refusal = "is an Excel workbook (xls). " WORKBOOK_ADVICE}},
    {AT(0, "PAR1\x15"), {.refusal = "is a Parquet file. Export it as CSV."}},
    {AT(0, "X\n\0\0\0"), {.refusal = "is an R data file. Export it with write.csv()."}},
    {AT(0, "RDX3\n"), {.refusal = "is an R data file. Export it with write.csv()."}},
    {AT(0, "%PDF-"), {.refusal = "is a PDF document, not a table. Export the data as CSV."}},
    {AT(4, "1AY&SY"), {.refusal = "is packed with bzip2. " PACKED_ADVICE}},
    {AT(0, "\xFD\x37zXZ"), {.refusal = "is packed with xz. " PACKED_ADVICE}},
    {AT(0, "\x28\xB5\x2F\xFD"), {.refusal = "is packed with zstd. " PACKED_ADVICE}},
};

/* Before Stata 13: the release, the byte order and a 1. */
static bool is_old_stata(const char *bytes, size_t length)
{
    return length > 10 && bytes[0] >= 104 && bytes[0] <= 115 && (bytes[1] == 1 || bytes[1] == 2) &&
           bytes[2] == 1;
}

/* An object, or an array of objects, up to the quote of its first key. */
static bool is_json(const char *bytes, size_t length)
{
    bool in_object = false;
    size_t i = 0;
    for (; i < length && bytes[i] && strchr(" \t\r\n[{", bytes[i]); i++)
        in_object |= bytes[i] == '{';
    return in_object && i < length && bytes[i] == '"';
}

lss_signature lss_signature_of(const char *bytes, size_t length)
{
    const size_t mark = length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    if (is_json(bytes + mark, length - mark))
        return (lss_signature){.format = LSS_FORMAT_JSON, .mark_length = mark};
    if (mark > 0)
        return (lss_signature){.mark_length = mark};
    for (size_t k = 0; k < sizeof known / sizeof *known; k++)
        if (length >= known[k].offset + known[k].length &&
            memcmp(bytes + known[k].offset, known[k].bytes, known[k].length) == 0)
            return known[k].signature;
    if (is_old_stata(bytes, length))
        return (lss_signature){.format = LSS_FORMAT_STATA};

    /* In UTF-16 without a mark, the digits and separators leave every other byte zero. */
    const size_t n = length < LONGEST_LOOK ? length : LONGEST_LOOK;
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < n; i++)
        zeros[i % 2] += bytes[i] == 0;
    if (zeros[0] + zeros[1] == 0)
        return (lss_signature){0};
    for (int odd = 0; odd < 2; odd++)
        if (8 * zeros[odd] > n && 20 * zeros[!odd] < zeros[odd])
            return (lss_signature){.encoding = odd ? "UTF-16LE" : "UTF-16BE"};
    return (lss_signature){.refusal = "is a binary file, not a table. Export the data as CSV, or "
                                      "name its encoding with --encoding."};
}
