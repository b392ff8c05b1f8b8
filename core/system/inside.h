/* Shared by the files of lss_system. */
#ifndef LSS_CORE_SYSTEM_INSIDE_H
#define LSS_CORE_SYSTEM_INSIDE_H

#include "core/system/system.h"

/** The first half of a solve: `placed` gets the right side of M, then D^-1 of b's sparse part. */
void lss_system_condense(const lss_system *system, const double *b, double *placed);

/** The second half: completes the sparse part, once the dense part of `placed` is the solution. */
void lss_system_expand(const lss_system *system, double *placed);

/** T'AT for a matrix in the dense places, where column c of T has the signs of cluster c. */
void lss_system_collapse(const lss_system *system, const double *matrix, double *collapsed);

/** Copies the lambdas and weights of one penalty per term into system->penalties. */
void lss_system_apply(lss_system *system, const lss_applied *penalties);

#endif
