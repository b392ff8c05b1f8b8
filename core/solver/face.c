#include "core/solver/face.h"

#include "core/numeric/dense.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

static lss_structure create_structure(size_t size, lss_arena *arena)
{
    const lss_structure structure = {.cluster = LSS_NEW(arena, uint32_t, size + 1),
                                     .sign = LSS_NEW(arena, double, size + 1)};
    if (structure.cluster)
        structure.cluster[size] = LSS_ZERO;
    return structure;
}

lss_face lss_face_create(size_t size, lss_arena *arena)
{
    return (lss_face){
        .size = size,
        .structure = create_structure(size, arena),
        .spare = create_structure(size, arena),
        .matrix = LSS_NEW(arena, double, (size * size)),
        .first_member = LSS_NEW(arena, uint32_t, size),
        .next_member = LSS_NEW(arena, uint32_t, size),
        .column = LSS_NEW(arena, double, size),
    };
}

void lss_face_adopt(lss_face *face)
{
    const lss_structure old = face->structure, new = face->spare;
    for (size_t j = 0; j < face->size && face->factored; j++)
        face->factored = old.cluster[j] == new.cluster[j] &&
                         (new.cluster[j] == LSS_ZERO || old.sign[j] == new.sign[j]);
    face->structure = new;
    face->spare = old;
}

static void list_members(lss_face *face)
{
    for (size_t c = 0; c < face->structure.n_free; c++)
        face->first_member[c] = LSS_ZERO;
    for (size_t j = face->size; j-- > 0;) {
        const uint32_t c = face->structure.cluster[j];
        if (c != LSS_ZERO) {
            face->next_member[j] = face->first_member[c];
            face->first_member[c] = (uint32_t)j;
        }
    }
}

/* The sum of a cluster's columns, but for the sign of its first member. */
static const double *cluster_column(lss_face *face, const double *hessian, size_t c)
{
    const double *sign = face->structure.sign;
    const size_t size = face->size, first = face->first_member[c];
    if (face->next_member[first] == LSS_ZERO)
        return hessian + first * size;
    memcpy(face->column, hessian + first * size, size * sizeof *face->column);
    for (size_t j = face->next_member[first]; j != LSS_ZERO; j = face->next_member[j])
        cblas_daxpy((int)size, sign[first] * sign[j], hessian + j * size, 1, face->column, 1);
    return face->column;
}

void lss_face_collapse(lss_face *face, const double *hessian)
{
    const size_t n_free = face->structure.n_free;
    const double *sign = face->structure.sign;
    list_members(face);
    face->factored = false;
    for (size_t c = 0; c < n_free; c++) {
        const double *column = cluster_column(face, hessian, c);
        const double column_sign = sign[face->first_member[c]];
        for (size_t d = c; d < n_free; d++) {
            double sum = 0;
            for (size_t i = face->first_member[d]; i != LSS_ZERO; i = face->next_member[i])
                sum += sign[i] * column[i];
            face->matrix[d + c * face->size] = column_sign * sum;
        }
    }
}

bool lss_face_factor(lss_face *face, double damping)
{
    const size_t n_free = face->structure.n_free;
    for (size_t c = 0; c < n_free; c++)
        face->matrix[c * (face->size + 1)] *= 1 + damping;
    face->factored = lss_cholesky_within(n_free, face->matrix, face->size);
    return face->factored;
}

bool lss_face_extend(lss_face *face, const double *hessian, size_t j)
{
    lss_structure *structure = &face->structure;
    const size_t size = face->size, last = structure->n_free;
    double *row = face->column;
    memset(row, 0, last * sizeof *row);
    for (size_t i = 0; i < size; i++)
        if (structure->cluster[i] != LSS_ZERO)
            row[structure->cluster[i]] += structure->sign[i] * hessian[i + j * size];
    if (last > 0)
        cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, (int)last, face->matrix,
                    (int)size, row, 1);
    const double square = hessian[j * (size + 1)] - cblas_ddot((int)last, row, 1, row, 1);
    if (!(square > 0))
        return false;
    row[last] = sqrt(square);
    cblas_dcopy((int)last + 1, row, 1, face->matrix + last, (int)size);
    structure->cluster[j] = (uint32_t)structure->n_free++;
    structure->sign[j] = 1;
    return true;
}

void lss_face_solve(const lss_face *face, double *x)
{
    const int n_free = (int)face->structure.n_free, stride = (int)face->size;
    if (n_free == 0)
        return;
    cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, n_free, face->matrix, stride,
                x, 1);
    cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, n_free, face->matrix, stride,
                x, 1);
}

/* Adds row `gone` of the factor to the later row `kept`, if there is one, and deletes it. The rows
 * below move up and stick out over the diagonal, which Givens rotations mend. */
static void merge_rows(lss_face *face, size_t gone, size_t kept, double sign)
{
    const size_t n_free = face->structure.n_free;
    for (size_t c = 0; c < n_free; c++) {
        double *column = face->matrix + c * face->size;
        if (c <= gone && kept != LSS_ZERO)
            column[kept] += sign * column[gone];
        const size_t from = c > gone ? c : gone + 1;
        memmove(column + from - 1, column + from, (n_free - from) * sizeof *column);
    }
    for (size_t c = gone; c + 1 < n_free; c++) {
        double *left = face->matrix + c * (face->size + 1), *right = left + face->size;
        const double length = hypot(*left, *right);
        cblas_drot((int)(n_free - 1 - c), left, 1, right, 1, *left / length, *right / length);
    }
}

void lss_face_merge(lss_face *face, size_t a, size_t b, double sign, double *beta)
{
    lss_structure *structure = &face->structure;
    const size_t later = structure->cluster[a] < structure->cluster[b] ? b : a;
    const uint32_t gone = structure->cluster[a + b - later];
    const uint32_t kept = structure->cluster[later] == gone ? LSS_ZERO : structure->cluster[later];
    const double between = sign * structure->sign[a] * structure->sign[b];
    const double value = kept == LSS_ZERO ? 0 : structure->sign[later] * beta[later];
    if (face->factored)
        merge_rows(face, gone, kept, between);
    for (size_t j = 0; j < face->size; j++) {
        if (structure->cluster[j] == gone) {
            structure->cluster[j] = kept;
            structure->sign[j] = kept == LSS_ZERO ? 1 : between * structure->sign[j];
            beta[j] = structure->sign[j] * value;
        }
        if (structure->cluster[j] > gone && structure->cluster[j] != LSS_ZERO)
            structure->cluster[j]--;
    }
    structure->n_free--;
}
