/* Small random problems for the solver, and an independent test of optimality. */
#ifndef LSS_TESTS_SOLVER_PROBLEM_H
#define LSS_TESTS_SOLVER_PROBLEM_H

#include "core/solver/solver.h"

enum { MAX_TERMS = 3, MAX_COUNT = 6, N_FREE = 2, MAX_SIZE = N_FREE + MAX_TERMS * MAX_COUNT };
enum { MAX_ITEMS = MAX_COUNT * (MAX_COUNT + 1) / 2 };

typedef enum term_kind {
    PLAIN,    /* Each coefficient against 0. */
    CHAIN,    /* Neighbours, from a reference. */
    CLIQUE,   /* All pairs, the reference among them. */
    SIGNED,   /* All pairs, some opposed, and a share alpha against 0. */
    GROUPS,   /* One contrast, then groups. */
    MONOTONE, /* Orders, and a few contrasts. */
    N_KINDS
} term_kind;

typedef struct term {
    lss_penalty penalty;
    lss_contrast contrasts[MAX_ITEMS];
    lss_order orders[MAX_COUNT];
    lss_group groups[MAX_COUNT];
    double metrics[MAX_COUNT][MAX_COUNT * MAX_COUNT];
    double factors[MAX_ITEMS];
} term;

/* It points into itself, so it cannot be copied. */
typedef struct problem {
    uint64_t state;
    size_t size, n_terms;
    term terms[MAX_TERMS];
    lss_applied applied[MAX_TERMS];
    double hessian[MAX_SIZE * MAX_SIZE], gradient[MAX_SIZE], origin[MAX_SIZE], beta[MAX_SIZE];
} problem;

double draw_uniform(problem *p);
double draw_normal(problem *p);
size_t draw_below(problem *p, size_t limit);

void problem_start(problem *p, uint64_t seed);
lss_applied *problem_add_term(problem *p, term_kind kind, lss_outer outer);

/* The Hessian is that of `n_rows` correlated rows, with a diagonal near 1, plus `ridge`. */
void problem_draw_model(problem *p, size_t n_rows, double ridge);

/* Terms of every kind with this outer function, and a well-conditioned model. */
void problem_draw(problem *p, uint64_t seed, lss_outer outer);

/* Solves into p->beta with a new solver, which must claim optimality. */
void problem_solve(problem *p);

double problem_objective(const problem *p, const double *beta);

/* The steepest rate at which the objective falls from p->beta, relative to the forces on the term:
 * over every direction in {-1, 0, 1} for contrasts and orders, and by the dual norm for groups. */
double problem_violation(const problem *p);

#endif
