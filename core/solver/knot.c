/* The next knot of a piecewise-linear path. Open contrasts close at known places. On any one cut,
 * the force and the cost of the ties are linear along the segment, so the search goes back to where
 * the most violated cut gives way, until none is violated. */
#include "core/solver/cut.h"
#include "core/solver/outer.h"

#include <string.h>

enum { MAX_CUTS = 200 };

static const double SLACK = 1e-11;

typedef struct search {
    const lss_applied *applied;
    const lss_segment *segment;
    lss_structure structure;
    lss_cut_problem problem;
    lss_network *network;
    lss_edge *edges;
    uint32_t *tied;
    /* The term's own, and then the ground's. */
    double *beta, *motion, *slopes, *force, *slack, *direction, *imbalance;
} search;

static void sort_edges(search *s, lss_knot *knot)
{
    const lss_penalty *penalty = s->applied->penalty;
    for (uint32_t e = 0; e < penalty->n_contrasts + penalty->n_orders; e++) {
        const double t = lss_edge_at(&s->edges[e], s->beta);
        const double closing = -copysign(1, t) * lss_edge_at(&s->edges[e], s->motion);
        if (e < penalty->n_contrasts && lss_contrast_lambda(s->applied, e) == 0)
            continue;
        if (t == 0)
            s->tied[s->problem.n_tied++] = e;
        else if (knot->share * closing > fabs(t))
            *knot = (lss_knot){fabs(t) / closing, true};
    }
}

/* The forces on a free cluster add up to 0, but for the error in the segment, which is removed. */
static void balance(search *s)
{
    const lss_structure *structure = &s->structure;
    for (size_t j = 0; j < s->applied->count; j++) {
        const uint32_t c = structure->cluster[j];
        if (c != LSS_ZERO)
            s->imbalance[c] += structure->sign[j] * s->force[j];
    }
    for (size_t j = 0; j < s->applied->count; j++) {
        const uint32_t c = structure->cluster[j];
        if (c != LSS_ZERO) {
            s->force[j] -= structure->sign[j] * s->imbalance[c];
            s->imbalance[c] = 0;
        }
    }
}

static void move_to(search *s, double share)
{
    const lss_applied *applied = s->applied;
    const double level = s->segment->falling ? 1 - share : 1;
    for (size_t j = 0; j < applied->count; j++) {
        const double start = s->segment->gradient[applied->first + j];
        const double change = share * s->segment->change[applied->first + j];
        s->force[j] = start + change - level * s->slopes[j];
        s->slack[j] = SLACK * (fabs(start) + fabs(change) + fabs(s->slopes[j]));
    }
    balance(s);
    for (size_t e = 0; e < applied->penalty->n_contrasts; e++) {
        const double lambda = lss_contrast_lambda(applied, e);
        s->edges[e].up = s->edges[e].down = lambda == INFINITY ? lambda : level * lambda;
    }
}

/* By how much the force on the cut in `direction` exceeds its cost. */
static double excess_at(search *s, double share)
{
    move_to(s, share);
    double excess = 0;
    for (size_t j = 0; j < s->applied->count; j++)
        excess += s->force[j] * s->direction[j];
    for (size_t i = 0; i < s->problem.n_tied; i++) {
        const lss_edge *edge = &s->edges[s->tied[i]];
        const double t = lss_edge_at(edge, s->direction);
        if (t != 0)
            excess -= t > 0 ? t * edge->up : -t * edge->down;
    }
    return excess;
}

static void find_break(search *s, lss_knot *knot)
{
    for (int n_cuts = 0; n_cuts < MAX_CUTS && knot->share > 0; n_cuts++) {
        move_to(s, knot->share);
        if (!lss_network_cut(s->network, &s->problem, s->direction))
            return;
        const double at_start = fmin(excess_at(s, 0), 0), at_end = excess_at(s, knot->share);
        if (!(at_end > 0))
            return;
        *knot = (lss_knot){knot->share * at_start / (at_start - at_end), false};
    }
}

lss_status lss_applied_find_knot(const lss_applied *applied, const lss_segment *segment,
                                 lss_knot *knot, lss_error *err)
{
    const size_t count = applied->count;
    const size_t n_edges = applied->penalty->n_contrasts + applied->penalty->n_orders;
    lss_arena arena = {0};
    search s = {
        .applied = applied,
        .segment = segment,
        .structure = {0, LSS_NEW(&arena, uint32_t, count), LSS_NEW(&arena, double, count)},
        .network = lss_network_create(count, n_edges, &arena),
        .edges = LSS_NEW(&arena, lss_edge, n_edges),
        .tied = LSS_NEW(&arena, uint32_t, n_edges),
    };
    double **const vectors[] = {&s.beta,  &s.motion,    &s.slopes,   &s.force,
                                &s.slack, &s.direction, &s.imbalance};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
        *vectors[i] = LSS_NEW(&arena, double, count + 1);
    const lss_status status = lss_arena_status(&arena, err);
    if (status == LSS_OK) {
        lss_applied own = *applied;
        own.first = 0;
        memcpy(s.beta, segment->beta + applied->first, count * sizeof *s.beta);
        memcpy(s.motion, segment->motion + applied->first, count * sizeof *s.motion);
        lss_applied_add_slopes(&own, s.beta, s.slopes);
        lss_applied_structure(&own, s.beta, &s.structure);
        lss_edges_lay(applied->penalty, 0, count, s.edges);
        s.problem = (lss_cut_problem){s.edges, 0, s.tied, s.force, s.slack, &s.structure};
        sort_edges(&s, knot);
        find_break(&s, knot);
    }
    lss_arena_free(&arena);
    return status;
}
