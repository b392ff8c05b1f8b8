#include "tests/formula/fixture.h"

#include "api/context.h"
#include "core/base/text.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

fixture_state fixture;

static void end_design(void)
{
    lss_data_free(&fixture.data);
    lss_design_free(&fixture.design);
    lss_arena_free(&fixture.warnings.arena);
    fixture.warnings = (lss_warnings){0};
}

static lss_context *context(void)
{
    if (!fixture.context)
        REQUIRE_OK(lss_context_create(&fixture.context, &fixture.err), fixture.err);
    return fixture.context;
}

static lss_table *table_from(const char *csv)
{
    char path[] = P_tmpdir "/lss-formula-XXXXXX";
    const int file = mkstemp(path);
    REQUIRE(file >= 0 && write(file, csv, strlen(csv)) == (ssize_t)strlen(csv) && close(file) == 0);
    lss_table *table = NULL;
    const lss_status status = lss_table_read(context(), path, &table, &fixture.err);
    unlink(path);
    REQUIRE_OK(status, fixture.err);
    table->source = "data.csv";
    return table;
}

void use_table(lss_table *table)
{
    end_design();
    lss_table_free(fixture.table);
    fixture.table = table;
}

void use_csv(const char *csv)
{
    use_table(table_from(csv));
}

lss_status try_build(const char *model)
{
    enum { MOST = 8 };
    end_design();
    lss_arena arena = {0};
    lss_options options = {0};
    const char *formulas[MOST];
    lss_design_request request = {
        lss_context_catalogue(context()), 0, formulas, &options, fixture.table, &fixture.warnings};
    char *rest = lss_arena_text(&arena, model);
    for (char *item = NULL; request.n_formulas < MOST && (item = strsep(&rest, ";"));) {
        item += strspn(item, " ");
        if (strncmp(item, "--", 2) == 0) {
            const char *name = strsep(&item, "=") + 2;
            REQUIRE_OK(lss_options_set(&options, &arena, name, item, &fixture.err), fixture.err);
        } else {
            formulas[request.n_formulas++] = item;
        }
    }
    const lss_status status =
        lss_design_build(&request, &fixture.design, &fixture.data, &fixture.err);
    lss_arena_free(&arena);
    return status;
}

void build(const char *model)
{
    REQUIRE_OK(try_build(model), fixture.err);
}

const char *refusal(const char *model)
{
    return try_build(model) == LSS_ERROR_DATA ? fixture.err.message : "(not refused)";
}

lss_status try_read(const char *csv, lss_data_request request)
{
    lss_data_free(&fixture.data);
    lss_table_free(fixture.new_table);
    fixture.new_table = table_from(csv);
    return lss_design_read(&fixture.design, fixture.new_table, &request, &fixture.data,
                           &fixture.err);
}

void read_rows(const char *csv, lss_data_request request)
{
    REQUIRE_OK(try_read(csv, request), fixture.err);
}

char *saved_design(void)
{
    lss_json_writer out = {0};
    cJSON *document = cJSON_CreateObject();
    lss_design_save(&fixture.design, &out, document);
    char *json = lss_json_print(document);
    cJSON_Delete(document);
    REQUIRE(json && !out.failed);
    return json;
}

lss_status try_load(const char *json)
{
    cJSON *document = NULL;
    end_design();
    const lss_catalogue catalogue = lss_context_catalogue(context());
    lss_status status = lss_json_parse(json, strlen(json), &document, &fixture.err);
    if (status == LSS_OK)
        status = lss_design_load(&catalogue, document, &fixture.design, &fixture.err);
    cJSON_Delete(document);
    return status;
}

void reload(void)
{
    char *json = saved_design();
    const lss_status status = try_load(json);
    free(json);
    REQUIRE_OK(status, fixture.err);
}

static const char *list(size_t parameter, bool of_coefficients)
{
    static char text[2000];
    size_t used = 0;
    text[0] = '\0';
    const lss_range terms = fixture.design.predictors[parameter].terms;
    for (size_t t = terms.first; t < terms.end; t++) {
        const lss_term *term = &fixture.design.terms[t];
        for (size_t j = 0; j < (of_coefficients ? term->n_labels : 1) && used < sizeof text; j++)
            used += lss_format(text + used, sizeof text - used, "%s%s", used > 0 ? " | " : "",
                               of_coefficients ? term->labels[j].name : term->label);
    }
    return text;
}

const char *terms_of(size_t parameter)
{
    return list(parameter, false);
}

const char *names_of(size_t parameter)
{
    return list(parameter, true);
}

double *basis_row(const lss_term *term, const lss_values *values, size_t row)
{
    enum { MOST = 64 };
    double single_values[MOST], quad_values[4 * MOST];
    uint32_t single_columns[MOST], quad_columns[MOST];
    REQUIRE(term->shape.n_singles <= MOST && term->shape.n_quads <= MOST);
    double *full = calloc(term->n_basis + 1, sizeof *full);
    REQUIRE(full);
    const lss_basis basis = {1, full, single_columns, single_values, quad_columns, quad_values};
    term->kind->evaluate(term, values, row, 1, &basis);
    for (size_t s = 0; s < term->shape.n_singles; s++)
        full[single_columns[s]] += single_values[s];
    for (size_t e = 0; e < 4 * term->shape.n_quads; e++)
        full[quad_columns[e / 4] + e % 4] += quad_values[e];
    return full;
}

double column_value(const char *name, size_t row)
{
    for (size_t t = 0; t < fixture.design.n_terms; t++) {
        const lss_term *term = &fixture.design.terms[t];
        for (const lss_label *label = term->labels; label && label < term->labels + term->n_labels;
             label++) {
            if (strcmp(label->name, name) != 0)
                continue;
            double *full = basis_row(term, fixture.data.frame.values, row);
            const double value = (full[label->column] + label->shift) / label->scale;
            free(full);
            return value;
        }
    }
    check_stop(name, __FILE__, __LINE__);
}

void check_text(const char *got, const char *want, const char *file, unsigned line)
{
    check_contains(got, want, file, line);
    check_contains(want, got, file, line);
}
