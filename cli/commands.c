#include "commands.h"

#include "options.h"

#include <string.h>

const cli_command cli_commands[] = {
    {
        .name = "fit",
        .operands = "DATA FORMULA...",
        .purpose = "Fit a model",
        .description = "Fits a model and prints its summary. The first formula names the response "
                       "and models the family's first parameter. Others, such as 'sigma ~ x', "
                       "model the rest; a parameter without a formula gets an intercept.",
        .run = cli_fit,
        .groups = {&cli_fit_options, &cli_model_options, &cli_penalty_options, &cli_boost_options,
                   &cli_sampler_options, &cli_reader_options, &cli_general_options},
        .examples =
            {"lss fit wages.csv 'log(wage) ~ s(experience) + region' 'sigma ~ .' -o wages.json",
             "lss fit wages.csv 'wage ~ la(education, fuse=ordinal)' --family GA --json"},
    },
    {
        .name = "summary",
        .operands = "MODEL",
        .purpose = "Print a saved model's summary",
        .description = "Prints the summary that lss fit printed.",
        .run = cli_summary,
        .groups = {&cli_group_options, &cli_format_options, &cli_general_options},
        .examples = {"lss summary wages.json --json"},
    },
    {
        .name = "coef",
        .operands = "MODEL",
        .purpose = "List the coefficients",
        .description = "Writes CSV with the columns parameter, term, name, estimate, se, lower and "
                       "upper. A coefficient that was selected out keeps its row.",
        .run = cli_coef,
        .groups = {&cli_coef_options, &cli_group_options, &cli_output_options,
                   &cli_general_options},
        .examples = {"lss coef wages.json --interval 0.9"},
    },
    {
        .name = "predict",
        .operands = "MODEL DATA",
        .purpose = "Predict each row's distribution",
        .description =
            "Writes CSV with a row for each row of DATA and a column for each parameter. A row "
            "that lacks a covariate gets empty fields. The response is not needed.",
        .run = cli_predict,
        .groups = {&cli_predict_options, &cli_keep_options, &cli_apply_options, &cli_output_options,
                   &cli_reader_options, &cli_general_options},
        .examples = {"lss predict wages.json wages.csv --quantiles 0.05,0.5,0.95 --keep region"},
    },
    {
        .name = "residuals",
        .operands = "MODEL DATA",
        .purpose = "Compute quantile residuals",
        .description = "Writes CSV with the columns z and pit. If the model is right, z is "
                       "standard normal and pit is uniform.",
        .run = cli_residuals,
        .groups = {&cli_residuals_options, &cli_keep_options, &cli_apply_options,
                   &cli_output_options, &cli_reader_options, &cli_general_options},
        .examples = {"lss residuals wages.json wages.csv"},
    },
    {
        .name = "score",
        .operands = "MODEL DATA",
        .purpose = "Score a model on data",
        .description = "Gives the number of rows, the mean log density (higher is better), the "
                       "CRPS (lower is better) and the coverage of prediction intervals.",
        .run = cli_score,
        .groups = {&cli_score_options, &cli_apply_options, &cli_format_options, &cli_reader_options,
                   &cli_general_options},
        .examples = {"lss score wages.json wages.csv --json"},
    },
    {
        .name = "simulate",
        .operands = "MODEL DATA",
        .purpose = "Draw responses from a model",
        .description = "Writes CSV with responses drawn from the distribution of each row of DATA.",
        .run = cli_simulate,
        .groups = {&cli_simulate_options, &cli_keep_options, &cli_apply_options,
                   &cli_output_options, &cli_reader_options, &cli_general_options},
        .examples = {"lss simulate wages.json wages.csv --draws 10 --seed 1"},
    },
    {
        .name = "path",
        .operands = "MODEL",
        .purpose = "List the search for lambda",
        .description = "Writes CSV with lambda, the criterion, the degrees of freedom and the "
                       "coefficients at each point of the search.",
        .run = cli_path,
        .groups = {&cli_group_options, &cli_output_options, &cli_general_options},
        .examples = {"lss path fused.json"},
    },
    {
        .name = "samples",
        .operands = "MODEL",
        .purpose = "List posterior or bootstrap draws",
        .description = "Writes CSV with a row for each draw of a model that was fitted with "
                       "--sampler or --bootstrap.",
        .run = cli_samples,
        .groups = {&cli_group_options, &cli_output_options, &cli_general_options},
        .examples = {"lss samples posterior.json -o draws.csv"},
    },
    {
        .name = "centiles",
        .operands = "MODEL",
        .purpose = "Tabulate centiles along a covariate",
        .description = "Writes a reference table as CSV: the parameters and chosen centiles along "
                       "one covariate, as growth charts are published.",
        .run = cli_centiles,
        .groups = {&cli_centiles_options, &cli_apply_options, &cli_group_options,
                   &cli_output_options, &cli_general_options},
        .examples = {"lss centiles wages.json --along experience --given region=west --step 10"},
    },
    {
        .name = "plot",
        .operands = "MODEL [DATA]",
        .purpose = "Draw a picture of a model",
        .description = "Writes one SVG picture: the terms' effects, coefficient paths, the "
                       "criterion that chose lambda, centile or survival curves, checks of the "
                       "residuals (qq, worm and pit, which need DATA) or of the chains (trace and "
                       "acf).",
        .run = cli_plot,
        .groups = {&cli_plot_options, &cli_picture_options, &cli_group_options, &cli_output_options,
                   &cli_reader_options, &cli_general_options},
        .examples = {"lss plot wages.json wages.csv -o effects.svg",
                     "lss plot wages.json --kind path --kind criterion -o search.svg"},
    },
    {
        .name = "report",
        .operands = "MODEL [DATA]",
        .purpose = "Write a page about a model",
        .description = "Writes one HTML page that needs no network: the warnings, the model in "
                       "words, its tables and every picture that applies. With DATA it checks the "
                       "residuals too.",
        .run = cli_report_command,
        .groups = {&cli_picture_options, &cli_group_options, &cli_output_options,
                   &cli_reader_options, &cli_general_options},
        .examples = {"lss report wages.json wages.csv -o wages.html"},
    },
    {
        .name = "choose",
        .operands = "DATA FORMULA...",
        .purpose = "Rank the families that suit a response",
        .description =
            "Fits every family that suits the response, in parallel, and ranks them by BIC, or by "
            "--criterion aic, aicc, gaic:K or cv:K. A family ignores the formulas of parameters "
            "that it lacks. A degenerate fit is marked, and never wins.",
        .run = cli_choose,
        .groups = {&cli_choose_options, &cli_model_options, &cli_penalty_options,
                   &cli_reader_options, &cli_general_options},
        .examples =
            {"lss choose wages.csv 'wage ~ s(experience) + education' 'sigma ~ .' -o best.json",
             "lss choose wages.csv 'wage ~ education' --families GA,LOGNO --criterion cv:5"},
    },
    {
        .name = "export",
        .operands = "MODEL DATA",
        .purpose = "Write a model and its data for JAGS or Stan",
        .description = "Writes the model as code, with smooths in their mixed-model form and the "
                       "default priors of --sampler mcmc. DATA must be what the model was fitted "
                       "to. Without -o, only the code is printed.",
        .run = cli_export,
        .groups = {&cli_export_options, &cli_group_options, &cli_reader_options,
                   &cli_general_options},
        .examples = {"lss export wages.json wages.csv --to stan -o wages-stan"},
    },
    {
        .name = "families",
        .operands = "[NAME]",
        .purpose = "List or test the families",
        .description = "Lists the families with their parameters and links, or the one named. With "
                       "--check, the exit status is 1 if a test fails.",
        .run = cli_families,
        .groups = {&cli_families_options, &cli_format_options, &cli_general_options},
        .examples = {"lss families", "lss families BCT --check"},
    },
    {
        .name = "dist",
        .operands = "FAMILY DATA",
        .purpose = "Evaluate a distribution",
        .description = "DATA has a column for each parameter (and trials, where the family needs "
                       "it). Writes logpdf and cdf at its column y, and quantile at its column p.",
        .run = cli_dist,
        .groups = {&cli_output_options, &cli_reader_options, &cli_general_options},
        .examples = {"printf 'mu,sigma,y,p\\n2,0.5,1,0.9\\n' | lss dist GA -"},
    },
    {
        .name = "help",
        .operands = "[COMMAND]",
        .purpose = "Explain a command",
        .description = "Lists the commands, or explains one.",
        .run = cli_help,
        .groups = {&cli_help_options},
        .examples = {"lss help fit"},
    },
    {0},
};

const cli_command *cli_find_command(const char *name)
{
    for (const cli_command *command = cli_commands; command->name; command++)
        if (strcmp(command->name, name) == 0)
            return command;
    return NULL;
}

const cli_option *cli_command_option(const cli_command *command, size_t index)
{
    for (const cli_option_group *const *group = command->groups; *group; group++)
        for (const cli_option *option = (*group)->options; option->name; option++)
            if (index-- == 0)
                return option;
    return NULL;
}
