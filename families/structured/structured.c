#include "families/structured/structured.h"

#include "core/base/text.h"

#include <math.h>
#include <stdarg.h>

void lss_shape_add(lss_shape *shape, lss_parameter kind, const char *format, ...)
{
    char name[1024];
    va_list arguments;
    va_start(arguments, format);
    lss_format_list(name, sizeof name, format, arguments);
    va_end(arguments);
    kind.name = name;
    shape->add(shape, &kind);
}

double lss_weight_of_categories(const lss_rows *rows, const double *weights, size_t first,
                                size_t last)
{
    double sum = 0;
    for (size_t i = 0; i < rows->count; i++)
        sum += rows->y[i] >= (double)first && rows->y[i] <= (double)last ? weights[i] : 0;
    return sum;
}

void lss_sample_moments(size_t count, const double *y, const double *weights, const double *mask,
                        double *mean, double *deviation)
{
    double n = 0, squares = 0;
    *mean = 0;
    for (size_t i = 0; i < count; i++) {
        if (weights[i] == 0 || (mask && mask[i] == 0))
            continue;
        const double step = y[i] - *mean;
        n += weights[i];
        *mean += step * weights[i] / n;
        squares += weights[i] * step * (y[i] - *mean);
    }
    *deviation = squares > 0 ? sqrt(squares / n) : 1;
}
