/* A unit is a run of coefficients that enters or leaves the working set as a whole. */
#ifndef LSS_OPTIMIZERS_UNITS_H
#define LSS_OPTIMIZERS_UNITS_H

#include "core/design/design.h"
#include "core/solver/applied.h"

typedef enum lss_unit_kind {
    LSS_UNIT_FREE,   /**< One coefficient without a lasso-type penalty. */
    LSS_UNIT_SINGLE, /**< One coefficient, penalised against 0. */
    LSS_UNIT_GROUP,
    LSS_UNIT_TERM /**< A whole term whose penalty ties its coefficients to each other. */
} lss_unit_kind;

typedef struct lss_unit {
    lss_unit_kind kind;
    size_t term, first, count;
    size_t item;    /**< Of a single or a group: its number among the contrasts, then groups. */
    double *factor; /**< Of a group: the Cholesky factor of its metric, and room for a vector. */
} lss_unit;

/** In the order of their coefficients. */
typedef struct lss_units {
    size_t count;
    lss_unit *list;
} lss_units;

/** Whether the term's penalty is a sum over singles and groups. */
bool lss_term_is_separable(const lss_term *term);

lss_status lss_units_init(lss_units *units, const lss_design *design, lss_arena *arena,
                          lss_error *err);

/** For a single or a group: lambda times its weight, share and factor. */
double lss_unit_lambda(const lss_unit *unit, const lss_applied *applied);

/** For a unit at 0: the size of its gradient over what its penalty can hold, so that above 1 it
 *  moves. INFINITY for a unit that is always in the working set. */
double lss_unit_pressure(const lss_unit *unit, const lss_applied *applied, const double *gradient);

/** A penalty that is put together from singles and groups of one term. */
typedef struct lss_penalty_part {
    lss_penalty penalty;
    lss_contrast *contrasts;
    lss_group *groups;
    double *factors; /**< For its lss_applied; NULL if the term has none. */
    size_t n_coefficients;
} lss_penalty_part;

/** Makes the penalty of these units, with their coefficients one after another. A failure shows in
 *  the arena. */
void lss_penalty_part_init(lss_penalty_part *part, const lss_applied *applied,
                           const lss_units *units, size_t count, const size_t *chosen,
                           lss_arena *arena);

#endif
