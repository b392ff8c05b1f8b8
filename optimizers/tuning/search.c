/* The default search scans the diagonal, then each knob's whole range with the others at their best
 * until none moves, and then ever finer stretches around the best point. An information criterion
 * jumps wherever a coefficient enters, so no method for smooth functions would do. */
#include "optimizers/tuning/search.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { STEPS_ALONE = 99, STEPS_TOGETHER = 40, MOST_ROUNDS = 6, FINER = 4, REFINEMENTS = 2 };

/* All knobs at once. */
#define DIAGONAL SIZE_MAX

typedef struct {
    const lss_search *search;
    lss_arena arena;
    double *position, *best;
    double best_criterion;
    size_t n_improvements, n_visited;
    double *visited; /* Each point's position, then whether it was too far. */
    bool too_far;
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

static bool recall(walk *w)
{
    const size_t n = w->search->n_knobs;
    for (size_t v = 0; v < w->n_visited; v++) {
        const double *point = w->visited + v * (n + 1);
        size_t i = 0;
        while (i < n && fabs(point[i] - w->position[i]) < 1e-9)
            i++;
        if (i == n) {
            w->too_far = point[n] != 0;
            return true;
        }
    }
    return false;
}

static void remember(walk *w)
{
    const size_t n = w->search->n_knobs;
    double *visited =
        lss_arena_extend(&w->arena, w->visited, w->n_visited, (n + 1) * sizeof(double));
    w->status = lss_arena_status(&w->arena, w->err);
    if (!visited)
        return;
    w->visited = visited;
    memcpy(visited + w->n_visited * (n + 1), w->position, n * sizeof *visited);
    visited[w->n_visited++ * (n + 1) + n] = w->too_far;
}

static void visit(walk *w)
{
    const lss_search *search = w->search;
    lss_verdict verdict = {INFINITY, false};
    if (w->status != LSS_OK || (search->grid == 0 && recall(w)))
        return;
    w->status = search->judge(search->user, w->position, &verdict, w->err);
    w->too_far = verdict.too_far;
    if (w->status == LSS_OK && search->grid == 0)
        remember(w);

    const double excess = verdict.criterion - w->best_criterion;
    const bool tied = fabs(excess) <= 1e-6 + 1e-12 * fabs(verdict.criterion);
    if (w->status == LSS_OK && (w->n_improvements == 0 ||
                                (tied ? total(w, w->position) < total(w, w->best) : excess < 0))) {
        memcpy(w->best, w->position, search->n_knobs * sizeof *w->best);
        w->best_criterion = verdict.criterion;
        w->n_improvements++;
        search->keep(search->user);
    }
}

/* Visits first, first + step, ... up to `last` on one knob, with the others at their best. */
static void scan(walk *w, size_t knob, double first, double last, double step)
{
    memcpy(w->position, w->best, w->search->n_knobs * sizeof *w->best);
    w->too_far = false;
    for (int s = 0; first + s * step < last + step / 2 && w->status == LSS_OK && !w->too_far; s++) {
        const double x = first + s * step;
        for (size_t i = 0; i < w->search->n_knobs; i++)
            w->position[i] = knob == DIAGONAL || knob == i ? fmax(x, 0) : w->position[i];
        if (x > -step / 2 && x < w->search->deepest + step / 2)
            visit(w);
    }
}

/* Scans a knob's range, and goes on beyond it for as long as the best point lies near the end. */
static void scan_range(walk *w, size_t knob, double step)
{
    double end = 1;
    scan(w, knob, 0, end, step);
    while (w->best[knob] > end - 4 * step && end < w->search->deepest && !w->too_far &&
           w->status == LSS_OK) {
        scan(w, knob, end, end + 10 * step, step);
        end += 10 * step;
    }
}

static void search_by_lines(walk *w)
{
    const size_t n = w->search->n_knobs;
    double step = 1.0 / (n == 1 ? STEPS_ALONE : STEPS_TOGETHER);
    if (n > 1)
        scan(w, DIAGONAL, 0, 1, 2 * step);
    for (int level = 0; level <= REFINEMENTS; level++) {
        size_t before = SIZE_MAX;
        for (int round = 0; round < MOST_ROUNDS && before != w->n_improvements; round++) {
            before = w->n_improvements;
            for (size_t knob = 0; knob < n; knob++) {
                const double centre = w->best[knob], reach = (level == 1 ? 2 : 1) * FINER * step;
                if (level == 0)
                    scan_range(w, knob, step);
                else
                    scan(w, knob, centre - reach, centre + reach, step);
            }
        }
        step /= FINER;
    }
}

static void search_by_knots(walk *w)
{
    double *position = w->position;
    for (visit(w); *position < 1 && !w->too_far && w->status == LSS_OK; visit(w)) {
        w->status = w->search->next_knot(w->search->user, position, w->err);
        if (isnan(*position)) {
            search_by_lines(w);
            return;
        }
        *position = fmin(*position, 1);
    }
}

/* Counts through the grid so that only one knob moves, by one value, from point to point. */
static void search_grid(walk *w)
{
    const size_t n = w->search->n_knobs, size = w->search->grid;
    const size_t n_points = (size_t)round(pow((double)size, (double)n));
    for (size_t point = 0; point < n_points && w->status == LSS_OK; point++) {
        for (size_t i = 0, rest = point; i < n; i++, rest /= size) {
            const size_t index = (rest / size) % 2 ? size - 1 - rest % size : rest % size;
            w->position[i] = size > 1 ? (double)index / (double)(size - 1) : 0;
        }
        visit(w);
        if (n == 1 && w->too_far)
            break;
    }
}

lss_status lss_search_run(const lss_search *search, lss_error *err)
{
    walk w = {.search = search, .best_criterion = INFINITY, .err = err};
    w.position = LSS_NEW(&w.arena, double, search->n_knobs);
    w.best = LSS_NEW(&w.arena, double, search->n_knobs);
    w.status = lss_arena_status(&w.arena, err);
    if (w.status == LSS_OK && search->grid > 0)
        search_grid(&w);
    else if (w.status == LSS_OK)
        (search->next_knot && search->n_knobs == 1 ? search_by_knots : search_by_lines)(&w);
    lss_arena_free(&w.arena);
    return w.status;
}
