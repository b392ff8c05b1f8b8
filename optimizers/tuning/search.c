/* The default search scans the diagonal, then each knob's whole range with the others at their best
 * until none moves, and then ever finer stretches around the best point. An information criterion
 * jumps wherever a coefficient enters, so no method for smooth functions would do. */
#include "optimizers/tuning/search.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { STEPS_ALONE = 99, STEPS_TOGETHER = 40, MOST_ROUNDS = 6, FINER = 4, REFINEMENTS = 2 };
enum { PATIENCE = 2 }; /* Hopeless points in a row. */

/* No search goes above this position. */
static const double HIGHEST = -1;

/* All knobs at once. */
#define DIAGONAL SIZE_MAX

typedef struct {
    double *position;
    lss_verdict verdict;
} visited_point;

typedef struct {
    const lss_search *search;
    lss_arena arena;
    double *position, *best, *tops;
    double best_criterion;
    size_t n_improvements, n_visited;
    visited_point *visited;
    int n_hopeless;
    lss_status status;
    lss_error *err;
} walk;

static double total(const walk *w, const double *position)
{
    double sum = 0;
    for (size_t i = 0; i < w->search->n_knobs; i++)
        sum += position[i];
    return sum;
}

static bool recall(const walk *w, lss_verdict *verdict)
{
    for (const visited_point *p = w->visited; p && p < w->visited + w->n_visited; p++) {
        size_t i = 0;
        while (i < w->search->n_knobs && fabs(p->position[i] - w->position[i]) < 1e-9)
            i++;
        if (i == w->search->n_knobs) {
            *verdict = p->verdict;
            return true;
        }
    }
    return false;
}

static void remember(walk *w, lss_verdict verdict)
{
    const visited_point last = {LSS_COPY(&w->arena, double, w->position, w->search->n_knobs),
                                verdict};
    visited_point *visited = lss_arena_extend(&w->arena, w->visited, w->n_visited, sizeof last);
    w->status = lss_arena_status(&w->arena, w->err);
    if (visited && last.position) {
        w->visited = visited;
        visited[w->n_visited++] = last;
    }
}

bool lss_search_prefers(double criterion, double best, bool has_larger_lambdas)
{
    const bool tied =
        isfinite(criterion) && fabs(criterion - best) <= 1e-6 + 1e-12 * fabs(criterion);
    return tied ? has_larger_lambdas : criterion < best;
}

static bool goes_on(const walk *w)
{
    return w->status == LSS_OK && w->n_hopeless < PATIENCE;
}

static void visit(walk *w)
{
    const lss_search *search = w->search;
    lss_verdict verdict = {INFINITY, false};
    if (w->status != LSS_OK)
        return;
    if (!recall(w, &verdict)) {
        w->status = search->judge(search->user, w->position, &verdict, w->err);
        if (w->status == LSS_OK && search->grid == 0)
            remember(w, verdict);
    }
    w->n_hopeless = verdict.hopeless ? w->n_hopeless + 1 : 0;
    if (w->n_improvements == 0 || lss_search_prefers(verdict.criterion, w->best_criterion,
                                                     total(w, w->position) < total(w, w->best))) {
        memcpy(w->best, w->position, search->n_knobs * sizeof *w->best);
        w->best_criterion = verdict.criterion;
        w->n_improvements++;
    }
}

/* Visits first, first + step, ... up to `last` on one knob, with the others at their best. */
static void scan(walk *w, size_t knob, double first, double last, double step)
{
    const double top = knob == DIAGONAL ? 0 : w->tops[knob];
    memcpy(w->position, w->best, w->search->n_knobs * sizeof *w->best);
    w->n_hopeless = 0;
    for (int s = 0; first + s * step < last + step / 2 && goes_on(w); s++) {
        const double x = first + s * step;
        for (size_t i = 0; i < w->search->n_knobs; i++)
            w->position[i] = knob == DIAGONAL || knob == i ? x : w->position[i];
        if (x > top - step / 2 && x < w->search->deepest + step / 2)
            visit(w);
    }
}

/* Scans a knob's range, and goes on beyond it for as long as the best point lies near the end. */
static void scan_range(walk *w, size_t knob, double step)
{
    const lss_search *search = w->search;
    double end = 1, top = 0;
    if (search->n_knobs > 1 && w->status == LSS_OK)
        w->status = search->top(search->user, w->best, knob, &top, w->err);
    w->tops[knob] = step * floor(fmin(fmax(top, HIGHEST), 1) / step + 1e-3);
    scan(w, knob, w->tops[knob], end, step);
    while (w->best[knob] > end - 4 * step && end < search->deepest && goes_on(w)) {
        scan(w, knob, end, end + 10 * step, step);
        end += 10 * step;
    }
}

/* Each knob in turn, until none of them has moved since its own last scan. */
static void scan_in_turn(walk *w, int level, double step)
{
    const size_t n = w->search->n_knobs;
    size_t n_settled = 0;
    for (size_t turn = 0; turn < MOST_ROUNDS * n && n_settled < n; turn++) {
        const size_t knob = turn % n, before = w->n_improvements;
        const double centre = w->best[knob], reach = (level == 1 ? 2 : 1) * FINER * step;
        if (level == 0)
            scan_range(w, knob, step);
        else
            scan(w, knob, centre - reach, centre + reach, step);
        n_settled = w->n_improvements == before ? n_settled + 1 : 1;
    }
}

static void find_start(walk *w, double step)
{
    const lss_search *search = w->search;
    for (size_t i = 0; i < search->n_knobs; i++)
        w->position[i] = search->start ? search->start[i] : search->in_order && i > 0 ? HIGHEST : 0;
    visit(w);
    if (search->n_knobs > 1 && !search->in_order)
        scan(w, DIAGONAL, 0, 1, 2 * step);
}

static void refine(walk *w, double step)
{
    const int refinements = !w->search->smooth ? REFINEMENTS : w->search->n_knobs > 1;
    for (int level = 1; level <= refinements; level++)
        scan_in_turn(w, level, step /= FINER);
}

/* A refined point lies where a coefficient is just about to enter, so that any move of another knob
 * may let it in. And the coarse scans may have stepped over a narrow dip. So the search starts once
 * more, from a little further up and with half the step. */
static void start_again(walk *w, double step)
{
    const size_t n = w->search->n_knobs;
    const double *first = LSS_COPY(&w->arena, double, w->best, n);
    if (!first) {
        w->status = LSS_OUT_OF_MEMORY(w->err);
        return;
    }
    for (size_t i = 0; i < n; i++)
        w->position[i] = fmax(first[i] - step, fmin(first[i], w->tops[i]));
    w->n_improvements = 0;
    visit(w);
    scan_in_turn(w, 0, step / 2);
    refine(w, step);
    memcpy(w->position, first, n * sizeof *first);
    visit(w);
}

static void search_by_lines(walk *w)
{
    const bool alone = w->search->n_knobs == 1;
    const double step = 1.0 / (alone ? STEPS_ALONE : STEPS_TOGETHER);
    find_start(w, step);
    scan_in_turn(w, 0, step);
    refine(w, step);
    if (!alone && !w->search->smooth)
        start_again(w, step);
}

static void search_by_knots(walk *w)
{
    double *position = w->position;
    for (visit(w); *position < 1 && goes_on(w); visit(w)) {
        w->status = w->search->next_knot(w->search->user, position, w->err);
        if (isnan(*position)) {
            search_by_lines(w);
            return;
        }
        *position = fmin(*position, 1);
    }
}

double lss_search_grid_size(const lss_search *search)
{
    return round(pow((double)search->grid, (double)search->n_knobs));
}

size_t lss_search_grid_value(const lss_search *search, size_t moves)
{
    const size_t size = search->grid;
    return (moves / size) % 2 && !search->one_way ? size - 1 - moves % size : moves % size;
}

/* Counts through the grid so that only one knob moves, by one value, from point to point. */
void lss_search_grid_point(const lss_search *search, size_t point, double *position)
{
    for (size_t i = 0, rest = point; i < search->n_knobs; i++, rest /= search->grid)
        position[i] = (double)lss_search_grid_value(search, rest) / (double)(search->grid - 1);
}

static void search_grid(walk *w)
{
    const size_t n = w->search->n_knobs, n_points = (size_t)lss_search_grid_size(w->search);
    for (size_t point = 0; point < n_points && (n == 1 ? goes_on(w) : w->status == LSS_OK);
         point++) {
        lss_search_grid_point(w->search, point, w->position);
        visit(w);
    }
}

lss_status lss_search_run(const lss_search *search, double *best, lss_error *err)
{
    walk w = {.search = search, .best_criterion = INFINITY, .err = err};
    w.position = LSS_NEW(&w.arena, double, search->n_knobs);
    w.best = LSS_NEW(&w.arena, double, search->n_knobs);
    w.tops = LSS_NEW(&w.arena, double, search->n_knobs);
    w.status = lss_arena_status(&w.arena, err);
    if (w.status == LSS_OK && search->grid > 0)
        search_grid(&w);
    else if (w.status == LSS_OK)
        (search->next_knot && search->n_knobs == 1 ? search_by_knots : search_by_lines)(&w);
    if (w.status == LSS_OK)
        memcpy(best, w.best, search->n_knobs * sizeof *best);
    lss_arena_free(&w.arena);
    return w.status;
}
