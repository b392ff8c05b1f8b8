/* Each pair of strips is multiplied once, into whichever triangle suits its kernel, and a strip
 * meets itself at half weight. The square plus its transpose is then the whole product. */
#include "core/rowpass/gram.h"

#include "core/base/limits.h"
#include "core/cluster/cluster.h"
#include "core/rowpass/kernels.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* One parameter's strips, with slots for columns. */
typedef struct {
    size_t n_dense;
    const double *dense;
    size_t *dense_slots;
    lss_strips singles, sparse, quads;
    uint32_t *single_slots, *quad_slots;
} strips;

typedef struct lss_gram_part {
    size_t tray; /* In use. */
    size_t n_rows;
    strips *of;       /* By parameter. */
    double *weighted; /* W times dense strips. */
    double *product;  /* Of dense strips. */
} part;

/* With fewer dense products than this, a call of BLAS costs more than it saves. */
enum { FEW_PRODUCTS = 48, STRIDE = LSS_BLOCK + 8 };

lss_range lss_gram_terms(const lss_gram *gram)
{
    const lss_additive *predictors = gram->design->predictors;
    return (lss_range){predictors[gram->parameters.first].terms.first,
                       predictors[gram->parameters.end - 1].terms.end};
}

static size_t assign_slots(lss_gram *gram, bool sparse, size_t first)
{
    const lss_range terms = lss_gram_terms(gram);
    size_t next = first;
    for (size_t t = terms.first; t < terms.end; t++)
        if (gram->design->terms[t].is_sparse == sparse) {
            gram->first_slot[t] = next;
            next += gram->design->terms[t].n_basis;
        }
    return next - first;
}

static void insert_cells(lss_gram *gram, const lss_block *block, size_t s, size_t t,
                         lss_arena *arena)
{
    const uint32_t *rows = block->bases[s].single_columns;
    const uint32_t *columns = block->bases[t].single_columns;
    for (size_t i = 0; i < block->count; i++)
        lss_cells_insert(&gram->cells, arena, (uint32_t)gram->first_slot[s] + rows[i],
                         (uint32_t)gram->first_slot[t] + columns[i]);
}

/* Gives every rank the cells of all, under the same numbers. */
static lss_status unite_cells(lss_gram *gram, lss_cluster *cluster, lss_arena *arena,
                              lss_error *err)
{
    lss_arena scratch = {0};
    lss_bytes all = {gram->cells.list.entries, gram->cells.list.count * sizeof(lss_entry)};
    const lss_status status = lss_cluster_gather(cluster, &all, &scratch, err);
    const lss_entry *cells = all.data;
    gram->cells = (lss_cells){0};
    for (size_t c = 0; status == LSS_OK && c < all.size / sizeof *cells; c++)
        lss_cells_insert(&gram->cells, arena, cells[c].row, cells[c].column);
    lss_arena_free(&scratch);
    return status;
}

static lss_status find_cells(lss_gram *gram, const lss_frame *frame, lss_arena *arena,
                             lss_error *err)
{
    const lss_term *all = gram->design->terms;
    const lss_range terms = lss_gram_terms(gram);
    lss_arena scratch = {0};
    lss_block block;
    lss_status status = lss_block_init(&block, gram->design, LSS_BLOCK, &scratch, err);
    for (size_t first = 0; first < frame->n_rows && status == LSS_OK; first += LSS_BLOCK)
        for (size_t s = terms.first; s < terms.end; s++) {
            if (!all[s].is_sparse)
                continue;
            lss_block_evaluate(&block, (lss_range){s, s + 1}, frame->values, first,
                               lss_block_rows(frame->n_rows, first));
            for (size_t t = terms.first; t <= s; t++)
                if (all[t].is_sparse)
                    insert_cells(gram, &block, s, t, arena);
        }
    lss_arena_free(&scratch);
    if (status == LSS_OK && frame->cluster && !arena->failed)
        status = unite_cells(gram, frame->cluster, arena, err);
    return status == LSS_OK ? lss_arena_status(arena, err) : status;
}

static void allocate_part(const lss_gram *gram, part *own, lss_arena *arena)
{
    size_t widest = 1;
    own->of = LSS_NEW(arena, strips, gram->parameters.end);
    for (size_t k = gram->parameters.first; k < gram->parameters.end && own->of; k++) {
        const lss_basis_shape shape =
            lss_terms_shape(gram->design, gram->design->predictors[k].terms);
        own->of[k].dense_slots = LSS_NEW(arena, size_t, shape.n_dense);
        own->of[k].single_slots = LSS_NEW(arena, uint32_t, shape.n_singles * STRIDE);
        own->of[k].quad_slots = LSS_NEW(arena, uint32_t, shape.n_quads * STRIDE);
        widest = shape.n_dense > widest ? shape.n_dense : widest;
    }
    own->weighted = LSS_NEW(arena, double, (widest * STRIDE));
    own->product = LSS_NEW(arena, double, (widest * widest));
}

/* False if the arena has failed. */
static bool lay_out(lss_gram *gram, lss_arena *arena)
{
    gram->first_slot = LSS_NEW(arena, size_t, gram->design->n_terms);
    if (!gram->first_slot)
        return false;
    gram->n_dense = assign_slots(gram, false, 0);
    gram->n_sparse = assign_slots(gram, true, gram->n_dense);
    return true;
}

static lss_status allocate(lss_gram *gram, int threads, lss_arena *arena, lss_error *err)
{
    gram->size = (gram->n_dense + gram->n_sparse) * gram->n_dense + gram->cells.list.count;
    gram->values = LSS_NEW(arena, double, gram->size);
    gram->n_trays = lss_count_trays(gram->size, threads);
    gram->trays = LSS_NEW(arena, double, gram->n_trays * gram->size);
    gram->tray_is_open = LSS_NEW(arena, bool, gram->n_trays);
    gram->parts = LSS_NEW(arena, part, (size_t)threads);
    for (int thread = 0; thread < threads && gram->parts; thread++)
        allocate_part(gram, &gram->parts[thread], arena);
    return lss_arena_status(arena, err);
}

lss_status lss_gram_init(lss_gram *gram, const lss_design *design, const lss_frame *frame,
                         lss_range parameters, lss_weighting weighting, int threads,
                         lss_arena *arena, lss_error *err)
{
    *gram = (lss_gram){.design = design, .parameters = parameters, .weighting = weighting};
    if (!lay_out(gram, arena))
        return LSS_OUT_OF_MEMORY(err);
    if (gram->n_dense > LSS_MAX_DENSE_COEFFICIENTS)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "the model has %zu columns to solve for at once, and the limit is %d. Put "
                        "numeric columns in la() with --optimizer cd, and large factors in re()",
                        gram->n_dense, LSS_MAX_DENSE_COEFFICIENTS);
    const lss_status status = gram->n_sparse > 0 ? find_cells(gram, frame, arena, err) : LSS_OK;
    return status == LSS_OK ? allocate(gram, threads, arena, err) : status;
}

lss_status lss_gram_init_like(lss_gram *gram, const lss_gram *other, const lss_design *design,
                              int threads, lss_arena *arena, lss_error *err)
{
    *gram = (lss_gram){
        .design = design, .parameters = other->parameters, .weighting = other->weighting};
    if (!lay_out(gram, arena))
        return LSS_OUT_OF_MEMORY(err);
    for (size_t c = 0; c < other->cells.list.count; c++) {
        const lss_entry cell = other->cells.list.entries[c];
        lss_cells_insert(&gram->cells, arena, (uint32_t)(cell.row - other->n_dense + gram->n_dense),
                         (uint32_t)(cell.column - other->n_dense + gram->n_dense));
    }
    return allocate(gram, threads, arena, err);
}

static void shift_columns(const lss_block *block, size_t n_strips, const uint32_t *columns,
                          size_t by, uint32_t *slots)
{
    const size_t stride = block->strips->stride, n_rows = block->count;
    for (size_t s = 0; s < n_strips; s++)
        for (size_t i = s * stride; i < s * stride + n_rows; i++)
            slots[i] = columns[i] + (uint32_t)by;
}

static void take_strips(const lss_gram *gram, const lss_block *block, size_t k, strips *to)
{
    const lss_basis *all = &block->strips[k];
    const lss_range terms = gram->design->predictors[k].terms;
    lss_basis_shape seen = {0};
    size_t n_sparse = 0;
    for (size_t t = terms.first; t < terms.end; t++) {
        const lss_term *term = &gram->design->terms[t];
        for (size_t j = 0; j < term->shape.n_dense; j++)
            to->dense_slots[seen.n_dense++] = gram->first_slot[t] + j;
        shift_columns(block, term->shape.n_singles, block->bases[t].single_columns,
                      gram->first_slot[t], to->single_slots + seen.n_singles * all->stride);
        shift_columns(block, term->shape.n_quads, block->bases[t].quad_columns, gram->first_slot[t],
                      to->quad_slots + seen.n_quads * all->stride);
        seen.n_singles += term->shape.n_singles;
        seen.n_quads += term->shape.n_quads;
        n_sparse += term->is_sparse;
    }
    const lss_strips singles = {seen.n_singles, all->stride, to->single_slots, all->single_values};
    to->n_dense = seen.n_dense;
    to->dense = all->dense;
    to->singles = singles;
    to->singles.count -= n_sparse;
    to->sparse = lss_strips_from(&singles, to->singles.count, 1);
    to->quads = (lss_strips){seen.n_quads, all->stride, to->quad_slots, all->quad_values};
}

void lss_gram_use_tray(const lss_gram *gram, int thread, size_t tray)
{
    gram->parts[thread].tray = tray;
}

static double *sums_of(const lss_gram *gram, const part *own)
{
    return gram->trays + own->tray * gram->size;
}

void lss_gram_begin_block(const lss_gram *gram, int thread, const lss_block *block)
{
    part *own = &gram->parts[thread];
    /* Fresh memory that is read before it is written costs two page faults, not one. */
    if (!gram->tray_is_open[own->tray])
        memset(sums_of(gram, own), 0, gram->size * sizeof *gram->trays);
    gram->tray_is_open[own->tray] = true;
    own->n_rows = block->count;
    for (size_t k = gram->parameters.first; k < gram->parameters.end; k++)
        take_strips(gram, block, k, &own->of[k]);
}

/* Fills own->product with A'WB, or its lower triangle if A is B. */
static void multiply_dense(const part *own, const strips *a, const strips *b, const double *w)
{
    const size_t stride = a->singles.stride, n_rows = own->n_rows;
    const bool few = a->n_dense * b->n_dense < FEW_PRODUCTS;
    bool square_root = a == b && !few;
    double root[LSS_BLOCK];
    for (size_t i = 0; i < n_rows && square_root; i++) {
        square_root = w[i] >= 0;
        root[i] = sqrt(fabs(w[i]));
    }
    for (size_t i = 0; i < a->n_dense; i++)
        lss_multiply(n_rows, square_root ? root : w, a->dense + i * stride,
                     own->weighted + i * stride);

    const int m = (int)a->n_dense, n = (int)b->n_dense;
    if (square_root)
        cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, m, (int)n_rows, 1, own->weighted,
                    (int)stride, 0, own->product, m);
    else if (!few)
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, m, n, (int)n_rows, 1, own->weighted,
                    (int)stride, b->dense, (int)stride, 0, own->product, m);
    else
        for (size_t j = 0; j < b->n_dense; j++)
            for (size_t i = a == b ? j : 0; i < a->n_dense; i++)
                own->product[i + j * a->n_dense] =
                    lss_dot(n_rows, own->weighted + i * stride, b->dense + j * stride);
}

static void add_dense(const part *own, const strips *a, const strips *b, const double *w,
                      lss_rows_of out)
{
    multiply_dense(own, a, b, w);
    for (size_t j = 0; j < b->n_dense; j++) {
        double *row = out.values + b->dense_slots[j] * out.width;
        double *product = own->product + j * a->n_dense;
        if (a == b)
            product[j] /= 2;
        for (size_t i = a == b ? j : 0; i < a->n_dense; i++)
            row[a->dense_slots[i]] += product[i];
    }
}

/* Strips of one kind, which has `width` values in a row. */
static void add_alike(size_t n_rows, const lss_strips *a, const lss_strips *b, const double *w,
                      size_t width, lss_rows_of out)
{
    lss_cross_kernel *cross = width == 1 ? lss_cross_single_singles : lss_cross_quad_quads;
    double half[LSS_BLOCK];
    for (size_t i = 0; i < n_rows && a == b && a->count > 0; i++)
        half[i] = w[i] / 2;
    for (size_t s = 0; s < a->count; s++) {
        lss_strips strip = lss_strips_from(a, s, width);
        const lss_strips others = lss_strips_from(b, a == b ? s + 1 : 0, width);
        strip.count = 1;
        if (a == b)
            cross(n_rows, &strip, half, &strip, out);
        if (others.count > 0)
            cross(n_rows, &strip, w, &others, out);
    }
}

static void add_sparse_by_dense(const part *own, const lss_strips *sparse, const strips *b,
                                const double *w, lss_rows_of out)
{
    for (size_t i = 0; i < own->n_rows; i++) {
        double *row = out.values + sparse->columns[i] * out.width;
        const double factor = w[i] * sparse->values[i];
        for (size_t j = 0; j < b->n_dense; j++)
            row[b->dense_slots[j]] += factor * b->dense[j * sparse->stride + i];
    }
}

/* Each kind of strip of A with the other kinds of B that its kernels take. */
static void add_unlike(const part *own, const strips *a, const strips *b, const double *w,
                       lss_rows_of out)
{
    for (size_t j = 0; j < a->n_dense && b->singles.count + b->quads.count > 0; j++) {
        double *row = out.values + a->dense_slots[j] * out.width;
        lss_multiply(own->n_rows, w, a->dense + j * a->singles.stride, own->weighted);
        if (b->singles.count > 0)
            lss_singles_scatter(own->n_rows, &b->singles, own->weighted, out.width, row);
        if (b->quads.count > 0)
            lss_quads_scatter(own->n_rows, &b->quads, own->weighted, row);
    }
    for (size_t s = 0; s < a->singles.count && b->quads.count > 0; s++) {
        const lss_strips single = lss_strips_from(&a->singles, s, 1);
        lss_cross_single_quads(own->n_rows, &single, w, &b->quads, out);
    }
    for (size_t s = 0; s < a->sparse.count; s++) {
        const lss_strips sparse = lss_strips_from(&a->sparse, s, 1);
        add_sparse_by_dense(own, &sparse, b, w, out);
        lss_cross_single_singles(own->n_rows, &sparse, w, &b->singles, out);
        lss_cross_single_quads(own->n_rows, &sparse, w, &b->quads, out);
    }
}

static void add_cells(const lss_gram *gram, const part *own, const lss_strips *a,
                      const lss_strips *b, const double *w)
{
    double *cells = sums_of(gram, own) + (gram->n_dense + gram->n_sparse) * gram->n_dense;
    for (size_t s = 0; s < a->count; s++)
        for (size_t t = 0; t < (a == b ? s + 1 : b->count); t++) {
            const lss_strips left = lss_strips_from(a, s, 1), right = lss_strips_from(b, t, 1);
            for (size_t i = 0; i < own->n_rows; i++)
                cells[lss_cells_find(&gram->cells, left.columns[i], right.columns[i])] +=
                    w[i] * left.values[i] * right.values[i];
        }
}

void lss_gram_add(const lss_gram *gram, int thread, size_t k, size_t l, const double *w)
{
    const part *own = &gram->parts[thread];
    const strips *a = &own->of[k], *b = &own->of[l];
    const lss_rows_of out = {sums_of(gram, own), gram->n_dense};
    add_dense(own, a, b, w, out);
    add_alike(own->n_rows, &a->singles, &b->singles, w, 1, out);
    add_alike(own->n_rows, &a->quads, &b->quads, w, 4, out);
    add_cells(gram, own, &a->sparse, &b->sparse, w);
    add_unlike(own, a, b, w, out);
    if (k != l)
        add_unlike(own, b, a, w, out);
}

void lss_gram_clear(lss_gram *gram)
{
    memset(gram->values, 0, gram->size * sizeof *gram->values);
}

void lss_gram_collect(lss_gram *gram, size_t tray)
{
    if (gram->tray_is_open[tray])
        lss_add_scaled(gram->size, 1, gram->trays + tray * gram->size, gram->values);
    gram->tray_is_open[tray] = false;
}

void lss_gram_finish(lss_gram *gram)
{
    const size_t n = gram->n_dense;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= i; j++) {
            const double sum = gram->values[i * n + j] + gram->values[j * n + i];
            gram->values[i * n + j] = gram->values[j * n + i] = sum;
        }
}
