#include "terms/parametric/polynomial.h"

#include "core/base/limits.h"
#include "core/frame/program.h"

#include <math.h>

lss_status lss_polynomial_declare(lss_polynomial *polynomial, const lss_expr *call,
                                  const lss_expr **x, lss_error *err)
{
    enum { X, DEGREE, RAW };
    static const char *const names[] = {"x", "degree", "raw", NULL};
    const lss_expr *arguments[3];
    double degree = 1, raw = 0;
    lss_status status = lss_expr_arguments(call, names, 1, arguments, err);
    if (status == LSS_OK && arguments[DEGREE])
        status = lss_expr_constant(arguments[DEGREE], &degree, err);
    if (status == LSS_OK && arguments[RAW])
        status = lss_expr_constant(arguments[RAW], &raw, err);
    if (status != LSS_OK)
        return status;
    if (degree < 1 || degree > LSS_MAX_POLYNOMIAL_DEGREE || degree != floor(degree))
        return LSS_FAIL_AT(err, arguments[DEGREE], "the degree must be a whole number from 1 to %d",
                           LSS_MAX_POLYNOMIAL_DEGREE);
    *polynomial = (lss_polynomial){.degree = (size_t)degree, .is_raw = raw != 0};
    *x = arguments[X];
    return LSS_OK;
}

static double orthonormal(const lss_polynomial *p, size_t degree, double x)
{
    double q = 1, lagged = 0; /* q_k and norm_(k-1) q_(k-1). */
    for (size_t k = 0; k < degree; k++) {
        const double next = ((x - p->centres[k]) * q - lagged) / p->norms[k];
        lagged = p->norms[k] * q;
        q = next;
    }
    return q;
}

double lss_polynomial_value(const lss_polynomial *polynomial, size_t k, double x)
{
    return polynomial->is_raw ? pow(x, (double)k)
                              : orthonormal(polynomial, k, x) / sqrt(polynomial->n);
}

typedef struct {
    const lss_polynomial *polynomial;
    size_t degree;
    const double *x, *weights;
    double mean;
} moment_pass;

/* The sums of q^2 and of (x - mean) q^2. */
static void add_moments(void *user, size_t first, size_t n_rows, double *sums)
{
    const moment_pass *pass = user;
    for (size_t i = first; i < first + n_rows; i++) {
        const double q = orthonormal(pass->polynomial, pass->degree, pass->x[i]);
        sums[0] += pass->weights[i] * q * q;
        sums[1] += pass->weights[i] * q * q * (pass->x[i] - pass->mean);
    }
}

lss_status lss_polynomial_prepare(lss_polynomial *polynomial, size_t variable,
                                  const lss_term_context *context, lss_error *err)
{
    if (polynomial->is_raw)
        return LSS_OK;
    const lss_frame *frame = context->frame;
    const lss_variable *x = &context->variables->items[variable];
    const size_t degree = polynomial->degree;
    const size_t n_distinct = lss_frame_distinct(frame, variable, degree + 1);
    if (n_distinct <= degree)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "the degree must be less than the number of distinct values of %.200s, "
                        "which is %zu",
                        x->label, n_distinct);
    polynomial->n = frame->n;
    polynomial->centres = LSS_NEW(context->arena, double, degree + 1);
    polynomial->norms = LSS_NEW(context->arena, double, degree);
    if (!polynomial->centres || !polynomial->norms)
        return LSS_OUT_OF_MEMORY(err);
    polynomial->centres[0] = x->mean;
    for (size_t k = 0; k < degree; k++) {
        moment_pass pass = {polynomial, k + 1, frame->values[variable].numbers, frame->weights,
                            x->mean};
        double sums[2] = {0, 0};
        polynomial->norms[k] = x->deviation; /* A first guess, which keeps the squares in range. */
        lss_frame_sum(frame, add_moments, &pass, 2, sums);
        polynomial->norms[k] *= sqrt(sums[0] / frame->n);
        polynomial->centres[k + 1] = x->mean + sums[1] / sums[0];
    }
    return LSS_OK;
}

void lss_polynomial_save(const lss_polynomial *polynomial, lss_json_writer *out, cJSON *object)
{
    lss_json_add_number(out, object, "degree", (double)polynomial->degree);
    lss_json_add_flag(out, object, "raw", polynomial->is_raw);
    if (polynomial->is_raw)
        return;
    lss_json_add_number(out, object, "n", polynomial->n);
    lss_json_add_numbers(out, object, "centres", polynomial->degree, polynomial->centres);
    lss_json_add_numbers(out, object, "norms", polynomial->degree, polynomial->norms);
}

void lss_polynomial_load(lss_polynomial *polynomial, lss_json_reader *in, const cJSON *object)
{
    polynomial->degree = lss_json_count(in, object, "degree", LSS_MAX_POLYNOMIAL_DEGREE + 1);
    lss_json_require(in, polynomial->degree > 0, "degree");
    polynomial->is_raw = lss_json_flag(in, object, "raw");
    if (polynomial->is_raw)
        return;
    polynomial->n = lss_json_number(in, object, "n");
    lss_json_require(in, polynomial->n > 0, "n");
    polynomial->centres = lss_json_numbers(in, object, "centres", polynomial->degree);
    polynomial->norms = lss_json_numbers(in, object, "norms", polynomial->degree);
    for (size_t k = 0; k < polynomial->degree && lss_json_ok(in); k++)
        lss_json_require(in, polynomial->norms[k] > 0, "norms");
}
