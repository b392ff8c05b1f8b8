/* The families that a context knows. */
#ifndef LSS_CORE_REGISTRY_H
#define LSS_CORE_REGISTRY_H

#include "core/base/arena.h"

#include <lss/family.h>

/** Zeroed, it is empty. */
typedef struct lss_registry {
    lss_arena arena;
    size_t count;
    lss_family *families;            /**< Copies, filled up to this release's size. */
    const struct lss_direct *direct; /**< A quicker likelihood for one of them, or NULL. */
} lss_registry;

/** Checks the table, and refuses a name that is taken. */
lss_status lss_registry_add(lss_registry *registry, const lss_family *family, lss_error *err);

/** By name or alias, in any letter case. */
lss_status lss_registry_find(const lss_registry *registry, const char *name,
                             const lss_family **family, lss_error *err);

#endif
