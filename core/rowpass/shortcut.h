/* The row pass by way of bundles: it sums over those, and turns the sums into the true ones. */
#ifndef LSS_CORE_SHORTCUT_H
#define LSS_CORE_SHORTCUT_H

#include "core/rowpass/sums.h"

typedef struct lss_shortcut lss_shortcut;

/** `*shortcut` is NULL if bundles gain nothing. */
lss_status lss_shortcut_find(const lss_summer *plain, lss_shortcut **shortcut, lss_arena *arena,
                             lss_error *err);

/** Gives a gram its counterpart among the bundles. */
lss_status lss_shortcut_enrol(lss_shortcut *shortcut, lss_gram *gram, lss_arena *arena,
                              lss_error *err);

/** Whether there is a shortcut, and all the request's grams are enrolled. */
bool lss_shortcut_serves(const lss_shortcut *shortcut, const lss_pass_request *request);

/** As lss_summer_add. */
lss_sums lss_shortcut_add(const lss_shortcut *shortcut, const lss_pass_request *request,
                          size_t thinning);

#endif
