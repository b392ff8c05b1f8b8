/* libFuzzer: the input is up to three formulas, one per line, for a small fixed table. Its first
 * byte chooses the family. Whatever parses must print as text that parses to the same, and a design
 * that builds must load from its own file and read the table again. */
#include "api/context.h"
#include "tests/fuzz/input.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Beyond this, the file of a design only repeats itself, at a cost of thousands of inputs. */
enum { MOST_SAVED_COLUMNS = 2000 };

static lss_table *make_table(void)
{
    enum { N = 8 };
    static const double y[N] = {1, 0, 1, 1, 0, 0, 1, 0}, x[N] = {0.5, 1, 2, 3, 5, 8, 13, 21},
                        z[N] = {-1, 2, NAN, 2, 0, 7, 7, 1e10};
    static const char *const f[N] = {"a", "b", "c", "a", "b", "c", NULL, "a"}, *const g[N] = {
                                                                                   "7", "07", "u",
                                                                                   "u", "7",  "07",
                                                                                   "u", "7"};
    lss_table *table = NULL;
    require(lss_table_create(N, &table, NULL) == LSS_OK &&
            lss_table_add_numbers(table, "y", y, NULL) == LSS_OK &&
            lss_table_add_numbers(table, "x", x, NULL) == LSS_OK &&
            lss_table_add_numbers(table, "z", z, NULL) == LSS_OK &&
            lss_table_add_text(table, "f", f, NULL) == LSS_OK &&
            lss_table_add_text(table, "g", g, NULL) == LSS_OK);
    return table;
}

static void check_spelling(const char *text, lss_arena *arena)
{
    lss_formula formula;
    if (lss_formula_parse(text, arena, &formula, NULL) != LSS_OK)
        return;
    const char *spelt = lss_expr_text(formula.right, arena);
    const lss_expr *again = NULL;
    require(lss_expr_parse(spelt, arena, &again, NULL) == LSS_OK);
    require(strcmp(lss_expr_text(again, arena), spelt) == 0);
}

static void check_round_trip(const lss_design *design, const lss_design_request *request)
{
    lss_json_writer out = {0};
    cJSON *document = cJSON_CreateObject();
    lss_design_save(design, &out, document);
    char *json = lss_json_print(document);
    cJSON_Delete(document);
    lss_design loaded;
    lss_data rows;
    require(lss_json_parse(json, strlen(json), &document, NULL) == LSS_OK);
    require(lss_design_load(&request->catalogue, document, &loaded, NULL) == LSS_OK);
    require(loaded.n_basis == design->n_basis);
    require(lss_design_read(&loaded, request->table, &(lss_data_request){.response = true}, &rows,
                            NULL) == LSS_OK);
    lss_data_free(&rows);
    lss_design_free(&loaded);
    cJSON_Delete(document);
    free(json);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static lss_context *context;
    static lss_table *table;
    if (!context) {
        require(lss_context_create(&context, NULL) == LSS_OK);
        table = make_table();
    }
    /* graph= would open whatever file the input names. */
    if (size == 0 || memmem(data, size, "graph", 5))
        return 0;
    lss_arena arena = {0};
    lss_option family = {"family", data[0] == 'B' ? "BI" : "TF"};
    const char *formulas[3];
    lss_design_request request = {lss_context_catalogue(context), 0,     formulas,
                                  &(lss_options){1, &family},     table, NULL};
    char *rest = memcpy(LSS_NEW(&arena, char, size), data + 1, size - 1);
    while (rest && request.n_formulas < 3) {
        formulas[request.n_formulas] = strsep(&rest, "\n");
        check_spelling(formulas[request.n_formulas++], &arena);
    }
    lss_design design;
    lss_data rows;
    lss_error err = {0};
    const lss_status status = lss_design_build(&request, &design, &rows, &err);
    require(status == err.status || status == LSS_OK);
    if (status == LSS_OK && design.n_basis <= MOST_SAVED_COLUMNS)
        check_round_trip(&design, &request);
    lss_data_free(&rows);
    lss_design_free(&design);
    lss_arena_free(&arena);
    return 0;
}
