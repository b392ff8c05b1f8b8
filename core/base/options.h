/* Named options as text, for fits, terms and predictions. Each is read, with its default and its
 * range, by the code that it steers. */
#ifndef LSS_CORE_OPTIONS_H
#define LSS_CORE_OPTIONS_H

#include "core/base/arena.h"

typedef struct lss_option {
    const char *name, *value;
} lss_option;

/** Zeroed, it is empty. */
typedef struct lss_options {
    size_t count;
    lss_option *items;
} lss_options;

/** Copies both texts into `arena`, and replaces an earlier value. */
lss_status lss_options_set(lss_options *options, lss_arena *arena, const char *name,
                           const char *value, lss_error *err);

/** The text of an option, or NULL. */
const char *lss_options_get(const lss_options *options, const char *name);

/** Whether `name` is in a list that ends with NULL; a NULL list is empty. */
bool lss_names_contain(const char *const *names, const char *name);

/** Reads typed values. The first bad one sets `status` and `err`, and gives the default, so a
 *  function reads all its options and checks once. Start with `{options, err, LSS_OK}`. */
typedef struct lss_option_reader {
    const lss_options *options;
    lss_error *err;
    lss_status status;
} lss_option_reader;

/** Fails on an option that is not among `known`, and suggests the nearest. */
void lss_read_only(lss_option_reader *reader, const char *const *known);

/** true, TRUE, T, yes or 1, and their opposites. */
bool lss_read_flag(lss_option_reader *reader, const char *name, bool fallback);

/** A number in [min, max]. */
double lss_read_number(lss_option_reader *reader, const char *name, double fallback, double min,
                       double max);
size_t lss_read_count(lss_option_reader *reader, const char *name, size_t fallback, size_t min,
                      size_t max);

/** The position of the value among `choices` (ended by NULL), whatever its letter case. */
int lss_read_choice(lss_option_reader *reader, const char *name, int fallback,
                    const char *const *choices);

/** Up to `capacity` numbers in [min, max], separated by commas. Returns how many. */
size_t lss_read_numbers(lss_option_reader *reader, const char *name, double min, double max,
                        size_t capacity, double *values);

#endif
