/* A context holds the known families, the thread count and the callbacks. It must outlive the
 * models made with it. Separate contexts share nothing. */
#ifndef LSS_CONTEXT_H
#define LSS_CONTEXT_H

#include <lss/status.h>

typedef struct lss_context lss_context;
struct lss_family;

/** Receives each warning as it arises, on the thread that called the library. */
typedef void lss_log_callback(void *user, const char *message);

/** Hears of long work on the thread that called the library. `fraction` is in [0, 1], or negative
 *  where the end is unknown. A non-zero result cancels the work. */
typedef int lss_progress_callback(void *user, const char *stage, double fraction);

/** The release, as "major.minor.patch". */
LSS_API const char *lss_version(void);

LSS_API lss_status lss_context_create(lss_context **context, lss_error *err);
LSS_API void lss_context_free(lss_context *context);

/** 0, the default, is OpenMP's choice. At most 64 are used, and fewer under a cap on the address
 *  space. No result depends on this number. */
LSS_API void lss_context_set_threads(lss_context *context, int threads);
LSS_API void lss_context_set_log(lss_context *context, lss_log_callback *log, void *user);
LSS_API void lss_context_set_progress(lss_context *context, lss_progress_callback *progress,
                                      void *user);

/** Adds a family (see <lss/family.h>). What the table points to must outlive the context. */
LSS_API lss_status lss_context_add_family(lss_context *context, const struct lss_family *family,
                                          lss_error *err);

/** Opens a shared object and adds its families. */
LSS_API lss_status lss_context_load_plugin(lss_context *context, const char *path, lss_error *err);

#endif
