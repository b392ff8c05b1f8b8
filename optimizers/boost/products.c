#include "optimizers/boost/products.h"

#include "core/numeric/dense.h"

/* A row's entries come in the order of their columns. */
static void add_row(const lss_band *band, size_t count, const size_t *columns, const double *values,
                    double weight)
{
    for (size_t a = 0; a < count; a++) {
        const double factor = weight * values[a];
        band->sums[columns[a]] += factor;
        for (size_t b = a; b < count && columns[b] - columns[a] < band->width; b++)
            band->values[columns[a] * band->width + columns[b] - columns[a]] += factor * values[b];
    }
}

lss_status lss_band_init(lss_band *band, const lss_track *track, size_t count,
                         const lss_piece *pieces, lss_arena *arena, lss_error *err)
{
    const lss_bases *bases = track->bases;
    const lss_term *term = &bases->problem->design->terms[pieces->term];
    const size_t n_entries = term->shape.n_dense + term->shape.n_singles + 4 * term->shape.n_quads;
    band->width = 1;
    for (size_t i = 0; i < count && n_entries > 1; i++)
        if (pieces[i].basis.end - pieces[i].basis.first > band->width)
            band->width = pieces[i].basis.end - pieces[i].basis.first;
    band->values = LSS_NEW(arena, double, term->n_basis * band->width);
    band->sums = LSS_NEW(arena, double, term->n_basis);
    size_t *columns = LSS_NEW(arena, size_t, n_entries);
    double *values = LSS_NEW(arena, double, n_entries);
    for (size_t i = 0; i < bases->problem->data->frame.n_rows && !arena->failed; i++) {
        if (!(track->weights[i] > 0))
            continue;
        lss_block_row(&bases->blocks[i / LSS_BLOCK], pieces->term, i % LSS_BLOCK, columns, values);
        for (size_t a = 0; a < n_entries; a++)
            columns[a] -= term->first_basis;
        add_row(band, n_entries, columns, values, track->weights[i]);
    }
    return lss_arena_status(arena, err);
}

lss_status lss_band_extract(const lss_band *band, const lss_piece *piece, double *gram,
                            double *sums, lss_error *err)
{
    const size_t first = piece->basis.first, height = piece->basis.end - first, p = piece->count;
    lss_arena scratch = {0};
    double *square = LSS_NEW(&scratch, double, (height * height));
    double *half = LSS_NEW(&scratch, double, (height * p));
    const lss_status status = lss_arena_status(&scratch, err);
    if (status == LSS_OK) {
        for (size_t j = 0; j < height; j++)
            for (size_t d = 0; d < band->width && j + d < height; d++)
                square[j * height + j + d] = square[(j + d) * height + j] =
                    band->values[(first + j) * band->width + d];
        lss_product_of(height, p, height, square, piece->map, half);
        lss_cross_product_of(p, p, height, piece->map, half, gram);
        lss_cross_product_of(p, 1, height, piece->map, band->sums + first, sums);
    }
    lss_arena_free(&scratch);
    return status;
}
