/* Value labels, which give names to the numbers of a Stata, SPSS or SAS variable. */
#ifndef LSS_CORE_LABELS_H
#define LSS_CORE_LABELS_H

#include "core/table/builder.h"

typedef struct lss_label {
    const char *set;
    double value;
    const char *text;
} lss_label;

/** Zeroed, it is empty. A failure shows in its arena. */
typedef struct lss_labels {
    lss_arena arena;
    size_t count;
    lss_label *items;
    bool sorted;
} lss_labels;

void lss_labels_add(lss_labels *labels, const char *set, double value, const char *text);

/** Turns a builder's numbers into their labels, in the order of the values, and returns true.
 *  If the set leaves any number unlabelled, the variable is a quantity and stays as it is. */
bool lss_labels_apply(lss_labels *labels, const char *set, lss_builder *builder);

#endif
