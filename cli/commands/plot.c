#include "message.h"
#include "output.h"
#include "plot/kinds.h"

#include <string.h>

static lss_status draw_kind(cli_subject *subject, const char *name, cli_sheet *sheet)
{
    const cli_kind *kind = cli_find_kind(name);
    if (!kind) {
        cli_text names = cli_text_start(&subject->pool);
        for (kind = cli_kinds; kind->name; kind++)
            cli_append(&names, "%s%s", names.length ? ", " : "", kind->name);
        return CLI_FAIL(subject->job, LSS_ERROR_USAGE, "there is no kind '%s'. There are: %s", name,
                        names.data);
    }
    const char *obstacle = kind->obstacle(subject);
    if (obstacle)
        return CLI_FAIL(subject->job, LSS_ERROR_DATA, "cannot draw --kind %s: %s", name, obstacle);
    return kind->draw(subject, sheet);
}

static const char *default_kind(cli_subject *subject)
{
    for (const cli_kind *kind = cli_kinds; kind->name; kind++)
        if (!kind->obstacle(subject))
            return kind->name;
    return cli_kinds[0].name;
}

static lss_status draw(cli_subject *subject, cli_sheet *sheet)
{
    cli_job *job = subject->job;
    lss_status status =
        cli_value(job, "kind") ? LSS_OK : draw_kind(subject, default_kind(subject), sheet);
    for (size_t i = 0; i < job->n_settings && status == LSS_OK; i++)
        if (strcmp(job->settings[i].option->name, "kind") == 0)
            status = draw_kind(subject, job->settings[i].value, sheet);
    if (status == LSS_OK && sheet->count == 0)
        return CLI_FAIL(job, LSS_ERROR_DATA, "these terms have nothing to draw");
    if (status == LSS_OK && sheet->overflowed && !cli_flag(job, "quiet"))
        cli_report_warning(NULL, cli_format(&subject->pool,
                                            "only the first %d panels are drawn. Choose others "
                                            "with --term or --parameter",
                                            CLI_MOST_PANELS));
    return status;
}

lss_status cli_plot(cli_job *job)
{
    cli_subject subject;
    cli_sheet sheet = {.pool = &subject.pool};
    double columns = 0;
    lss_status status = cli_subject_load(&subject, job);
    if (status == LSS_OK)
        status = cli_number(job, "columns", 1, CLI_MOST_PANELS, &columns);
    if (status == LSS_OK)
        status = draw(&subject, &sheet);
    if (status == LSS_OK)
        status =
            cli_write_text(job, cli_value(job, "output"), cli_sheet_svg(&sheet, (size_t)columns));
    cli_subject_close(&subject);
    return status;
}
