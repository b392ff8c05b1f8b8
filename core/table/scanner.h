/* Splitting text into fields, as RFC 4180 has it, with any line ending and with padding. */
#ifndef LSS_CORE_SCANNER_H
#define LSS_CORE_SCANNER_H

#include "core/base/text.h"

/** Bytes of the input, without their quotes and padding. */
typedef struct lss_field {
    const char *text;
    size_t length;
    bool quoted;
    bool escaped; /**< It holds doubled quotes. */
} lss_field;

typedef enum lss_quote_fault {
    LSS_QUOTES_SOUND,
    LSS_QUOTE_OPEN, /**< The text ends inside a quoted field. */
    LSS_QUOTE_STRAY /**< A quote spans lines, and the next one does not end a field. */
} lss_quote_fault;

typedef struct lss_scanner {
    const char *at, *end; /**< The text ends with a line ending. */
    char separator;       /**< A space stands for any run of spaces and tabs. */
    size_t line;
    lss_quote_fault fault;
} lss_scanner;

static inline bool lss_ends_line(char c)
{
    return c == '\n' || c == '\r';
}

/** Passes the line ending at which the scanner stands. */
static inline void lss_scan_line_ending(lss_scanner *scanner)
{
    const char *at = scanner->at;
    scanner->at += at[0] == '\r' && at + 1 < scanner->end && at[1] == '\n' ? 2 : 1;
    scanner->line++;
}

/** Passes the rest of a line, whatever it holds. */
void lss_scan_line(lss_scanner *scanner);

/** Reads a field, and returns whether its row has another. A fault ends the row. */
bool lss_scan_field(lss_scanner *scanner, lss_field *field);

/** Puts a field's text into `buffer` as UTF-8. What is not valid UTF-8 is taken as Windows-1252.
 *  Returns false if the result is unlike any Western language, which points to another encoding. */
bool lss_field_decode(const lss_field *field, lss_buffer *buffer);

#endif
