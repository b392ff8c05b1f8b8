/* The lss program: parse the command line, run the command, and turn its outcome into an exit
 * status. */
#include "destination.h"
#include "help/help.h"
#include "interrupt.h"
#include "message.h"
#include "output.h"
#include "parse.h"
#include "progress.h"
#include "ranks.h"

#include <math.h>
#include <string.h>

enum { EXIT_DONE = 0, EXIT_UNUSABLE = 1, EXIT_USAGE = 2, EXIT_NOT_CONVERGED = 3 };
enum { MOST_THREADS = 1024 };

static void warn_of_overridden_options(const cli_job *job)
{
    for (size_t i = 0; i < job->n_settings; i++) {
        const cli_setting setting = job->settings[i];
        const char *last = cli_value(job, setting.option->name);
        if (!setting.option->repeatable && strcmp(setting.value, last) != 0) {
            char message[300];
            snprintf(message, sizeof message, "--%s is given more than once: %s replaces %s",
                     setting.option->name, last, setting.value);
            cli_report_warning(NULL, message);
        }
    }
}

static lss_status set_threads(cli_job *job)
{
    double threads = 0;
    const lss_status status = cli_number(job, "threads", 0, MOST_THREADS, &threads);
    if (threads != floor(threads))
        return CLI_FAIL(job, LSS_ERROR_USAGE, "--threads must be a whole number, not %g", threads);
    lss_context_set_threads(job->context, (int)threads);
    return status;
}

/* Cancels the work after an interrupt. */
static int on_progress(void *unused, const char *stage, double fraction)
{
    (void)unused;
    cli_show_progress(stage, fraction);
    return cli_interrupted();
}

static lss_status make_context(cli_job *job)
{
    lss_status status = lss_context_create(&job->context, &job->err);
    if (status != LSS_OK)
        return status;
    lss_context_set_cluster(job->context, job->cluster);
    lss_context_set_progress(job->context, on_progress, NULL);
    if (!cli_flag(job, "quiet")) {
        lss_context_set_log(job->context, cli_report_warning, NULL);
    }
    if (!cli_flag(job, "quiet") && job->rank == 0) {
        cli_enable_progress();
        warn_of_overridden_options(job);
    }
    status = set_threads(job);
    for (size_t i = 0; i < job->n_settings && status == LSS_OK; i++)
        if (strcmp(job->settings[i].option->name, "plugin") == 0)
            status = lss_context_load_plugin(job->context, job->settings[i].value, &job->err);
    return status;
}

static lss_status show_help(cli_job *job)
{
    cli_output output;
    const lss_status status = cli_output_open(job, NULL, &output);
    if (status == LSS_OK)
        cli_write_help(output.stream, job->command);
    return cli_output_close(&output, status);
}

static lss_status run(cli_job *job, char *const *words, size_t n_words)
{
    if (strcmp(words[0], "--version") == 0) {
        char text[40];
        snprintf(text, sizeof text, "lss %s", lss_version());
        return cli_write_text(job, NULL, text);
    }
    if (strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0)
        return show_help(job);

    lss_status status = cli_parse(job, words, n_words);
    if (status != LSS_OK)
        return status;
    if (cli_flag(job, "help"))
        return show_help(job);
    if (job->command->run == cli_help)
        return cli_help(job);
    status = cli_check_ranks(job);
    /* The output of export is a folder, and it checks each file there itself. */
    if (status == LSS_OK && job->rank == 0 && job->command->run != cli_export)
        status = cli_check_destination(job, cli_value(job, "output"));
    if (status == LSS_OK)
        status = make_context(job);
    return status == LSS_OK ? job->command->run(job) : status;
}

static int conclude(const cli_job *job, lss_status status)
{
    cli_clear_progress();
    if (status == LSS_OK)
        return job->unconverged ? EXIT_NOT_CONVERGED : EXIT_DONE;
    if (job->rank > 0)
        return status == LSS_ERROR_USAGE ? EXIT_USAGE : EXIT_UNUSABLE;
    cli_report("", job->err.message);
    if (status != LSS_ERROR_USAGE)
        return EXIT_UNUSABLE;
    if (job->command)
        fprintf(stderr, "Try 'lss %s --help'.\n", job->command->name);
    else
        fputs("Try 'lss --help'.\n", stderr);
    return EXIT_USAGE;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        cli_write_help(stderr, NULL);
        return EXIT_USAGE;
    }
    cli_catch_signals();
    cli_job job = {0};
    lss_status status = cli_join_ranks(&job);
    if (status == LSS_OK)
        status = run(&job, argv + 1, (size_t)argc - 1);
    const int exit_status = conclude(&job, lss_cluster_agree(job.cluster, status, &job.err));
    cli_leave_ranks(&job);
    cli_job_free(&job);
    return exit_status;
}
