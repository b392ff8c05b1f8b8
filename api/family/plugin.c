/* Loading families from a shared object. */
#include "api/context.h"
#include "core/base/text.h"

#include <dlfcn.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

typedef const lss_family *const *entry_point(void);

static lss_status open_plugin(const char *path, void **handle, lss_error *err)
{
    /* Without a slash, dlopen would search the system's libraries instead of this directory. */
    char located[PATH_MAX];
    if (lss_format(located, sizeof located, "%s%s", strchr(path, '/') ? "" : "./", path) >=
            sizeof located ||
        access(located, R_OK) != 0)
        return LSS_FAIL(err, LSS_ERROR_FILE, "there is no such file, or it may not be read");
    *handle = dlopen(located, RTLD_NOW | RTLD_LOCAL);
    if (*handle)
        return LSS_OK;
    const char *reason = dlerror();
    return LSS_FAIL(err, LSS_ERROR_FILE,
                    "it cannot be loaded (%s); build it with cc -shared -fPIC ... -lm",
                    reason ? reason : "no reason given");
}

static lss_status add_families(lss_context *context, void *handle, lss_error *err)
{
    entry_point *entry = (entry_point *)dlsym(handle, "lss_plugin_families");
    if (!entry)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "it lacks the entry point lss_plugin_families; define that function as "
                        "<lss/family.h> declares it");
    const lss_family *const *families = entry();
    if (!families || !*families)
        return LSS_FAIL(err, LSS_ERROR_DATA, "lss_plugin_families gives no family");
    lss_status status = LSS_OK;
    for (; *families && status == LSS_OK; families++)
        status = lss_context_add_family(context, *families, err);
    return status;
}

static lss_status keep_handle(lss_context *context, void *handle, lss_error *err)
{
    void **plugins = lss_arena_extend(&context->families.arena, context->plugins,
                                      context->n_plugins, sizeof *plugins);
    if (!plugins)
        return LSS_OUT_OF_MEMORY(err);
    context->plugins = plugins;
    plugins[context->n_plugins++] = handle;
    return LSS_OK;
}

lss_status lss_context_load_plugin(lss_context *context, const char *path, lss_error *err)
{
    if (!path)
        return LSS_FAIL(err, LSS_ERROR_USAGE, "the path of the plug-in is NULL");
    const size_t n_before = context->families.count;
    void *handle = NULL;
    lss_status status = open_plugin(path, &handle, err);
    if (status == LSS_OK)
        status = add_families(context, handle, err);
    if (status == LSS_OK)
        status = keep_handle(context, handle, err);
    if (status != LSS_OK) {
        context->families.count = n_before;
        if (handle)
            dlclose(handle);
        lss_error_locate(err, "plug-in %s", path);
    }
    return status;
}
