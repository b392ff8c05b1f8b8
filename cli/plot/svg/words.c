#include "words.h"

#include "terminal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const char *entity(char c)
{
    static const char markup[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    const char *found = strchr(markup, c);
    return found ? entities[found - markup] : NULL;
}

/* U+FFFE and U+FFFF, which XML forbids. */
static bool is_noncharacter(const char *at)
{
    return strncmp(at, "\xef\xbf\xbe", 3) == 0 || strncmp(at, "\xef\xbf\xbf", 3) == 0;
}

const char *cli_escape(cli_pool *pool, const char *words)
{
    cli_text out = cli_text_start(pool);
    for (const char *at = words, *end = words + strlen(words); at < end;) {
        char spelling[CLI_SPELLING_SIZE];
        const size_t step = cli_spell_character(at, (size_t)(end - at), spelling);
        if (is_noncharacter(at))
            cli_append(&out, "\ufffd");
        else
            cli_append(&out, "%s", entity(*at) ? entity(*at) : spelling);
        at += step;
    }
    return out.data;
}

/* In ems, after DejaVu Sans, the widest of the usual fonts. */
static double character_width(const char *spelling)
{
    const unsigned char first = (unsigned char)*spelling;
    if (first >= 0x80)
        return first >= 0xe3 ? 1.05 : first == 0xe2 ? 0.85 : 0.7;
    if (spelling[1])
        return 0.6 * (double)strlen(spelling);
    if (strchr(" ijlI.,:;'|/", first))
        return 0.32;
    if (strchr("frt()[]-!", first))
        return 0.4;
    if (strchr("mwMW@%&#=+<>^~", first))
        return 0.92;
    return first >= 'A' && first <= 'Z' ? 0.72 : first >= 'a' ? 0.61 : 0.64;
}

/* The number of bytes that fit into `*ems`, which is reduced by their width. */
static size_t fit(const char *words, double *ems)
{
    size_t at = 0;
    for (const size_t length = strlen(words); at < length;) {
        char spelling[CLI_SPELLING_SIZE];
        const size_t step = cli_spell_character(words + at, length - at, spelling);
        if (character_width(spelling) > *ems + 1e-6)
            break;
        *ems -= character_width(spelling);
        at += step;
    }
    return at;
}

double cli_text_width(const char *words, double size)
{
    const double plenty = 1e4;
    double left = plenty;
    fit(words, &left);
    return (plenty - left) * size;
}

const char *cli_shorten(cli_pool *pool, const char *words, double size, double width)
{
    double whole = width / size, cut = whole - 1;
    if (!words[fit(words, &whole)])
        return words;
    return cli_format(pool, "%.*s…", (int)fit(words, &cut), words);
}

const char *cli_take_line(cli_pool *pool, const char **words, double size, double width)
{
    const char *line = *words;
    double ems = width / size;
    size_t length = fit(line, &ems);
    const char *space = line[length] ? memrchr(line, ' ', length + 1) : NULL;
    if (space)
        length = (size_t)(space - line);
    *words += length + (space != NULL);
    return cli_format(pool, "%.*s", (int)length, line);
}

const char *cli_fixed(cli_pool *pool, double value, int decimals)
{
    const char *digits = cli_format(pool, "%.*f", decimals, fabs(value));
    const size_t whole = strcspn(digits, ".");
    cli_text out = cli_text_start(pool);
    if (value < 0 && digits[strspn(digits, "0.")])
        cli_append(&out, "−");
    for (size_t i = 0; i < whole; i++)
        cli_append(&out, "%s%c", whole > 4 && i > 0 && (whole - i) % 3 == 0 ? "," : "", digits[i]);
    cli_append(&out, "%s", digits + whole);
    return out.data;
}

const char *cli_rounded(cli_pool *pool, double value, int digits)
{
    if (!isfinite(value))
        return isnan(value) ? "" : value > 0 ? "∞" : "−∞";
    const char *scientific = cli_format(pool, "%.*e", digits - 1, fabs(value));
    const char *e = strchr(scientific, 'e'), *end = e;
    const int exponent = (int)strtol(e + 1, NULL, 10);
    while (digits > 1 && end[-1] == '0')
        end--, digits--;
    if (exponent >= -4 && exponent < 9)
        return cli_fixed(pool, value, digits - 1 > exponent ? digits - 1 - exponent : 0);
    return cli_format(pool, "%s%.*se%s%d", value < 0 ? "−" : "", digits > 1 ? digits + 1 : 1,
                      scientific, exponent < 0 ? "−" : "", abs(exponent));
}

const char *cli_date(cli_pool *pool, double days, int n_fields)
{
    const time_t seconds = fabs(days) < 1e9 ? (time_t)(days * CLI_SECONDS_PER_DAY) : 0;
    struct tm date = {0};
    gmtime_r(&seconds, &date);
    cli_text text = cli_text_start(pool);
    cli_append(&text, "%d", date.tm_year + 1900);
    for (int field = 1; field < n_fields; field++)
        cli_append(&text, "-%02d", field == 1 ? date.tm_mon + 1 : date.tm_mday);
    return text.data;
}

const char *cli_join(cli_pool *pool, const char *first, const char *second)
{
    return first && second ? cli_format(pool, "%s; %s", first, second) : first ? first : second;
}

const char *cli_counted(cli_pool *pool, size_t count, const char *noun)
{
    return cli_format(pool, "%s %s%s", cli_fixed(pool, (double)count, 0), noun,
                      count == 1 ? "" : "s");
}
