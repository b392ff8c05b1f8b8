#include "spelling.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

enum { MOST_SLIPS = 2, SHORTEST_STEM = 3 };

/* Whether `slips` insertions, deletions, changes or swaps of neighbours can turn a into b. */
static bool within(const char *a, size_t n, const char *b, size_t m, size_t slips)
{
    while (n > 0 && m > 0 && tolower((unsigned char)*a) == *b)
        a++, b++, n--, m--;
    if (n == 0 || m == 0)
        return n + m <= slips;
    if (slips-- == 0)
        return false;
    const bool swapped = n > 1 && m > 1 && a[0] == b[1] && a[1] == b[0];
    return within(a + 1, n - 1, b, m, slips) || within(a, n, b + 1, m - 1, slips) ||
           within(a + 1, n - 1, b + 1, m - 1, slips) ||
           (swapped && within(a + 2, n - 2, b + 2, m - 2, slips));
}

void cli_guess_offer(cli_guess *guess, const char *candidate)
{
    const size_t length = strlen(candidate);
    const size_t shared = length < guess->length ? length : guess->length;
    const size_t allowed = shared / 3 < MOST_SLIPS ? shared / 3 : MOST_SLIPS;
    size_t cost = 0;
    while (cost <= allowed && !within(guess->word, guess->length, candidate, length, cost))
        cost++;
    if (cost > allowed) {
        if (shared < SHORTEST_STEM || strncasecmp(guess->word, candidate, shared) != 0)
            return;
        cost = MOST_SLIPS + 1;
    }
    if (!guess->best || cost < guess->cost) {
        guess->best = candidate;
        guess->cost = cost;
    }
}
