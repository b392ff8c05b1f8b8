/* Products with stored columns. Dense columns go four at a time, to spare the memory bus. */
#include "optimizers/columnwise/columns.h"

#include "core/numeric/kernel.h"
#include "core/rowpass/kernels.h"

#include <omp.h>
#include <string.h>

enum {
    BUNDLE = 4,
    PANEL = 48,        /* Weighted columns that stay in the cache together, */
    PANEL_ROWS = 1024, /* on this many rows. */
    SPAN = 144,        /* The columns that one task crosses with a panel. */
    PARALLEL_WORK = 1 << 16
};

/* The entries of a sparse column that lie in these rows. */
static lss_range entries_in(const lss_stored_column *column, lss_range rows)
{
    const size_t bounds[2] = {rows.first, rows.end};
    size_t found[2];
    for (size_t side = 0; side < 2; side++) {
        size_t low = 0, high = column->count;
        while (low < high) {
            const size_t middle = low + (high - low) / 2;
            if (column->rows[middle] < bounds[side])
                low = middle + 1;
            else
                high = middle;
        }
        found[side] = low;
    }
    return (lss_range){found[0], found[1]};
}

void lss_matrix_read(const lss_matrix *matrix, size_t j, lss_range rows, double *out)
{
    const lss_stored_column *column = &matrix->columns[j];
    const size_t bytes = (rows.end - rows.first) * sizeof *out;
    if (!column->rows) {
        memcpy(out, column->values + rows.first, bytes);
        return;
    }
    const lss_range entries = entries_in(column, rows);
    memset(out, 0, bytes);
    for (size_t e = entries.first; e < entries.end; e++)
        out[column->rows[e] - rows.first] += column->values[e];
}

static double sparse_dot(const lss_stored_column *column, lss_range entries, const double *v,
                         size_t first_row)
{
    double even = 0, odd = 0;
    size_t e = entries.first;
    for (; e + 1 < entries.end; e += 2) {
        even += column->values[e] * v[column->rows[e] - first_row];
        odd += column->values[e + 1] * v[column->rows[e + 1] - first_row];
    }
    if (e < entries.end)
        even += column->values[e] * v[column->rows[e] - first_row];
    return even + odd;
}

/* Dense columns of one parameter, each with a number of the caller's. */
typedef struct bundle {
    size_t count, parameter;
    const double *x[BUNDLE];
    size_t index[BUNDLE];
} bundle;

/* Adds a column, and fills the free places with copies so that the kernels need no other case. */
static void bundle_add(bundle *b, const lss_stored_column *column, size_t first_row, size_t index)
{
    for (size_t k = b->count; k < BUNDLE; k++)
        b->x[k] = column->values + first_row;
    b->parameter = column->parameter;
    b->index[b->count++] = index;
}

static bool bundle_is_closed(const bundle *b, const lss_stored_column *next)
{
    return b->count == BUNDLE || (b->count > 0 && b->parameter != next->parameter);
}

LSS_KERNEL static void add_bundle(bundle *b, const double *beta, size_t count, double *restrict eta)
{
    double a[BUNDLE] = {0};
    for (size_t k = 0; k < b->count; k++)
        a[k] = beta[b->index[k]];
    const double *x0 = b->x[0], *x1 = b->x[1], *x2 = b->x[2], *x3 = b->x[3];
    for (size_t i = 0; i < count; i++)
        eta[i] += (a[0] * x0[i] + a[1] * x1[i]) + (a[2] * x2[i] + a[3] * x3[i]);
    b->count = 0;
}

void lss_matrix_add_product(const lss_matrix *matrix, lss_selection selection, const double *beta,
                            lss_range rows, double *eta)
{
    const size_t n_rows = matrix->n_rows, count = rows.end - rows.first;
    bundle b = {0};
    for (size_t s = 0; s < selection.count; s++) {
        const size_t j = selection.columns[s];
        const lss_stored_column *column = &matrix->columns[j];
        if (beta[j] == 0)
            continue;
        if (column->rows) {
            const lss_range entries = entries_in(column, rows);
            double *own = eta + column->parameter * n_rows;
            const double a = beta[j];
            for (size_t e = entries.first; e < entries.end; e++)
                own[column->rows[e]] += a * column->values[e];
            continue;
        }
        if (bundle_is_closed(&b, column))
            add_bundle(&b, beta, count, eta + b.parameter * n_rows + rows.first);
        bundle_add(&b, column, rows.first, j);
    }
    if (b.count > 0)
        add_bundle(&b, beta, count, eta + b.parameter * n_rows + rows.first);
}

typedef double lanes __attribute__((vector_size(4 * sizeof(double)), aligned(8), may_alias));

/* sums[k][l] = x_k'v_l, for a bundle and `width` vectors that lie PANEL_ROWS apart. */
static inline __attribute__((always_inline)) void
cross_bundle(const bundle *b, const double *v, size_t width, size_t count, double sums[BUNDLE][3])
{
    lanes partial[BUNDLE][3] = {0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4) {
#pragma GCC unroll 4
        for (size_t k = 0; k < BUNDLE; k++)
#pragma GCC unroll 3
            for (size_t l = 0; l < width; l++)
                partial[k][l] +=
                    *(const lanes *)(b->x[k] + i) * *(const lanes *)(v + l * PANEL_ROWS + i);
    }
#pragma GCC unroll 4
    for (size_t k = 0; k < BUNDLE; k++)
#pragma GCC unroll 3
        for (size_t l = 0; l < width; l++) {
            const lanes p = partial[k][l];
            sums[k][l] = (p[0] + p[1]) + (p[2] + p[3]);
        }
    for (; i < count; i++)
        for (size_t k = 0; k < BUNDLE; k++)
            for (size_t l = 0; l < width; l++)
                sums[k][l] += b->x[k][i] * v[l * PANEL_ROWS + i];
}

LSS_KERNEL static void correlate_bundle(bundle *b, const double *v, size_t count, double *products)
{
    double sums[BUNDLE][3];
    cross_bundle(b, v + b->parameter * count, 1, count, sums);
    for (size_t k = 0; k < b->count; k++)
        products[b->index[k]] = sums[k][0];
    b->count = 0;
}

static void correlate(const lss_matrix *matrix, lss_selection selection, const double *v,
                      double *products)
{
    bundle b = {0};
    for (size_t s = 0; s < selection.count; s++) {
        const size_t j = selection.columns[s];
        const lss_stored_column *column = &matrix->columns[j];
        if (column->rows) {
            products[j] = sparse_dot(column, (lss_range){0, column->count},
                                     v + column->parameter * matrix->n_rows, 0);
            continue;
        }
        if (bundle_is_closed(&b, column))
            correlate_bundle(&b, v, matrix->n_rows, products);
        bundle_add(&b, column, 0, j);
    }
    if (b.count > 0)
        correlate_bundle(&b, v, matrix->n_rows, products);
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

void lss_matrix_correlate(const lss_matrix *matrix, lss_selection selection, const double *v,
                          double *products)
{
    const size_t task = BUNDLE * (1 + PARALLEL_WORK / (BUNDLE * matrix->n_rows));
#pragma omp parallel for schedule(dynamic) num_threads(matrix->threads) if (selection.count > task)
    for (size_t first = 0; first < selection.count; first += task) {
        const lss_selection part = {least(task, selection.count - first),
                                    selection.columns + first};
        correlate(matrix, part, v, products);
    }
}

double lss_matrix_square(const lss_matrix *matrix, size_t j, const double *weights)
{
    const lss_stored_column *column = &matrix->columns[j];
    const double *w = weights + column->parameter * matrix->n_rows;
    double sum = 0;
    for (size_t e = 0; e < column->count; e++)
        sum += w[column->rows ? column->rows[e] : e] * column->values[e] * column->values[e];
    return sum;
}

/* One task of a cross-product: places `left` of the selection against places `right`. */
typedef struct tile {
    lss_range left, right;
    double *panel; /* The right columns, times their weights, on the rows at hand. */
    double *gram;
    size_t stride;
} tile;

static void weigh(const lss_matrix *matrix, size_t j, const double *weights, lss_range rows,
                  double *out)
{
    const lss_stored_column *column = &matrix->columns[j];
    if (column->rows)
        lss_matrix_read(matrix, j, rows, out);
    lss_multiply(rows.end - rows.first, column->rows ? out : column->values + rows.first,
                 weights + column->parameter * matrix->n_rows + rows.first, out);
}

/* What lies below the diagonal is skipped, or else overwritten later. */
LSS_KERNEL static void add_bundle_to_tile(bundle *b, const tile *t, size_t count)
{
    for (size_t right = t->right.first; right < t->right.end; right += 3) {
        if (right + 3 <= b->index[0])
            continue;
        double sums[BUNDLE][3];
        cross_bundle(b, t->panel + (right - t->right.first) * PANEL_ROWS, 3, count, sums);
        for (size_t k = 0; k < b->count; k++)
            for (size_t l = 0; l < 3 && right + l < t->right.end; l++)
                t->gram[b->index[k] + (right + l) * t->stride] += sums[k][l];
    }
    b->count = 0;
}

static void add_rows_to_tile(const lss_matrix *matrix, const size_t *columns, const tile *t,
                             lss_range rows)
{
    bundle b = {0};
    for (size_t left = t->left.first; left < t->left.end; left++) {
        const lss_stored_column *column = &matrix->columns[columns[left]];
        if (column->rows) {
            const lss_range entries = entries_in(column, rows);
            for (size_t right = left > t->right.first ? left : t->right.first; right < t->right.end;
                 right++)
                t->gram[left + right * t->stride] += sparse_dot(
                    column, entries, t->panel + (right - t->right.first) * PANEL_ROWS, rows.first);
            continue;
        }
        if (b.count == BUNDLE)
            add_bundle_to_tile(&b, t, rows.end - rows.first);
        bundle_add(&b, column, rows.first, left);
    }
    if (b.count > 0)
        add_bundle_to_tile(&b, t, rows.end - rows.first);
}

static void fill_tile(const lss_matrix *matrix, const size_t *columns, const double *weights,
                      const tile *t)
{
    for (size_t right = t->right.first; right < t->right.end; right++)
        for (size_t left = t->left.first; left < t->left.end; left++)
            t->gram[left + right * t->stride] = 0;
    for (size_t first = 0; first < matrix->n_rows; first += PANEL_ROWS) {
        const lss_range rows = {first, least(first + PANEL_ROWS, matrix->n_rows)};
        for (size_t right = t->right.first; right < t->right.end; right++)
            weigh(matrix, columns[right], weights, rows,
                  t->panel + (right - t->right.first) * PANEL_ROWS);
        add_rows_to_tile(matrix, columns, t, rows);
    }
}

size_t lss_matrix_cross_scratch(const lss_matrix *matrix)
{
    return (size_t)matrix->threads * PANEL * PANEL_ROWS;
}

void lss_matrix_cross(const lss_matrix *matrix, lss_selection selection, size_t first,
                      const double *weights, double *gram, size_t stride, double *scratch)
{
    const size_t count = selection.count, n_spans = (count + SPAN - 1) / SPAN;
    const size_t n_tiles = n_spans * ((count - first + PANEL - 1) / PANEL);
#pragma omp parallel for schedule(dynamic) num_threads(matrix->threads) if (n_tiles > 1)
    for (size_t i = 0; i < n_tiles; i++) {
        const size_t left = i % n_spans * SPAN, right = first + i / n_spans * PANEL;
        const size_t end = least(right + PANEL, count);
        const tile t = {{left, least(left + SPAN, end)},
                        {right, end},
                        scratch + (size_t)omp_get_thread_num() * PANEL * PANEL_ROWS,
                        gram,
                        stride};
        if (left < end)
            fill_tile(matrix, selection.columns, weights, &t);
    }
    for (size_t right = first; right < count; right++) {
        const size_t parameter = matrix->columns[selection.columns[right]].parameter;
        for (size_t left = 0; left <= right; left++) {
            if (matrix->columns[selection.columns[left]].parameter != parameter)
                gram[left + right * stride] = 0;
            gram[right + left * stride] = gram[left + right * stride];
        }
    }
}
