/* One run of one command: what was typed, and how it ended. */
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include "commands.h"

#define CLI_PRINTF(string, first) __attribute__((format(printf, string, first)))

/** An option as it was given. A flag's value is "true" or "false". */
typedef struct cli_setting {
    const cli_option *option;
    const char *value;
} cli_setting;

struct cli_job {
    const cli_command *command;
    size_t n_operands, n_settings;
    const char **operands;
    cli_setting *settings; /**< In the order typed. */
    lss_context *context;
    lss_cluster *cluster; /**< NULL unless mpirun has started several ranks; like the next. */
    const struct cli_mpi_module *mpi;
    size_t rank;      /**< Only rank 0 prints and saves. */
    bool unconverged; /**< The command succeeded, but the exit status is to be 3. */
    lss_error err;
};

void cli_job_free(cli_job *job);

/** The last value given for an option, or NULL. */
const char *cli_value(const cli_job *job, const char *name);
bool cli_flag(const cli_job *job, const char *name);

/** Reads an option as a number in [min, max]. `number` keeps its value if the option is absent. */
lss_status cli_number(cli_job *job, const char *name, double min, double max, double *number);

void cli_set_error(cli_job *job, lss_status status, const char *format, ...) CLI_PRINTF(3, 4);

/** Fills the job's error and has the value `status`. */
#define CLI_FAIL(job, status, ...) (cli_set_error(job, status, __VA_ARGS__), (status))
#define CLI_OUT_OF_MEMORY(job) CLI_FAIL(job, LSS_ERROR_MEMORY, "out of memory")

#endif
