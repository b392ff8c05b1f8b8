/* From a table to a design's data, row by row or, with a follow-up, subject by subject. */
#include "core/design/cluster.h"
#include "core/design/intake.h"
#include "core/design/timeline.h"

lss_status lss_design_learn(lss_design *design, const lss_table *table, lss_data *data,
                            lss_error *err)
{
    if (design->follow_up)
        return lss_follow_up_learn(design, table, data, err);
    const lss_data_request request = {.response = true};
    lss_intake in = {.design = design, .request = &request, .data = data, .err = err};
    lss_status status = table->cluster ? lss_response_check_for_cluster(design, err) : LSS_OK;
    if (status == LSS_OK)
        status = lss_intake_open(&in, table);
    if (status == LSS_OK)
        status = lss_intake_bind(&in, true);
    if (status == LSS_OK)
        status = lss_intake_select_training(&in, design);
    if (status == LSS_OK)
        status = lss_response_read(design, &request, &in.binding, &data->response, err);
    return status == LSS_OK ? lss_intake_learn(&in, design, lss_frame_all_rows(&data->frame))
                            : status;
}

lss_status lss_design_read(const lss_design *design, const lss_table *table,
                           const lss_data_request *request, lss_data *data, lss_error *err)
{
    if (design->follow_up && request->response)
        return lss_follow_up_read(design, table, request, data, err);
    lss_intake in = {.design = design, .request = request, .data = data, .err = err};
    lss_status status = lss_intake_open(&in, table);
    if (status == LSS_OK)
        status = lss_intake_bind(&in, false);
    if (status == LSS_OK)
        status = lss_intake_read(&in);
    return status == LSS_OK ? lss_response_read(design, request, &in.binding, &data->response, err)
                            : status;
}
