/* The conformance suite. A family's log density is taken as its definition, and every other
 * callback is compared with what follows from it numerically, at several parameter values. */
#ifndef LSS_CORE_CONFORMANCE_H
#define LSS_CORE_CONFORMANCE_H

#include <lss/family.h>

enum { LSS_N_CHECKS = 11 };

typedef enum lss_outcome { LSS_PASSED, LSS_FAILED, LSS_SKIPPED } lss_outcome;

typedef struct lss_finding {
    const char *check;
    lss_outcome outcome;
    char detail[400]; /**< What was shown, the first discrepancy, or why nothing was tried. */
} lss_finding;

/** Deterministic. It allocates nothing, and takes well under a second. */
void lss_conformance_check(const lss_family *family, lss_finding findings[LSS_N_CHECKS]);

#endif
