/* Which coefficients a penalty has fused, for the summary. */
#ifndef LSS_TERMS_CLUSTERS_H
#define LSS_TERMS_CLUSTERS_H

#include "core/base/json.h"

typedef struct lss_members {
    size_t count;
    const void *user;
    /** NAN for a member that is in no cluster. */
    double (*value)(const void *user, size_t member);
    const char *(*name)(const void *user, size_t member);
    double tolerance; /**< The relative difference up to which two values are the same. */
} lss_members;

/** Adds "groups": the names of members with the same value, in the order of their first members. */
void lss_describe_clusters(const lss_members *members, lss_json_writer *out, cJSON *summary);

#endif
