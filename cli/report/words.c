/* The model in words. */
#include "plot/svg/words.h"

#include "report.h"
#include "table.h"

#include <math.h>
#include <string.h>

enum { MOST_TERMS_TOLD = 20 };

/* The family's own description, if the context knows it. */
static void tell_family(cli_subject *subject, cli_text *page)
{
    lss_table *family = NULL;
    size_t column = 0;
    if (lss_family_list(subject->job->context, cli_text_in(subject->summary, "family"), &family,
                        NULL) == LSS_OK &&
        lss_table_find(family, "description", &column, NULL) == LSS_OK)
        cli_append(page, " (%s)", cli_escape(page->pool, cli_field(family, column, 0, page->pool)));
    lss_table_free(family);
}

static void tell_bounds(cli_text *page, const char *verb, const cJSON *bounds)
{
    for (int side = 0; side < 2; side++) {
        const double bound = cJSON_GetNumberValue(cJSON_GetArrayItem(bounds, side));
        if (!isnan(bound))
            cli_append(page, ", %s %s %s", verb, side ? "above" : "below",
                       cli_rounded(page->pool, bound, 10));
    }
}

static void tell_response(cli_subject *subject, cli_text *page)
{
    cli_pool *pool = page->pool;
    const cJSON *summary = subject->summary;
    cli_append(page, "<p>The response is <b>%s</b>",
               cli_escape(pool, cli_text_in(summary, "response")));
    tell_bounds(page, "censored", cli_member(summary, "censor"));
    tell_bounds(page, "truncated", cli_member(summary, "truncate"));
    cli_append(page, ", with %s observations.", cli_rounded(pool, cli_number_in(summary, "n"), 9));
    const double dropped = cli_number_in(summary, "n_dropped");
    if (dropped > 0)
        cli_append(page, " The fit left out %s with gaps.",
                   cli_counted(pool, (size_t)dropped, "row"));
    cli_append(page, " The family is <b>%s</b>", cli_escape(pool, cli_text_in(summary, "family")));
    tell_family(subject, page);
    cli_append(page, ".</p>\n");
}

static const char *describe_selection(cli_subject *subject, const cJSON *term)
{
    size_t count = 0, kept = 0;
    const cJSON *c = NULL;
    cJSON_ArrayForEach (c, cli_member(subject->summary, "coefficients")) {
        if (cli_text_is(c, "parameter", cli_text_in(term, "parameter")) &&
            cli_text_is(c, "term", cli_text_in(term, "label"))) {
            count++;
            kept += fabs(cli_number_in(c, "estimate")) > 0;
        }
    }
    return cli_format(&subject->pool, "keeps %zu of %s", kept,
                      cli_counted(&subject->pool, count, "coefficient"));
}

static const char *describe_term(cli_subject *subject, const cJSON *term)
{
    cli_pool *pool = &subject->pool;
    const size_t n_groups = (size_t)cJSON_GetArraySize(cli_member(term, "groups"));
    const char *df = cli_rounded(pool, cli_number_in(term, "df"), 2);
    if (cJSON_IsTrue(cli_member(term, "dropped")))
        return "dropped out";
    if (n_groups > 0)
        return cli_format(pool, "falls into %s of equal effect",
                          cli_counted(pool, n_groups, "group"));
    if (cli_member(term, "sd"))
        return cli_format(pool, "is a random effect with standard deviation %s",
                          cli_rounded(pool, cli_number_in(term, "sd"), 3));
    if (cli_text_is(term, "kind", "spline"))
        return cli_format(pool, "is a smooth function with %s df", df);
    if (cli_text_is(term, "kind", "mrf"))
        return cli_format(pool, "varies over the map, with %s df", df);
    if (cli_text_is(term, "kind", "offset"))
        return "is added as it is";
    if (cli_member(term, "dropped"))
        return describe_selection(subject, term);
    return cli_format(pool, "is a %s effect with %s df",
                      cli_text_is(term, "kind", "linear") ? "parametric" : "penalised", df);
}

static void tell_parameter(cli_subject *subject, cli_text *page, const cJSON *parameter)
{
    cli_pool *pool = page->pool;
    cli_text items = cli_text_start(pool);
    size_t count = 0;
    const cJSON *term = NULL;
    cJSON_ArrayForEach (term, cli_member(subject->summary, "terms"))
        if (cli_text_is(term, "parameter", cli_text_in(parameter, "name")) &&
            !cli_text_is(term, "kind", "intercept") && count++ < MOST_TERMS_TOLD)
            cli_append(&items, "<li><code>%s</code> %s.</li>\n",
                       cli_escape(pool, cli_text_in(term, "label")), describe_term(subject, term));
    if (count > MOST_TERMS_TOLD)
        cli_append(&items, "<li>And %s.</li>\n",
                   cli_counted(pool, count - MOST_TERMS_TOLD, "more term"));
    cli_append(page, "<p><b>%s</b> ", cli_escape(pool, cli_text_in(parameter, "name")));
    if (count == 0)
        cli_append(page, "is the same in all rows.</p>\n");
    else
        cli_append(page, "depends, through the %s link, on %s:</p>\n<ul>\n%s</ul>\n",
                   cli_escape(pool, cli_text_in(parameter, "link")),
                   cli_counted(pool, count, "term"), items.data);
}

static void tell_method(cli_subject *subject, cli_text *page)
{
    cli_pool *pool = page->pool;
    const cJSON *summary = subject->summary, *draws = cli_member(summary, "draws"), *term = NULL;
    cli_append(page, "<p>The optimizer %s %s after %s.",
               cli_escape(pool, cli_text_in(summary, "optimizer")),
               lss_model_converged(subject->model) ? "converged" : "had not converged",
               cli_counted(pool, (size_t)cli_number_in(summary, "iterations"), "iteration"));
    if (!isnan(cli_number_in(summary, "criterion_value")))
        cli_append(page, " The model was tuned by %s.",
                   cli_escape(pool, cli_criterion_name(subject)));
    bool selected = false;
    cJSON_ArrayForEach (term, cli_member(summary, "terms"))
        selected = selected || cJSON_IsFalse(cli_member(term, "dropped"));
    if (draws)
        cli_append(page, " %s come from %s %s draws.",
                   cli_text_is(draws, "kind", "posterior") ? "Estimates and intervals"
                                                           : "Intervals",
                   cli_phrase(cli_member(draws, "count"), pool),
                   cli_escape(pool, cli_text_in(draws, "kind")));
    else if (selected)
        cli_append(
            page,
            " Any standard errors and intervals take the selected structure as given, so they "
            "are too narrow; <code>--bootstrap N</code> repeats the selection.");
    cli_append(page, "</p>\n");
}

static void list_measures(const cJSON *summary, cli_text *page)
{
    static const cli_heading of_likelihood[] = {
        {"loglik", "Log-likelihood"}, {"df", "df"}, {"aic", "AIC"}, {"bic", "BIC"}, {0}};
    static const cli_heading of_loss[] = {{"loss", "Loss"}, {"df", "df"}, {0}};
    cli_append(page, "<dl>\n");
    for (const cli_heading *h = cli_member(summary, "loss") ? of_loss : of_likelihood; h->key; h++)
        if (!isnan(cli_number_in(summary, h->key)))
            cli_append_fact(page, h->title,
                            cli_fixed(page->pool, cli_number_in(summary, h->key), 2));
    cli_append_fact(page, "Dispersion", cli_phrase(cli_member(summary, "dispersion"), page->pool));
    cli_append(page, "</dl>\n");
}

void cli_page_words(cli_subject *subject, cli_text *page)
{
    tell_response(subject, page);
    const cJSON *parameter = NULL;
    cJSON_ArrayForEach (parameter, cli_member(subject->summary, "parameters"))
        tell_parameter(subject, page, parameter);
    tell_method(subject, page);
    list_measures(subject->summary, page);
}
