/* What the first bytes of a file say about it. */
#ifndef LSS_CORE_SIGNATURE_H
#define LSS_CORE_SIGNATURE_H

#include "core/table/source.h"

typedef struct lss_signature {
    lss_file_format format;
    const char *encoding; /**< For iconv; NULL for UTF-8 and for code pages. */
    size_t mark_length;   /**< Of the byte-order mark. */
    const char *refusal;  /**< What an unreadable file is and what to do about it, or NULL. */
} lss_signature;

lss_signature lss_signature_of(const char *bytes, size_t length);

#endif
