/* The options, in the groups that commands share. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "commands.h"

extern const cli_option_group cli_general_options;
extern const cli_option_group cli_output_options;
extern const cli_option_group cli_format_options;
extern const cli_option_group cli_reader_options;
extern const cli_option_group cli_fit_options;
extern const cli_option_group cli_choose_options;
extern const cli_option_group cli_group_options;
extern const cli_option_group cli_model_options;
extern const cli_option_group cli_penalty_options;
extern const cli_option_group cli_boost_options;
extern const cli_option_group cli_sampler_options;
extern const cli_option_group cli_coef_options;
extern const cli_option_group cli_predict_options;
extern const cli_option_group cli_keep_options;
extern const cli_option_group cli_apply_options;
extern const cli_option_group cli_residuals_options;
extern const cli_option_group cli_score_options;
extern const cli_option_group cli_simulate_options;
extern const cli_option_group cli_centiles_options;
extern const cli_option_group cli_plot_options;
extern const cli_option_group cli_picture_options;
extern const cli_option_group cli_export_options;
extern const cli_option_group cli_families_options;
extern const cli_option_group cli_help_options;

#endif
