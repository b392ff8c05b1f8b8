/*     host DATA (FORMULA | --OPTION=VALUE)...
 *
 * A service that embeds lss. It has its own GSL error handler and BLAS threads, and the locale of
 * its environment. Several threads fit at once in separate contexts, and then predict at once from
 * one model. Prints the decimal mark and the predictions, on which all threads must agree. */
#include <lss/lss.h>

#include <cblas.h>
#include <dlfcn.h>
#include <gsl/gsl_errno.h>
#include <locale.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { N_THREADS = 3 };

typedef struct {
    char **words;
    lss_context *context;
    lss_table *data;
    lss_model *model;
    const lss_model *shared;
    char *own_text, *shared_text;
    lss_error err;
} worker;

static void require(bool holds, const char *complaint)
{
    if (holds)
        return;
    (void)fprintf(stderr, "%s\n", complaint);
    _Exit(EXIT_FAILURE);
}

static void on_gsl_error(const char *reason, const char *file, int line, int code)
{
    (void)file, (void)line, (void)code;
    require(false, reason);
}

static char *predictions(worker *w, const lss_model *model)
{
    lss_predictor *predictor = NULL;
    lss_table *table = NULL;
    char *text = NULL, *summary = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    require(stream && lss_model_summary(model, LSS_SUMMARY_TEXT, &summary, &w->err) == LSS_OK &&
                lss_predictor_create(model, &predictor, &w->err) == LSS_OK &&
                lss_predictor_predict(predictor, w->data, &table, &w->err) == LSS_OK &&
                lss_table_write(table, stream, true, &w->err) == LSS_OK,
            w->err.message);
    lss_table_free(table);
    table = NULL;
    /* Not every model has intervals. */
    if (lss_predictor_set(predictor, "interval", "0.9", NULL) == LSS_OK &&
        lss_predictor_predict(predictor, w->data, &table, NULL) == LSS_OK)
        require(lss_table_write(table, stream, true, &w->err) == LSS_OK, w->err.message);
    require(fputs(summary, stream) >= 0 && fclose(stream) == 0, "cannot write");
    lss_text_free(summary);
    lss_table_free(table);
    lss_predictor_free(predictor);
    return text;
}

static void *fit(void *argument)
{
    worker *w = argument;
    lss_spec *spec = NULL;
    require(lss_context_create(&w->context, &w->err) == LSS_OK &&
                lss_table_read(w->context, w->words[0], &w->data, &w->err) == LSS_OK &&
                lss_spec_create(&spec, &w->err) == LSS_OK,
            w->err.message);
    for (char **word = w->words + 1; *word; word++) {
        char name[64];
        require((sscanf(*word, "--%63[^=]", name) == 1
                     ? lss_spec_set(spec, name, strchr(*word, '=') + 1, &w->err)
                     : lss_spec_add_formula(spec, *word, &w->err)) == LSS_OK,
                w->err.message);
    }
    require(lss_model_fit(w->context, spec, w->data, &w->model, &w->err) == LSS_OK, w->err.message);
    lss_spec_free(spec);
    w->own_text = predictions(w, w->model);
    return NULL;
}

static void *predict(void *argument)
{
    worker *w = argument;
    w->shared_text = predictions(w, w->shared);
    return NULL;
}

static void run_at_once(worker *workers, void *(*job)(void *))
{
    pthread_t threads[N_THREADS];
    for (size_t i = 0; i < N_THREADS; i++)
        require(pthread_create(&threads[i], NULL, job, &workers[i]) == 0, "no thread");
    for (size_t i = 0; i < N_THREADS; i++)
        pthread_join(threads[i], NULL);
}

static void serve(char **words)
{
    worker workers[N_THREADS] = {0}, *first = &workers[0];
    lss_model *loaded = NULL;
    for (size_t i = 0; i < N_THREADS; i++)
        workers[i].words = words;
    run_at_once(workers, fit);
    require(lss_model_save(first->model, "host.json", &first->err) == LSS_OK &&
                lss_model_load(first->context, "host.json", &loaded, &first->err) == LSS_OK,
            first->err.message);
    for (size_t i = 0; i < N_THREADS; i++)
        workers[i].shared = loaded;
    run_at_once(workers, predict);
    lss_model_free(loaded);
    printf("%s\n%s", localeconv()->decimal_point, first->own_text);
    for (size_t i = N_THREADS; i-- > 0;) {
        worker *w = &workers[i];
        require(strcmp(w->own_text, first->own_text) == 0, "the threads' fits differ");
        require(strcmp(w->shared_text, w->own_text) == 0, "the loaded model differs");
        free(w->own_text);
        free(w->shared_text);
        lss_model_free(w->model);
        lss_table_free(w->data);
        lss_context_free(w->context);
    }
}

int main(int argc, char **argv)
{
    require(argc > 2 && setlocale(LC_ALL, ""), "no data, no formula, or an unknown locale");
    gsl_set_error_handler(on_gsl_error);
    const int blas_threads = openblas_get_num_threads();

    serve(argv + 1);

    Dl_info blas;
    require(gsl_set_error_handler(NULL) == on_gsl_error, "GSL's error handler has changed");
    require(openblas_get_num_threads() == blas_threads, "OpenBLAS's threads have changed");
    require(uselocale((locale_t)0) == LC_GLOBAL_LOCALE, "the locale has changed");
    require(dladdr(dlsym(RTLD_DEFAULT, "cblas_dgemm"), &blas) && strstr(blas.dli_fname, "openblas"),
            "another BLAS than OpenBLAS does the work");
    return EXIT_SUCCESS;
}
