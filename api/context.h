/* The inside of a context. */
#ifndef LSS_API_CONTEXT_H
#define LSS_API_CONTEXT_H

#include "core/base/monitor.h"
#include "core/design/design.h"

struct lss_context {
    lss_registry families;
    lss_monitor monitor;
    size_t n_plugins;
    void **plugins; /**< Handles from dlopen, in the registry's arena. */
};

/** The context's families and the built-in terms. */
lss_catalogue lss_context_catalogue(const lss_context *context);

#endif
