#include "tests/continuous/point.h"

typedef struct one_row {
    const double *theta[4];
    lss_rows rows;
} one_row;

static const lss_rows *rows_of(one_row *row, const member *m, const double *y)
{
    for (size_t k = 0; k < LENGTH(row->theta); k++)
        row->theta[k] = &m->theta[k];
    row->rows = (lss_rows){.count = 1,
                           .y = y,
                           .theta = row->theta,
                           .n_parameters = m->family->n_parameters,
                           .state = m->family->state};
    return &row->rows;
}

point point_at(member m, double y)
{
    one_row row;
    const lss_rows *rows = rows_of(&row, &m, &y);
    point out = {0};
    double *score[LENGTH(out.score)], *hessian[LENGTH(out.hessian)];
    for (size_t k = 0; k < LENGTH(score); k++)
        score[k] = &out.score[k];
    for (size_t pair = 0; pair < LENGTH(hessian); pair++)
        hessian[pair] = &out.hessian[pair];
    m.family->derivatives(rows, &(lss_derivatives){&out.log_density, score, hessian});
    m.family->log_cdf(rows, &out.tails.lower, &out.tails.upper);
    m.family->moments(rows, &out.mean, &out.variance);
    return out;
}

double quantile_at(member m, double p)
{
    one_row row;
    double y;
    m.family->quantile(rows_of(&row, &m, NULL), &p, &y);
    return y;
}

double information_of(member m, size_t k)
{
    one_row row;
    double information = NAN;
    if (m.family->information)
        m.family->information(rows_of(&row, &m, NULL), k, &information);
    return information;
}
