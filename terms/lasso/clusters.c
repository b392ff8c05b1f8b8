#include "terms/lasso/clusters.h"

#include <math.h>

/* The first member from `from` on that has this value, or the number of members. */
static size_t find(const lss_members *members, double value, size_t from)
{
    for (size_t j = from; j < members->count; j++)
        if (fabs(members->value(members->user, j) - value) <= members->tolerance * fabs(value))
            return j;
    return members->count;
}

void lss_describe_clusters(const lss_members *members, lss_json_writer *out, cJSON *summary)
{
    cJSON *groups = lss_json_add_array(out, summary, "groups");
    for (size_t first = 0; first < members->count; first++) {
        const double value = members->value(members->user, first);
        if (isnan(value) || find(members, value, 0) != first)
            continue;
        cJSON *group = lss_json_add_array(out, groups, NULL);
        for (size_t j = first; j < members->count; j = find(members, value, j + 1))
            lss_json_add_text(out, group, NULL, members->name(members->user, j));
    }
}
