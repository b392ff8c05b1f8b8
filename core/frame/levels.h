/* The levels of a factor. A value is matched by its text, or else by the number that it stands for,
 * so 7, "7" and "07" are one level unless the training rows told them apart. */
#ifndef LSS_CORE_LEVELS_H
#define LSS_CORE_LEVELS_H

#include "core/frame/variable.h"

/** Gives a variable copies of these levels, which must differ. */
lss_status lss_levels_set(lss_variable *variable, size_t count, const char *const *names,
                          lss_arena *arena, lss_error *err);

/** Gives it the regions of a map, in the usual order, whether the rows have them or not. */
lss_status lss_levels_set_regions(lss_variable *variable, size_t count, const char *const *names,
                                  const char *source, lss_arena *arena, lss_error *err);

/** Finds the levels that occur in the training rows, orders and counts them. */
lss_status lss_levels_learn(lss_variable *variable, const lss_binding *binding, lss_arena *arena,
                            const uint32_t **levels, lss_error *err);

lss_status lss_levels_read(const lss_variable *variable, const lss_binding *binding,
                           const uint32_t **levels, lss_error *err);

/** The level of a text, or if that is NULL of a result of the variable's program; or LSS_UNSEEN. */
uint32_t lss_level_find(const lss_variable *variable, const char *text, double number);

/** Fails for such a value that is not a level, in words that follow a place. */
lss_status lss_level_refuse(const lss_variable *variable, const char *text, double number,
                            lss_error *err);

/** The same for a selected row, with its place. */
lss_status lss_level_refuse_row(const lss_variable *variable, const lss_binding *binding, size_t i,
                                lss_error *err);

/** Fails if nearly every row has a level of its own, as in a column of identifiers. */
lss_status lss_levels_check_repeats(const lss_variable *variable, size_t n_rows, lss_error *err);

#endif
