/* Guessing which command or option a misspelt word meant. */
#ifndef CLI_SPELLING_H
#define CLI_SPELLING_H

#include <stddef.h>

/** Start with the word and its length, and offer each candidate. `best` stays NULL unless one
 *  is a few keystrokes away, or is the word cut short or continued. */
typedef struct cli_guess {
    const char *word;
    size_t length;
    const char *best;
    size_t cost;
} cli_guess;

void cli_guess_offer(cli_guess *guess, const char *candidate);

#endif
