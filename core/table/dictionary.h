/* Distinct texts, numbered in the order of their arrival. Finding and adding cost O(length). */
#ifndef LSS_CORE_DICTIONARY_H
#define LSS_CORE_DICTIONARY_H

#include "core/base/arena.h"

#include <stdint.h>

#define LSS_NO_CODE UINT32_MAX

/** Zeroed, it is empty. Its memory lies in the arena that is passed to lss_dictionary_add. */
typedef struct lss_dictionary {
    size_t count;
    const char **texts; /**< Each with a terminator. */
    uint32_t *lengths;
    size_t n_slots;
    uint32_t *slots; /**< A hash table of codes plus 1. */
    char *spare;     /**< Room for further texts. */
    size_t n_spare;
} lss_dictionary;

/** The code of these bytes, or LSS_NO_CODE. */
uint32_t lss_dictionary_find(const lss_dictionary *dictionary, const char *text, size_t length);

/** The code of these bytes, which are copied if they are new. LSS_NO_CODE is a failure, which shows
 *  in the arena. */
uint32_t lss_dictionary_add(lss_dictionary *dictionary, lss_arena *arena, const char *text,
                            size_t length);

#endif
