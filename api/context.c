#include "api/context.h"

#include "core/base/host.h"
#include "families/catalogue.h"
#include "terms/catalogue.h"

#include <lss/cluster.h>

#include <dlfcn.h>
#include <omp.h>
#include <stdlib.h>

const char *lss_version(void)
{
    return LSS_VERSION;
}

static lss_status add_families(lss_context *context, const lss_family *const *list, lss_error *err)
{
    lss_status status = LSS_OK;
    for (; *list && status == LSS_OK; list++)
        status = lss_context_add_family(context, *list, err);
    return status;
}

lss_status lss_context_create(lss_context **context, lss_error *err)
{
    *context = calloc(1, sizeof **context);
    if (!*context)
        return LSS_OUT_OF_MEMORY(err);
    lss_context_set_threads(*context, 0);
    (*context)->families.direct = &lss_direct_normal;
    lss_status status = add_families(*context, lss_continuous_families, err);
    if (status == LSS_OK)
        status = add_families(*context, lss_discrete_families, err);
    if (status == LSS_OK)
        status = add_families(*context, lss_structured_families, err);
    if (status != LSS_OK) {
        lss_context_free(*context);
        *context = NULL;
    }
    return status;
}

void lss_context_free(lss_context *context)
{
    if (!context)
        return;
    for (size_t i = 0; i < context->n_plugins; i++)
        dlclose(context->plugins[i]);
    lss_arena_free(&context->families.arena);
    free(context);
}

void lss_context_set_threads(lss_context *context, int threads)
{
    context->monitor.threads = lss_host_threads(threads > 0 ? threads : omp_get_max_threads());
}

void lss_context_set_log(lss_context *context, lss_log_callback *log, void *user)
{
    context->monitor.log = log;
    context->monitor.log_user = user;
}

void lss_context_set_progress(lss_context *context, lss_progress_callback *progress, void *user)
{
    context->monitor.progress = progress;
    context->monitor.progress_user = user;
}

void lss_context_set_cluster(lss_context *context, lss_cluster *cluster)
{
    context->monitor.cluster = cluster;
}

lss_status lss_context_add_family(lss_context *context, const lss_family *family, lss_error *err)
{
    return lss_registry_add(&context->families, family, err);
}

lss_catalogue lss_context_catalogue(const lss_context *context)
{
    return (lss_catalogue){&context->families, lss_builtin_terms};
}
