/* Fits a model to a program's own arrays, and predicts from it.
 *
 *     cc fit_arrays.c $(pkg-config --cflags --libs lss) -lm
 *
 * The simulated yield rises and levels off with the dose, and so does its spread. Fields A and B
 * are alike, and so are C and D, which the fused lasso finds out. */
#include <lss/lss.h>

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { N_ROWS = 2000, N_FIELDS = 4 };

typedef struct trial {
    double yield[N_ROWS], dose[N_ROWS];
    const char *field[N_ROWS];
} trial;

static double draw_uniform(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return ((double)(*state >> 12) + 0.5) / 0x1p52;
}

static double draw_normal(uint64_t *state)
{
    const double radius = sqrt(-2 * log(draw_uniform(state)));
    return radius * cos(acos(-1) * draw_uniform(state));
}

static void simulate(trial *rows)
{
    static const char *const names[N_FIELDS] = {"A", "B", "C", "D"};
    static const double effects[N_FIELDS] = {0, 0, 1.5, 1.5};
    uint64_t state = 1;
    for (size_t i = 0; i < N_ROWS; i++) {
        const double dose = 10 * draw_uniform(&state);
        const double mu = 5 + 4 * tanh(dose / 3) + effects[i % N_FIELDS];
        const double sigma = exp(-1 + 0.1 * dose);
        rows->dose[i] = dose;
        rows->field[i] = names[i % N_FIELDS];
        rows->yield[i] = mu + sigma * draw_normal(&state);
    }
}

/* LSS_OK is 0, so a chain of calls stops at the first that fails. */
static bool fit(const lss_context *context, const trial *rows, lss_model **model, lss_error *err)
{
    lss_table *table = NULL;
    lss_spec *spec = NULL;
    const bool failed =
        lss_table_create(N_ROWS, &table, err) ||
        lss_table_add_numbers(table, "yield", rows->yield, err) ||
        lss_table_add_numbers(table, "dose", rows->dose, err) ||
        lss_table_add_text(table, "field", rows->field, err) || lss_spec_create(&spec, err) ||
        lss_spec_add_formula(spec, "yield ~ s(dose) + la(field, fuse=nominal)", err) ||
        lss_spec_add_formula(spec, "sigma ~ dose", err) ||
        lss_model_fit(context, spec, table, model, err);
    lss_spec_free(spec);
    lss_table_free(table);
    return !failed;
}

static bool print_summary(const lss_model *model, lss_error *err)
{
    char *text = NULL;
    if (lss_model_summary(model, LSS_SUMMARY_TEXT, &text, err) != LSS_OK)
        return false;
    puts(text);
    lss_text_free(text);
    return true;
}

static bool print_predictions(const lss_model *model, lss_error *err)
{
    const double dose[] = {1, 5, 9};
    const char *const field[] = {"A", "B", "D"};
    lss_table *rows = NULL, *predicted = NULL;
    lss_predictor *predictor = NULL;
    const bool failed = lss_table_create(3, &rows, err) ||
                        lss_table_add_numbers(rows, "dose", dose, err) ||
                        lss_table_add_text(rows, "field", field, err) ||
                        lss_predictor_create(model, &predictor, err) ||
                        lss_predictor_set(predictor, "quantiles", "0.05,0.95", err) ||
                        lss_predictor_predict(predictor, rows, &predicted, err) ||
                        lss_table_write(predicted, stdout, true, err);
    lss_table_free(predicted);
    lss_predictor_free(predictor);
    lss_table_free(rows);
    return !failed;
}

int main(void)
{
    static trial rows;
    simulate(&rows);

    lss_error err;
    lss_context *context = NULL;
    lss_model *model = NULL;
    const bool done = lss_context_create(&context, &err) == LSS_OK &&
                      fit(context, &rows, &model, &err) && print_summary(model, &err) &&
                      print_predictions(model, &err);
    if (!done)
        fprintf(stderr, "%s\n", err.message);
    lss_model_free(model);
    lss_context_free(context);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
