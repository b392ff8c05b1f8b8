/* The response of a family with LSS_HAZARD: subjects who are followed from an entry to an exit,
 * and who may have a marker measured on the way. */
#ifndef LSS_CORE_FOLLOW_UP_H
#define LSS_CORE_FOLLOW_UP_H

#include "core/design/response.h"

/** The parameters whose place the family interface fixes. */
enum { LSS_BASELINE, LSS_RISK, LSS_MARKER_LOCATION };

/** The parts of Surv(entry, exit, status) in the design's response. The entry is optional. */
enum { LSS_EXIT, LSS_STATUS, LSS_ENTRY };

typedef struct lss_follow_up {
    /** These have recipes only with LSS_MARKER. The clock is the time of a measurement. */
    lss_variable marker, id, clock;
    double origin, horizon; /**< The first entry and the last exit in the training rows. */
    size_t n_nodes;         /**< Of the quadrature over a follow-up from the one to the other. */
} lss_follow_up;

/** Sorts the arguments of Surv() into parts, of which the entry may be NULL. */
lss_status lss_follow_up_parts(const lss_expr *left, const lss_family *family,
                               const lss_expr *parts[3], lss_error *err);

/** After the terms and the response. Reads the options "id", "time" and "nodes", which it refuses
 *  for a family that has no use for them. */
lss_status lss_follow_up_declare(lss_design *design, const lss_expr *marker,
                                 const lss_options *options, lss_error *err);

void lss_follow_up_save(const lss_design *design, lss_json_writer *out, cJSON *object);
void lss_follow_up_load(lss_design *design, lss_json_reader *in, const cJSON *object);

static inline bool lss_design_has_marker(const lss_design *design)
{
    return design->distribution.family.flags & LSS_MARKER;
}

/** The column, among the design's inputs, of a variable that is one. */
static inline size_t lss_variable_input(const lss_variable *variable)
{
    return lss_program_input(&variable->recipe->program);
}

/** In a formula, the columns of the exit and of the clock both stand for the running time. */
bool lss_variable_reads_time(const lss_design *design, const lss_variable *variable);
bool lss_term_reads(const lss_design *design, const lss_term *term, size_t input);

#endif
