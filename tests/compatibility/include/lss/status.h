/* Outcomes and error messages, shared by every part of the API. */
#ifndef LSS_STATUS_H
#define LSS_STATUS_H

#ifdef __cplusplus
#define LSS_API extern "C" __attribute__((visibility("default")))
#else
#define LSS_API __attribute__((visibility("default")))
#endif

typedef enum lss_status {
    LSS_OK = 0,
    LSS_ERROR_DATA = 1,    /**< The data, a formula or a model is unusable. */
    LSS_ERROR_USAGE = 2,   /**< An unknown option, a bad value for one, or a bad argument. */
    LSS_ERROR_FILE = 3,    /**< A file cannot be opened, read or written. */
    LSS_ERROR_MEMORY = 4,  /**< Out of memory. */
    LSS_ERROR_NUMERIC = 5, /**< The computation broke down. */
    LSS_CANCELLED = 6      /**< The progress callback asked to stop. */
} lss_status;

/** Filled by a call that fails. It belongs to the caller, who may pass NULL instead. */
typedef struct lss_error {
    lss_status status;
    char message[1020];
} lss_error;

#endif
