/* Levels that a reader would take for one, as text from web pages and other systems brings them. */
#ifndef LSS_CORE_LOOKALIKE_H
#define LSS_CORE_LOOKALIKE_H

#include "core/base/monitor.h"
#include "core/frame/variable.h"

/** Warns of the first two levels that differ only in the kind or number of blanks, in invisible
 *  characters, a last full stop, full-width letters, or an accent coded apart from its Latin
 * letter. */
lss_status lss_levels_warn_of_lookalikes(const lss_variable *variable, lss_warnings *warnings,
                                         lss_error *err);

#endif
