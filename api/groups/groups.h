/* The inside of a set of models. */
#ifndef LSS_API_GROUPS_H
#define LSS_API_GROUPS_H

#include "api/model/model.h"
#include "core/table/dictionary.h"

#include <lss/groups.h>

typedef struct lss_group_fit {
    const char *name;
    lss_model *model;
    const char *failure; /**< Why there is no model; or NULL. */
} lss_group_fit;

struct lss_groups {
    lss_arena arena;
    const lss_context *context;
    const char *by; /**< The column; NULL for a single model. */
    size_t count;
    lss_group_fit *items; /**< At least one has a model. */
    size_t n_dropped;     /**< Rows whose group was a gap. */
    /** Each name, and then for a name such as "007" the 7 that another file may read it as. */
    lss_dictionary spellings;
    size_t *spelt; /**< The group of each spelling. */
};

/** Makes `count` empty groups. Free the result whatever the status. */
lss_status lss_groups_create(const lss_context *context, const char *by, size_t count,
                             lss_groups **groups, lss_error *err);

/** Once all names are set, makes them known to lss_groups_find. */
lss_status lss_groups_index(lss_groups *groups, lss_error *err);

/** NULL if there is no group of that name. */
const lss_group_fit *lss_groups_find(const lss_groups *groups, const char *name);

/** Puts the group before the message of a failure, and returns `status`. */
lss_status lss_group_locate(const lss_groups *groups, const lss_group_fit *group, lss_status status,
                            lss_error *err);

/** Adds the failures and then the models' warnings, each with its group, up to a limit. */
void lss_groups_warn(const lss_groups *groups, lss_warnings *warnings);

/** Ends the making of groups: after a failure they are freed. */
lss_status lss_groups_hand_over(lss_status status, lss_groups **groups);

#endif
