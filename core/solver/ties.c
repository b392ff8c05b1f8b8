/* Until they are numbered, cluster[j] is the parent of j: an earlier coefficient, j itself at a
 * root, or LSS_ZERO. beta[j] is sign[j] times its parent's value. */
#include "core/solver/ties.h"

typedef struct root {
    uint32_t index;
    double sign;
} root;

void lss_ties_start(lss_structure *structure, size_t first, size_t count)
{
    for (size_t j = first; j < first + count; j++) {
        structure->cluster[j] = (uint32_t)j;
        structure->sign[j] = 1;
    }
}

static inline root find_root(lss_structure *structure, uint32_t j)
{
    uint32_t *parent = structure->cluster;
    double sign = 1;
    while (j != LSS_ZERO && parent[j] != j) {
        const uint32_t above = parent[j];
        if (above != LSS_ZERO) {
            structure->sign[j] *= structure->sign[above];
            parent[j] = parent[above];
        }
        sign *= structure->sign[j];
        j = parent[j];
    }
    return (root){j, sign};
}

void lss_ties_join(lss_structure *structure, uint32_t a, uint32_t b, double sign)
{
    const root of_a = find_root(structure, a), of_b = find_root(structure, b);
    const uint32_t low = of_a.index < of_b.index ? of_a.index : of_b.index;
    const uint32_t high = of_a.index < of_b.index ? of_b.index : of_a.index;
    const double between = sign * of_a.sign * of_b.sign;
    if (low == LSS_ZERO)
        return;
    if (high == LSS_ZERO || (low == high && between < 0)) {
        structure->cluster[low] = LSS_ZERO;
    } else if (low != high) {
        structure->cluster[high] = low;
        structure->sign[high] = between;
    }
}

void lss_ties_number(lss_structure *structure, size_t first, size_t count)
{
    for (size_t j = first; j < first + count; j++) {
        const uint32_t parent = structure->cluster[j];
        if (parent == j) {
            structure->cluster[j] = (uint32_t)structure->n_free++;
        } else if (parent != LSS_ZERO) {
            structure->cluster[j] = structure->cluster[parent];
            structure->sign[j] *= structure->sign[parent];
        }
        if (structure->cluster[j] == LSS_ZERO)
            structure->sign[j] = 1;
    }
}
