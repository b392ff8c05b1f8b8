/* Text made safe for a terminal. */
#ifndef CLI_TERMINAL_H
#define CLI_TERMINAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/** Writes text with each control character but newline and tab spelt as \u001b, which JSON reads
 *  back, and each byte that is not UTF-8 as \xff. Names from a file cannot steer the terminal. */
void cli_write_safely(FILE *stream, const char *text, size_t length);

enum { CLI_SPELLING_SIZE = sizeof "\\u001b" };

/** Gives the first character of a text as cli_write_safely would, and returns its bytes. */
size_t cli_spell_character(const char *text, size_t length, char spelling[CLI_SPELLING_SIZE]);

#endif
