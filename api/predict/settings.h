/* A predictor's options, read and checked against its model. */
#ifndef LSS_API_SETTINGS_H
#define LSS_API_SETTINGS_H

#include "api/model/model.h"
#include "core/base/options.h"

enum { LSS_MAX_LISTED_NUMBERS = 10000, LSS_MAX_SIMULATIONS = 1000000, LSS_MAX_GRID = 1000000 };

typedef struct lss_numbers {
    size_t count;
    const double *items;
} lss_numbers;

typedef struct lss_words {
    size_t count;
    const char **items;
} lss_words;

typedef enum lss_unseen_rule { LSS_RULE_ERROR, LSS_RULE_AVERAGE, LSS_RULE_EMPTY } lss_unseen_rule;

typedef struct lss_settings {
    lss_arena arena;
    lss_options options; /**< As given. The grid of centiles is read from here. */
    bool mean, sd, link, terms, observed;
    lss_numbers quantiles, thresholds, centiles, times;
    double level;   /**< Of intervals, or NAN. */
    bool *excluded; /**< Per term. */
    lss_words keep, given;
    lss_unseen_rule unseen;
    uint64_t seed;
    size_t n_simulations;
} lss_settings;

/** Makes `settings` from `earlier` options and one more, unless `name` is NULL. A NULL value
 *  takes the option away. Free its arena whatever the result. */
lss_status lss_settings_make(const lss_model *model, const lss_options *earlier, const char *name,
                             const char *value, lss_settings *settings, lss_error *err);

/** Splits at the commas outside brackets and quotes, and trims spaces. */
lss_words lss_split_list(const char *text, lss_arena *arena);

#endif
