#include "subject.h"

#include "input.h"
#include "svg/words.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

const cJSON *cli_member(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

const char *cli_text_in(const cJSON *object, const char *key)
{
    const char *text = cJSON_GetStringValue(cli_member(object, key));
    return text ? text : "";
}

double cli_number_in(const cJSON *object, const char *key)
{
    return cJSON_GetNumberValue(cli_member(object, key));
}

bool cli_text_is(const cJSON *object, const char *key, const char *text)
{
    return strcmp(cli_text_in(object, key), text) == 0;
}

const double *cli_column(const lss_table *table, const char *name)
{
    size_t column = 0;
    if (!table || lss_table_find(table, name, &column, NULL) != LSS_OK)
        return NULL;
    return lss_table_numbers(table, column);
}

cli_axis cli_column_axis(const lss_table *table, size_t column)
{
    return (cli_axis){
        .title = lss_table_name(table, column),
        .range =
            cli_include_all(CLI_NO_RANGE, lss_table_rows(table), lss_table_numbers(table, column)),
        .scale = lss_table_has_dates(table, column) ? CLI_DATES : CLI_LINEAR,
        .tight = true,
    };
}

const char *cli_field(const lss_table *table, size_t column, size_t row, cli_pool *pool)
{
    const double *numbers = lss_table_numbers(table, column);
    if (numbers)
        return lss_table_has_dates(table, column) ? cli_date(pool, numbers[row], 3)
                                                  : cli_rounded(pool, numbers[row], 4);
    const char *text = lss_table_text(table, column, row);
    return text ? text : "";
}

/* `wanted` is the label, or the label without its options: s(x) names s(x, k=10) too. */
static bool names_label(const char *wanted, const char *label)
{
    const size_t length = strlen(wanted);
    return strcmp(wanted, label) == 0 ||
           (length > 1 && wanted[length - 1] == ')' && strncmp(wanted, label, length - 1) == 0 &&
            label[length - 1] == ',');
}

static bool setting_admits(cli_setting setting, const cJSON *term)
{
    const char *parameter = cli_text_in(term, "parameter"), *label = cli_text_in(term, "label");
    const size_t length = strlen(parameter);
    if (strcmp(setting.option->name, "parameter") == 0)
        return strcmp(setting.value, parameter) == 0;
    return names_label(setting.value, label) ||
           (strncmp(setting.value, parameter, length) == 0 && setting.value[length] == '.' &&
            names_label(setting.value + length + 1, label));
}

static bool option_admits(const cli_job *job, const char *option, const cJSON *term)
{
    for (size_t i = 0; i < job->n_settings; i++)
        if (strcmp(job->settings[i].option->name, option) == 0 &&
            setting_admits(job->settings[i], term))
            return true;
    return !cli_value(job, option);
}

bool cli_term_is_wanted(const cli_subject *subject, const cJSON *term)
{
    return option_admits(subject->job, "parameter", term) &&
           option_admits(subject->job, "term", term);
}

/* Fails if a --term or a --parameter names nothing. */
static lss_status check_selection(cli_subject *subject, cli_setting setting)
{
    const bool is_term = strcmp(setting.option->name, "term") == 0;
    if (!is_term && strcmp(setting.option->name, "parameter") != 0)
        return LSS_OK;
    cli_text choices = cli_text_start(&subject->pool);
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, cli_member(subject->summary, "terms")) {
        if (setting_admits(setting, item))
            return LSS_OK;
        if (is_term && !cli_text_is(item, "kind", "intercept"))
            cli_append(&choices, "\n  %s.%s", cli_text_in(item, "parameter"),
                       cli_text_in(item, "label"));
    }
    for (size_t k = 0; !is_term && k < lss_model_parameters(subject->model); k++)
        cli_append(&choices, " %s", lss_model_parameter_name(subject->model, k));
    return CLI_FAIL(subject->job, LSS_ERROR_USAGE, "the model has no %s '%s'. It has:%s",
                    setting.option->name, setting.value, choices.length ? choices.data : " none");
}

const char *cli_term_title(cli_subject *subject, const cJSON *term)
{
    return cli_format(&subject->pool, "%s: %s", cli_text_in(term, "parameter"),
                      cli_text_in(term, "label"));
}

const char *cli_linked_name(cli_subject *subject, const char *parameter)
{
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, cli_member(subject->summary, "parameters"))
        if (cli_text_is(item, "name", parameter) && !cli_text_is(item, "link", "identity"))
            return cli_format(&subject->pool, "%s(%s)", cli_text_in(item, "link"), parameter);
    return parameter;
}

lss_status cli_subject_predictor(cli_subject *subject, const char *const *options,
                                 lss_predictor **predictor)
{
    cli_job *job = subject->job;
    lss_status status = lss_predictor_create(subject->model, predictor, &job->err);
    for (; *options; options++)
        for (size_t i = 0; i < job->n_settings && status == LSS_OK; i++)
            if (strcmp(job->settings[i].option->name, *options) == 0)
                status = lss_predictor_set(*predictor, *options, job->settings[i].value, &job->err);
    return status;
}

const char *cli_criterion_name(cli_subject *subject)
{
    const char *given = cli_text_in(subject->summary, "criterion");
    const size_t length = strcspn(given, ":");
    char *name = CLI_NEW(&subject->pool, char, length + 1);
    for (size_t i = 0; i < length; i++)
        name[i] = (char)(length <= 4 ? toupper((unsigned char)given[i]) : given[i]);
    return length == 0 ? "criterion" : strcmp(name, "AICC") == 0 ? "AICc" : name;
}

lss_status cli_need_residuals(cli_subject *subject)
{
    if (subject->residuals)
        return LSS_OK;
    lss_error *err = &subject->job->err;
    lss_predictor *predictor = NULL;
    lss_status status = cli_subject_predictor(subject, (const char *[]){"seed", NULL}, &predictor);
    if (status == LSS_OK)
        status = lss_predictor_set(predictor, "observed", "true", err);
    if (status == LSS_OK)
        status = lss_predictor_residuals(predictor, subject->data, &subject->residuals, err);
    lss_predictor_free(predictor);
    return status;
}

static lss_status read_summary(cli_subject *subject)
{
    cli_job *job = subject->job;
    char *text = NULL;
    lss_status status = lss_model_summary(subject->model, LSS_SUMMARY_JSON, &text, &job->err);
    if (status != LSS_OK)
        return status;
    /* A byte that is not UTF-8 is written as half a surrogate pair, which cJSON would refuse. */
    for (char *at = strchr(text, '\\'); at; at = strchr(at + 2, '\\'))
        if (strncasecmp(at, "\\udc", 4) == 0)
            memcpy(at + 2, (char[]){'f', 'f', 'f', 'd'}, 4);
    subject->summary = cJSON_Parse(text);
    lss_text_free(text);
    if (!subject->summary)
        return CLI_OUT_OF_MEMORY(job);
    subject->level = 0.95;
    status = cli_number(job, "interval", 0.01, 0.9999, &subject->level);
    for (size_t i = 0; i < job->n_settings && status == LSS_OK; i++)
        status = check_selection(subject, job->settings[i]);
    return status;
}

lss_status cli_subject_open(cli_subject *subject, cli_job *job, const lss_model *model,
                            const lss_table *data)
{
    *subject = (cli_subject){.job = job, .model = model, .data = data};
    return read_summary(subject);
}

static lss_status read_data(cli_subject *subject)
{
    cli_job *job = subject->job;
    lss_reader *reader = NULL;
    lss_router *router = NULL;
    lss_status status = lss_router_create(subject->own_models, &router, &job->err);
    if (status == LSS_OK)
        status = cli_open_reader(job, job->operands[1], &reader);
    if (status == LSS_OK)
        status = lss_router_select_columns(router, reader, &job->err);
    if (status == LSS_OK)
        status = lss_reader_next(reader, 0, &subject->own_data, &job->err);
    lss_reader_free(reader);
    lss_router_free(router);
    if (status == LSS_OK && cli_value(job, "group")) {
        lss_table *all = subject->own_data;
        status = lss_groups_rows(subject->own_models, cli_value(job, "group"), all,
                                 &subject->own_data, &job->err);
        lss_table_free(all);
    }
    subject->data = subject->own_data;
    return status;
}

lss_status cli_subject_load(cli_subject *subject, cli_job *job)
{
    *subject = (cli_subject){.job = job};
    lss_status status = cli_load_models(job, &subject->own_models);
    if (status == LSS_OK)
        status = cli_one_model(job, subject->own_models, &subject->model);
    if (status == LSS_OK)
        status = read_summary(subject);
    if (status == LSS_OK && job->n_operands > 1)
        status = read_data(subject);
    return status;
}

void cli_subject_close(cli_subject *subject)
{
    lss_table_free(subject->path);
    lss_table_free(subject->centiles);
    lss_table_free(subject->residuals);
    lss_table_free(subject->own_data);
    lss_groups_free(subject->own_models);
    cJSON_Delete(subject->summary);
    cli_pool_free(&subject->pool);
}
