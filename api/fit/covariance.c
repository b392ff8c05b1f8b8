/* From the inverse information in the coefficients to the covariance of the amplitudes. */
#include "api/fit/curvature.h"

#include "core/rowpass/kernels.h"

#include <math.h>
#include <string.h>

/* Beyond this many covariances between sparse and dense amplitudes, only those with the intercepts
 * are kept, which matter most: the model file would be too large. */
static const double MOST_CROSS_ENTRIES = 1e6;

/* The share of the squared gap that is added to the variance. All of it would be right for a second
 * moment, but an interval needs less, and REML's bands already cover about 96% on average. This
 * share was set on the simulation in benchmarks/intervals.py. */
static const double GAP_SHARE = 0.4;

#define NONE SIZE_MAX

typedef struct {
    lss_arena arena;
    const lss_system *system;
    const lss_design *design;
    lss_covariance *out;
    size_t *position; /* Of each amplitude: among out->columns, or its sparse place; or NONE. */
    lss_sparse map;   /* Z of the dense terms: position x place. */
} conversion;

static bool is_free(const conversion *c, const lss_term *term, lss_entry entry)
{
    const size_t place = c->system->hessian.place[term->first_coefficient + entry.column];
    return c->system->structure.cluster[place] != LSS_ZERO;
}

static void number_amplitudes(conversion *c)
{
    const lss_hessian *h = &c->system->hessian;
    for (size_t j = 0; j < c->design->n_basis; j++)
        c->position[j] = NONE;
    for (size_t t = 0; t < c->design->n_terms; t++) {
        const lss_term *term = &c->design->terms[t];
        size_t *position = c->position + term->first_basis;
        for (size_t e = 0; e < term->map.count; e++) {
            const lss_entry entry = term->map.entries[e];
            if (term->is_sparse || is_free(c, term, entry))
                position[entry.row] = h->place[term->first_coefficient + entry.column] -
                                      (term->is_sparse ? h->n_dense : 0);
        }
        if (term->is_sparse)
            continue;
        for (size_t j = 0; j < term->n_basis; j++)
            if (position[j] != NONE || term->centre) {
                position[j] = c->out->count;
                c->out->columns[c->out->count++] = term->first_basis + j;
            }
        for (size_t e = 0; e < term->map.count; e++)
            if (is_free(c, term, term->map.entries[e]))
                lss_sparse_add(&c->map, &c->arena, position[term->map.entries[e].row],
                               h->place[term->first_coefficient + term->map.entries[e].column],
                               term->map.entries[e].value);
    }
}

static void fill_dense(conversion *c, double scale)
{
    const size_t n = c->system->hessian.n_dense, count = c->out->count;
    double *half = LSS_NEW(&c->arena, double, (count * n));
    for (size_t e = 0; e < c->map.count && half; e++)
        lss_add_scaled(n, c->map.entries[e].value,
                       c->system->inverse + c->map.entries[e].column * n,
                       half + c->map.entries[e].row * n);
    for (size_t i = 0; i < count && half; i++) {
        lss_sparse_multiply(&c->map, scale, half + i * n, c->out->matrix + i * count);
        for (size_t j = 0; j < i; j++)
            c->out->matrix[j * count + i] = c->out->matrix[i * count + j];
    }
}

static bool is_intercept(const lss_design *design, size_t amplitude)
{
    for (size_t k = 0; k < design->n_parameters; k++)
        if (design->predictors[k].has_intercept && design->predictors[k].basis.first == amplitude)
            return true;
    return false;
}

/* Lists an entry even if it is 0 now, because centring may change it. */
static void list(conversion *c, lss_arena *arena, size_t row, size_t column, double value)
{
    lss_sparse_add(&c->out->rest, arena, row, column, 1);
    if (!arena->failed)
        c->out->rest.entries[c->out->rest.count - 1].value = value;
}

/* Each sparse amplitude's variance, and its covariances with the dense ones. */
static void fill_sparse_rows(conversion *c, double scale, size_t *amplitude_of, lss_arena *arena)
{
    const lss_hessian *h = &c->system->hessian;
    const size_t count = c->out->count;
    const bool all = (double)h->n_sparse * (double)count <= MOST_CROSS_ENTRIES;
    double *row = LSS_NEW(&c->arena, double, h->n_dense),
           *cross = LSS_NEW(&c->arena, double, count);
    for (size_t t = 0; t < c->design->n_terms && !c->arena.failed; t++) {
        const lss_term *term = &c->design->terms[t];
        for (size_t j = term->first_basis; j < term->first_basis + term->n_basis && term->is_sparse;
             j++) {
            const size_t s = c->position[j];
            double variance = 0;
            memset(cross, 0, count * sizeof *cross);
            if (s != NONE) {
                amplitude_of[s] = j;
                lss_system_sparse_row(c->system, s, row);
                lss_sparse_multiply(&c->map, scale, row, cross);
                variance = scale * lss_system_sparse_entry(c->system, s, row, s);
            }
            list(c, arena, j, j, variance);
            for (size_t i = 0; i < count; i++)
                if (all || is_intercept(c->design, c->out->columns[i]))
                    list(c, arena, j, c->out->columns[i], cross[i]);
        }
    }
}

/* The covariances of sparse amplitudes that meet in a row, such as a subject's level and slope. */
static void fill_cells(conversion *c, double scale, const size_t *amplitude_of, lss_arena *arena)
{
    const lss_hessian *h = &c->system->hessian;
    double *row = LSS_NEW(&c->arena, double, h->n_dense);
    for (size_t e = 0; e < h->sparse.count && row; e++) {
        const lss_entry cell = h->sparse.entries[e];
        if (cell.row == cell.column)
            continue;
        lss_system_sparse_row(c->system, cell.row, row);
        list(c, arena, amplitude_of[cell.row], amplitude_of[cell.column],
             scale * lss_system_sparse_entry(c->system, cell.row, row, cell.column));
    }
}

/* Adds u v' + v u'. */
static void add_outer_products(conversion *c, const double *u, const double *v)
{
    const size_t count = c->out->count, *columns = c->out->columns;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            c->out->matrix[i * count + j] +=
                u[columns[i]] * v[columns[j]] + v[columns[i]] * u[columns[j]];
    for (size_t e = 0; e < c->out->rest.count; e++) {
        lss_entry *entry = &c->out->rest.entries[e];
        entry->value += u[entry->row] * v[entry->column] + v[entry->row] * u[entry->column];
    }
}

/* Centring makes a + u (m'a), where u is -1 on the term and 1 on its intercept. With v the
 * covariance of a and m'a, the covariance gains u v' + v u' + u u' var(m'a). */
static void centre_term(conversion *c, const lss_term *term, double scale)
{
    const lss_design *design = c->design;
    double *u = LSS_NEW(&c->arena, double, design->n_basis);
    double *v = LSS_NEW(&c->arena, double, design->n_basis);
    double *x = LSS_NEW(&c->arena, double, design->n_coefficients);
    if (c->arena.failed)
        return;
    lss_sparse_multiply_transposed(&term->map, scale, term->centre, x + term->first_coefficient);
    lss_system_solve(c->system, x, x);
    for (const lss_term *other = design->terms; other < design->terms + design->n_terms; other++) {
        double *part = v + other->first_basis;
        lss_sparse_multiply(&other->map, 1, x + other->first_coefficient, part);
        const double level =
            other < term && other->centre ? lss_dot(other->n_basis, other->centre, part) : 0;
        for (size_t j = 0; j < other->n_basis; j++)
            part[j] -= level;
        v[design->predictors[other->parameter].basis.first] += level;
    }
    for (size_t j = 0; j < term->n_basis; j++)
        u[term->first_basis + j] = -1;
    u[design->predictors[term->parameter].basis.first] = 1;
    lss_add_scaled(design->n_basis, lss_dot(term->n_basis, term->centre, v + term->first_basis) / 2,
                   u, v);
    add_outer_products(c, u, v);
}

static void add_gap(conversion *c, const double *mode, const double *estimates)
{
    double *gap = LSS_NEW(&c->arena, double, c->design->n_basis);
    if (!gap)
        return;
    lss_amplitudes_of(c->design, mode, gap);
    lss_amplitudes_centre(c->design, gap);
    for (size_t j = 0; j < c->design->n_basis; j++)
        gap[j] = (gap[j] - estimates[j]) * sqrt(GAP_SHARE / 2);
    add_outer_products(c, gap, gap);
}

lss_status lss_covariance_fill(const lss_curvature *curvature, double scale, lss_result *result,
                               lss_error *err)
{
    const lss_design *design = curvature->problem->design;
    conversion c = {.system = &curvature->system, .design = design, .out = &result->covariance};
    size_t *amplitude_of = LSS_NEW(&c.arena, size_t, c.system->hessian.n_sparse);
    c.position = LSS_NEW(&c.arena, size_t, design->n_basis);
    c.out->columns = LSS_NEW(&result->arena, size_t, c.system->gram.n_dense);
    if (!c.arena.failed && !result->arena.failed) {
        number_amplitudes(&c);
        c.out->matrix = LSS_NEW(&result->arena, double, (c.out->count * c.out->count));
    }
    if (!c.arena.failed && !result->arena.failed) {
        fill_dense(&c, scale);
        fill_sparse_rows(&c, scale, amplitude_of, &result->arena);
        fill_cells(&c, scale, amplitude_of, &result->arena);
        for (size_t t = 0; t < design->n_terms; t++)
            if (design->terms[t].centre)
                centre_term(&c, &design->terms[t], scale);
        if (curvature->beta != curvature->fit->beta)
            add_gap(&c, curvature->beta, result->amplitudes);
    }
    c.out->known = !c.arena.failed && !result->arena.failed;
    lss_arena_free(&c.arena);
    return c.out->known ? LSS_OK : LSS_OUT_OF_MEMORY(err);
}
