/* What the user has said about a file. Whatever is left open is found from the file itself. */
#ifndef LSS_CORE_SETTINGS_H
#define LSS_CORE_SETTINGS_H

#include "core/table/date.h"
#include "core/table/dictionary.h"

/** Zeroed, it leaves everything open. */
typedef struct lss_read_settings {
    char separator, decimal;
    const char *encoding;
    bool has_skip;
    size_t skip;
    bool any_header; /**< A header of numbers is no sign of a mistake. */
    bool has_date_order;
    lss_date_order date_order;
    bool compact_dates; /**< 20200403 is a date. */
    bool no_usual_gaps;
    lss_dictionary gaps;
    size_t n_gap_numbers;
    double *gap_numbers;
    lss_dictionary selected; /**< In lower case. None means all. */
    lss_dictionary as_text;  /**< Columns that are text whatever they hold. */
    lss_dictionary verbatim; /**< In lower case: columns whose spelling is kept as well. */
    bool keeps_empty_rows;   /**< As rows of gaps, unless they end the file. */
} lss_read_settings;

lss_status lss_settings_set(lss_read_settings *settings, lss_arena *arena, const char *option,
                            const char *value, lss_error *err);

/** A failure of these two shows in the arena. They ignore the case of ASCII letters. */
void lss_add_folded(lss_dictionary *names, lss_arena *arena, const char *name);
bool lss_has_folded(const lss_dictionary *names, lss_arena *arena, const char *name);

/** Whether the column is to be read. A failure shows in the arena. */
bool lss_settings_wants(const lss_read_settings *settings, lss_arena *arena, const char *name);

bool lss_settings_is_gap(const lss_read_settings *settings, const char *text, size_t length);
bool lss_settings_is_gap_number(const lss_read_settings *settings, double value);

#endif
