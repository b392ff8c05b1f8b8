/* lss: distributional regression. Include this header and link with `pkg-config lss`.
 *
 * Handles are opaque, and every `_free` accepts NULL. A call that can fail returns a status and
 * leaves a message in its last argument; it then sets the handle it was to make to NULL. */
#ifndef LSS_LSS_H
#define LSS_LSS_H

#include <lss/choose.h>
#include <lss/cluster.h>
#include <lss/context.h>
#include <lss/distribution.h>
#include <lss/export.h>
#include <lss/fit.h>
#include <lss/groups.h>
#include <lss/model.h>
#include <lss/predict.h>
#include <lss/status.h>
#include <lss/table.h>

#endif
