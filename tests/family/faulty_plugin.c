/* A plug-in with the one fault that the build defines. */
#include <lss/family.h>
#include <math.h>

static void log_density(const lss_rows *rows, double *out)
{
    for (size_t i = 0; i < rows->count; i++)
        out[i] = log(rows->theta[0][i]) - rows->theta[0][i] * rows->y[i];
}

/* The score has the wrong sign. */
static void derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    log_density(rows, out->log_density);
    for (size_t i = 0; i < rows->count; i++)
        out->score[0][i] = rows->y[i] - 1 / rows->theta[0][i];
}

#ifndef ABI
#define ABI LSS_FAMILY_ABI
#endif
#ifndef NAME
#define NAME "faulty"
#endif
#ifndef ENTRY
#define ENTRY lss_plugin_families
#else
LSS_API const lss_family *const *ENTRY(void);
#endif

const lss_family *const *ENTRY(void)
{
    static const lss_parameter rate = {.name = "rate", .link = "log", .upper = INFINITY};
    static const lss_family family = {
        .abi = ABI,
        .size = sizeof(lss_family),
        .name = NAME,
        .n_parameters = 1,
        .parameters = &rate,
        .upper = INFINITY,
        .flags = LSS_SCORE_ONLY,
        .log_density = log_density,
        .derivatives = derivatives,
    };
    static const lss_family *const families[] = {&family, NULL};
    return families;
}
