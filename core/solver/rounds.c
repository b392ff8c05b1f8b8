/* The active-set method: descend on a face, and leave it where the optimality conditions fail. */
#include "core/solver/convex.h"

enum { MAX_ROUNDS = 200, ROUNDS_PER_COEFFICIENT = 4 };

bool lss_convex_minimise(lss_convex *convex)
{
    const size_t max_rounds = MAX_ROUNDS + ROUNDS_PER_COEFFICIENT * convex->size;
    for (size_t round = 0; round < max_rounds; round++) {
        lss_convex_find_face(convex);
        const bool arrived = lss_convex_descend(convex);
        if (!lss_convex_release(convex))
            return arrived;
    }
    return false;
}
