/* Words and numbers for a reader's eye, in SVG and in HTML. */
#ifndef CLI_WORDS_H
#define CLI_WORDS_H

#include "pool.h"

enum { CLI_SECONDS_PER_DAY = 86400 };

/** Any bytes as the text of an element or of a quoted attribute. Markup characters become
 *  entities, and what XML forbids is spelt out as on the terminal: \u001b, \xff. */
const char *cli_escape(cli_pool *pool, const char *words);

/** An estimate, in pixels, that errs on the wide side: the viewer chooses the font. */
double cli_text_width(const char *words, double size);

/** The words, cut with an ellipsis if they are wider than `width`. */
const char *cli_shorten(cli_pool *pool, const char *words, double size, double width);

/** The first line of `*words`, broken at a space if there is one. `*words` moves on to the rest. */
const char *cli_take_line(cli_pool *pool, const char **words, double size, double width);

/** With `decimals` places, a true minus sign, and commas in five digits or more: −12,345.6. */
const char *cli_fixed(cli_pool *pool, double value, int decimals);

/** With that many significant digits at most, and an exponent only at extremes. NaN is empty. */
const char *cli_rounded(cli_pool *pool, double value, int digits);

/** The first 1, 2 or 3 fields of 2020-12-31, from the days since 1970. */
const char *cli_date(cli_pool *pool, double days, int n_fields);

/** Two parts of a caption, of which either may be NULL. */
const char *cli_join(cli_pool *pool, const char *first, const char *second);

/** "1 row", "12,000 rows". */
const char *cli_counted(cli_pool *pool, size_t count, const char *noun);

#endif
