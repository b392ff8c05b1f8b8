#include "terms/smooth/space.h"

static lss_sparse identity(size_t size, lss_arena *arena)
{
    lss_sparse matrix = {0};
    for (size_t j = 0; j < size; j++)
        lss_sparse_add(&matrix, arena, j, j, 1);
    return matrix;
}

/* D'D, where row r of D has the signed binomial coefficients from column r on, modulo `size`. */
static lss_sparse squared_differences(size_t size, size_t order, size_t n_rows, lss_arena *arena)
{
    double stencil[LSS_MAX_ORDER + 1] = {1};
    for (size_t j = 1; j <= order; j++)
        stencil[j] = -stencil[j - 1] * (double)(order + 1 - j) / (double)j;

    lss_sparse matrix = {0};
    for (size_t j = 0; j < size; j++) {
        double band[2 * LSS_MAX_ORDER + 1] = {0}; /* Columns j - order to j + order. */
        for (size_t a = 0; a <= order; a++)
            for (size_t b = 0; b <= order && (j + size - a) % size < n_rows; b++)
                band[order + b - a] += stencil[a] * stencil[b];
        for (size_t b = 0; b <= 2 * order; b++)
            lss_sparse_add(&matrix, arena, j, (j + size + b - order) % size, band[b]);
    }
    return matrix;
}

lss_space lss_space_of_splines(const lss_axis *axis, size_t order, lss_arena *arena)
{
    const size_t k = axis->cyclic ? axis->size - 3 : axis->size;
    lss_space space = {.n_basis = axis->size,
                       .n_coefficients = k,
                       .n_penalties = 1,
                       .n_unpenalised = axis->cyclic ? 1 : order,
                       .norm = identity(k, arena)};
    for (size_t j = 0; j < axis->size; j++)
        lss_sparse_add(&space.map, arena, j, j < k ? j : j - k, 1);
    space.penalties[0].matrix = squared_differences(k, order, axis->cyclic ? k : k - order, arena);
    space.penalties[0].rank = k - space.n_unpenalised;
    return space;
}

lss_space lss_space_of_lines(size_t dimension, lss_arena *arena)
{
    lss_space space = {.n_basis = 4,
                       .n_coefficients = dimension,
                       .n_penalties = 1,
                       .n_unpenalised = dimension,
                       .norm = identity(dimension, arena)};
    /* The coefficients are the values at the two ends, and B-spline j peaks at j - 1. */
    for (size_t j = 0; j < 4; j++) {
        const double t = dimension == 1 ? 0 : (double)j - 1;
        lss_sparse_add(&space.map, arena, j, 0, 1 - t);
        lss_sparse_add(&space.map, arena, j, 1, t);
    }
    return space;
}

/* The Kronecker product, where b has this many rows and columns. */
static lss_sparse kronecker(const lss_sparse *a, const lss_sparse *b, size_t n_rows,
                            size_t n_columns, lss_arena *arena)
{
    lss_entry *entries = LSS_NEW(arena, lss_entry, a->count * b->count);
    lss_sparse product = {.entries = entries};
    for (size_t i = 0; entries && i < a->count; i++)
        for (size_t j = 0; j < b->count; j++) {
            const lss_entry outer = a->entries[i], inner = b->entries[j];
            entries[product.count++] = (lss_entry){
                (uint32_t)(outer.row * n_rows + inner.row),
                (uint32_t)(outer.column * n_columns + inner.column), outer.value * inner.value};
        }
    return product;
}

/* The penalty along one margin. */
static lss_quadratic product_penalty(size_t n_margins, const lss_space *margins, size_t along,
                                     lss_arena *arena)
{
    lss_quadratic penalty = {.matrix = identity(1, arena), .rank = 1};
    for (size_t m = 0; m < n_margins; m++) {
        const size_t k = margins[m].n_coefficients;
        const lss_quadratic *own = &margins[m].penalties[0];
        penalty.matrix =
            kronecker(&penalty.matrix, m == along ? &own->matrix : &margins[m].norm, k, k, arena);
        penalty.rank *= m == along ? own->rank : k;
    }
    return penalty;
}

lss_space lss_space_product(size_t n_margins, const lss_space *margins, lss_arena *arena)
{
    lss_space space = {.n_basis = 1,
                       .n_coefficients = 1,
                       .map = identity(1, arena),
                       .n_penalties = n_margins,
                       .n_unpenalised = 1};
    for (size_t m = 0; m < n_margins; m++) {
        const lss_space *margin = &margins[m];
        space.map =
            kronecker(&space.map, &margin->map, margin->n_basis, margin->n_coefficients, arena);
        space.n_basis *= margin->n_basis;
        space.n_coefficients *= margin->n_coefficients;
        space.n_unpenalised *= margin->n_unpenalised;
        space.penalties[m] = product_penalty(n_margins, margins, m, arena);
    }
    return space;
}

static lss_sparse without_pinned(const lss_sparse *matrix, size_t pinned, lss_arena *arena)
{
    lss_sparse rest = {0};
    for (size_t e = 0; e < matrix->count; e++) {
        const lss_entry entry = matrix->entries[e];
        if (entry.row != pinned && entry.column != pinned)
            lss_sparse_add(&rest, arena, lss_space_renumber(pinned, entry.row),
                           lss_space_renumber(pinned, entry.column), entry.value);
    }
    return rest;
}

/* (Z - 1 mu') P, where mu = Z'm has the mean of each coefficient's function. */
static lss_sparse centred_map(const lss_space *space, const double *mu, size_t pinned,
                              lss_arena *arena)
{
    const size_t n_columns = space->n_coefficients - 1;
    lss_entry *entries = LSS_NEW(arena, lss_entry, space->n_basis * n_columns);
    if (!entries)
        return (lss_sparse){0};
    for (uint32_t r = 0; r < space->n_basis; r++)
        for (uint32_t c = 0; c < n_columns; c++)
            entries[r * n_columns + c] = (lss_entry){r, c, -mu[c + (c >= pinned)]};
    for (size_t e = 0; e < space->map.count; e++) {
        const lss_entry entry = space->map.entries[e];
        if (entry.column != pinned)
            entries[entry.row * n_columns + lss_space_renumber(pinned, entry.column)].value +=
                entry.value;
    }
    return (lss_sparse){space->n_basis * n_columns, entries};
}

/* P'(I - 1 mu')'(I - 1 mu') P. */
static lss_sparse centred_norm(size_t k, const double *mu, size_t pinned, lss_arena *arena)
{
    lss_sparse norm = {0};
    for (size_t i = 0; i < k; i++)
        for (size_t j = 0; j < k; j++)
            if (i != pinned && j != pinned)
                lss_sparse_add(&norm, arena, lss_space_renumber(pinned, i),
                               lss_space_renumber(pinned, j),
                               (i == j) - (mu[i] + mu[j]) + (double)k * (mu[i] * mu[j]));
    return norm;
}

lss_space lss_space_centred(const lss_space *space, const double *means, lss_arena *arena)
{
    lss_space centred = *space;
    double *mu = LSS_NEW(arena, double, space->n_coefficients);
    if (!mu)
        return centred;
    lss_sparse_multiply_transposed(&space->map, 1, means, mu);
    /* Pinning the coefficient with the most data leaves the best conditioned problem. */
    centred.pinned = 0;
    for (size_t j = 1; j < space->n_coefficients; j++)
        if (mu[j] > mu[centred.pinned])
            centred.pinned = j;

    centred.n_coefficients--;
    centred.n_unpenalised--;
    centred.map = centred_map(space, mu, centred.pinned, arena);
    for (size_t p = 0; p < space->n_penalties; p++)
        centred.penalties[p].matrix =
            without_pinned(&space->penalties[p].matrix, centred.pinned, arena);
    if (space->norm.count > 0)
        centred.norm = centred_norm(space->n_coefficients, mu, centred.pinned, arena);
    return centred;
}
