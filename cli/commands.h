/* The table of commands and options. Parsing, --help, the manual page and the bash completion
 * all read it, so a new option is one row in options.c, and a new command is one file in
 * commands/ and one entry in commands.c. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include <lss/lss.h>

#include <stdbool.h>
#include <stddef.h>

/** Who acts on an option. The library's objects receive its name and its value as typed. */
typedef enum cli_target { CLI_PROGRAM, CLI_SPEC, CLI_READER, CLI_PREDICTOR } cli_target;

typedef struct cli_option {
    const char *name;
    /** NULL for a flag. Capitals stand for a value, and "a|b" lists the choices. */
    const char *value;
    const char *help;
    cli_target target;
    char letter; /**< Of the short form, or 0. */
    bool repeatable;
} cli_option;

typedef struct cli_option_group {
    const char *title;
    const cli_option *options; /**< Ends with a NULL name. */
} cli_option_group;

enum { CLI_MAX_GROUPS = 16, CLI_MAX_EXAMPLES = 4 };

typedef struct cli_job cli_job;

typedef struct cli_command {
    const char *name;
    /** As the usage line shows them. They set the count too: "[X]" may be left out, and "X..."
     *  may be repeated. */
    const char *operands;
    const char *purpose, *description;
    lss_status (*run)(cli_job *job);
    const cli_option_group *groups[CLI_MAX_GROUPS + 1]; /**< Ends with NULL. */
    const char *examples[CLI_MAX_EXAMPLES + 1];         /**< Ends with NULL. */
} cli_command;

/** Ends with a NULL name. */
extern const cli_command cli_commands[];

/** NULL if there is none of that name. */
const cli_command *cli_find_command(const char *name);

/** A command's options, counted across its groups; NULL past the last. */
const cli_option *cli_command_option(const cli_command *command, size_t index);

lss_status cli_fit(cli_job *job);
lss_status cli_summary(cli_job *job);
lss_status cli_coef(cli_job *job);
lss_status cli_predict(cli_job *job);
lss_status cli_residuals(cli_job *job);
lss_status cli_score(cli_job *job);
lss_status cli_simulate(cli_job *job);
lss_status cli_path(cli_job *job);
lss_status cli_samples(cli_job *job);
lss_status cli_centiles(cli_job *job);
lss_status cli_plot(cli_job *job);
lss_status cli_report_command(cli_job *job);
lss_status cli_choose(cli_job *job);
lss_status cli_export(cli_job *job);
lss_status cli_families(cli_job *job);
lss_status cli_dist(cli_job *job);
lss_status cli_help(cli_job *job);

#endif
