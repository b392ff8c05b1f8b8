#include "report.h"

#include "output.h"
#include "plot/kinds.h"
#include "plot/svg/words.h"

#include <string.h>

typedef struct report {
    cli_subject *subject;
    cli_text warnings, contents, body;
} report;

/* A section of pictures. It is left out if none of its kinds applies. */
typedef struct gallery {
    const char *id, *title, *explanation;
    const char *kinds[4];
} gallery;

static const gallery galleries[] = {
    {"effects",
     "Effects",
     "Each term's contribution to its parameter, on the scale of the link. A thick bar joins "
     "levels "
     "that were merged.",
     {"effects"}},
    {"distribution",
     "Distribution",
     "What the model predicts for the response.",
     {"centiles", "survival"}},
    {"residuals",
     "Residuals",
     "If the model is right, nearly all points and bars end inside the grey bands. A worm that "
     "slopes points to a wrong spread, a U to wrong skewness, and an S to wrong tails.",
     {"qq", "worm", "pit"}},
    {"tuning",
     "Tuning",
     "Models grow more complex from left to right. The dashed line marks the choice.",
     {"criterion", "path"}},
    {"chains",
     "Chains",
     "Chains that mix well overlap without a trend, and their autocorrelation fades within a few "
     "draws.",
     {"trace", "acf"}},
};

static void warn(report *r, const char *message)
{
    cli_append(&r->warnings, "<li>%s</li>\n", cli_escape(r->body.pool, message));
}

static void add_section(report *r, const char *id, const char *title, const char *html)
{
    if (!*html)
        return;
    cli_append(&r->contents, "<a href=\"#%s\">%s</a>\n", id, title);
    cli_append(&r->body, "<section id=\"%s\">\n<h2>%s</h2>\n%s</section>\n", id, title, html);
}

static void add_part(report *r, const char *id, const char *title,
                     void (*write)(cli_subject *, cli_text *))
{
    cli_text html = cli_text_start(r->body.pool);
    write(r->subject, &html);
    add_section(r, id, title, html.data);
}

/* One picture that cannot be drawn should not cost the whole report, so it becomes a warning. A
 * wrong option stays an error. */
static lss_status add_gallery(report *r, const gallery *g)
{
    cli_pool *pool = r->body.pool;
    cli_sheet sheet = {.pool = pool};
    for (const char *const *name = g->kinds; *name; name++) {
        const cli_kind *kind = cli_find_kind(*name);
        const lss_status status =
            kind->obstacle(r->subject) ? LSS_OK : kind->draw(r->subject, &sheet);
        if (status == LSS_ERROR_DATA || status == LSS_ERROR_NUMERIC)
            warn(r, cli_format(pool, "The %s plot could not be drawn: %s", *name,
                               r->subject->job->err.message));
        else if (status != LSS_OK)
            return status;
    }
    if (sheet.count == 0)
        return LSS_OK;
    cli_text html = cli_text_start(pool);
    cli_append(&html, "<p class=\"note\">%s</p>\n<div class=\"figures\">\n", g->explanation);
    for (size_t i = 0; i < sheet.count; i++)
        cli_append_figure(&html, &sheet.figures[i]);
    cli_append(&html, "</div>\n");
    if (sheet.overflowed)
        cli_append(&html,
                   "<p class=\"note\">These are the first %zu panels. <code>lss plot --term</code> "
                   "draws the others.</p>\n",
                   sheet.count);
    add_section(r, g->id, g->title, html.data);
    return LSS_OK;
}

static const char *assemble(const report *r)
{
    cli_pool *pool = r->body.pool;
    const cJSON *summary = r->subject->summary, *parameter = NULL;
    const char *group = cli_value(r->subject->job, "group");
    const char *title =
        cli_escape(pool, cli_format(pool, "Model of %s%s%s", cli_text_in(summary, "response"),
                                    group ? " in group " : "", group ? group : ""));
    cli_text page = cli_text_start(pool);
    cli_append(&page,
               "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n"
               "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n"
               "<meta http-equiv=\"Content-Security-Policy\" "
               "content=\"default-src 'none'; style-src 'unsafe-inline'\"/>\n"
               "<title>%s</title>\n<style>\n%s</style>\n</head>\n<body>\n<h1>%s</h1>\n",
               title, cli_page_style, title);
    if (r->warnings.length > 0)
        cli_append(&page,
                   "<section id=\"warnings\">\n<h2>Warnings</h2>\n<ul>\n%s</ul>\n</section>\n",
                   r->warnings.data);
    cJSON_ArrayForEach (parameter, cli_member(summary, "parameters"))
        cli_append(&page, "<p><code>%s</code></p>\n",
                   cli_escape(pool, cli_text_in(parameter, "formula")));
    cli_append(&page,
               "<nav>\n%s</nav>\n<main>\n%s</main>\n<footer>Written by lss "
               "%s.%s</footer>\n</body>\n</html>\n",
               r->contents.data, r->body.data, lss_version(),
               r->subject->data ? "" : " No data was given, so the residuals are not checked.");
    return page.data;
}

lss_status cli_write_report(cli_subject *subject, const char *path)
{
    cli_pool *pool = &subject->pool;
    report r = {subject, cli_text_start(pool), cli_text_start(pool), cli_text_start(pool)};
    if (!lss_model_converged(subject->model))
        warn(&r,
             "The fit did not converge. These are the best estimates so far, and not an optimum.");
    const cJSON *warning = NULL;
    cJSON_ArrayForEach (warning, cli_member(subject->summary, "warnings"))
        if (cJSON_IsString(warning))
            warn(&r, warning->valuestring);
    add_part(&r, "model", "The model", cli_page_words);
    add_part(&r, "estimates", "Estimates", cli_page_estimates);
    add_part(&r, "details", "Details", cli_page_details);
    lss_status status = LSS_OK;
    for (size_t g = 0; g < sizeof galleries / sizeof *galleries && status == LSS_OK; g++)
        status = add_gallery(&r, &galleries[g]);
    return status == LSS_OK ? cli_write_text(subject->job, path, assemble(&r)) : status;
}
