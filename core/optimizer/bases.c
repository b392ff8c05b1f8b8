#include "core/optimizer/bases.h"

lss_status lss_bases_init(lss_bases *bases, const lss_problem *problem, lss_arena *arena,
                          lss_error *err)
{
    const lss_frame *frame = &problem->data->frame;
    const size_t n_blocks = (frame->n_rows + LSS_BLOCK - 1) / LSS_BLOCK;
    *bases = (lss_bases){problem, n_blocks, LSS_NEW(arena, lss_block, n_blocks),
                         .stride = n_blocks * LSS_BLOCK};
    for (size_t i = 0; i < frame->n_rows; i++)
        if (problem->weights[i] != 1)
            bases->weights = problem->weights;
    lss_status status = lss_arena_status(arena, err);
    for (size_t b = 0; b < n_blocks && status == LSS_OK; b++) {
        const size_t count = lss_block_rows(frame->n_rows, b * LSS_BLOCK);
        status = lss_block_init(&bases->blocks[b], problem->design, count, arena, err);
        if (status == LSS_OK)
            lss_block_evaluate(&bases->blocks[b], (lss_range){0, problem->design->n_terms},
                               frame->values, b * LSS_BLOCK, count);
    }
    return status == LSS_OK ? lss_panels_init(&bases->panels, frame, bases->blocks, arena, err)
                            : status;
}
