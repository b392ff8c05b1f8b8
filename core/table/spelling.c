#include "core/table/spelling.h"

#include "core/base/number.h"
#include "core/base/text.h"

#include <math.h>
#include <string.h>

enum { LONGEST_NUMBER = 400, EXACT_DIGITS = 16 };

#define NO_BREAK_SPACE "\xC2\xA0"
#define NARROW_SPACE "\xE2\x80\xAF"

static const char *const minuses[] = {"-", "\xE2\x88\x92", NULL};
static const char *const spaces[] = {" ", NO_BREAK_SPACE, NARROW_SPACE, NULL};
static const char *const currencies[] = {"$", "\xE2\x82\xAC", "\xC2\xA3", "\xC2\xA5", NULL};

/* Passes the first of the words that stands at *p, and returns it; or NULL. */
static const char *skip_any(const char **p, const char *const *words)
{
    for (; *words; words++)
        if (**p == **words && strncmp(*p, *words, strlen(*words)) == 0) {
            *p += strlen(*words);
            return *words;
        }
    return NULL;
}

static size_t copy_digits(const char **p, char **out)
{
    size_t count = 0;
    for (; lss_is_digit(**p); count++)
        *(*out)++ = *(*p)++;
    return count;
}

/* Groups are of three digits; in India, all but the last are of two. */
static bool copy_whole_part(const char **p, char **out, char decimal)
{
    const char *const marks[] = {decimal == '.' ? "," : ".",
                                 "'",
                                 "\xE2\x80\x99",
                                 " ",
                                 NO_BREAK_SPACE,
                                 NARROW_SPACE,
                                 "\xE2\x80\x89",
                                 NULL};
    const bool from_zero = **p == '0';
    const size_t n_leading = copy_digits(p, out);
    const char *first_mark = NULL;
    size_t n_last = 3;
    for (const char *next = *p, *mark; (mark = skip_any(&next, marks)) && lss_is_digit(*next);) {
        if (from_zero || n_leading < 1 || n_leading > 3 || (first_mark && mark != first_mark) ||
            !(n_last == 3 || (n_last == 2 && *mark == ',')))
            return false;
        first_mark = mark;
        n_last = copy_digits(&next, out);
        *p = next;
    }
    return n_last == 3;
}

static void copy_fraction_and_exponent(const char **p, char **out, char decimal)
{
    if (**p == decimal) {
        ++*p;
        *(*out)++ = '.';
        copy_digits(p, out);
    }
    if (**p == 'e' || **p == 'E') {
        *(*out)++ = *(*p)++;
        if (**p == '+' || **p == '-')
            *(*out)++ = *(*p)++;
        copy_digits(p, out);
    }
}

bool lss_spelt_number(const char *text, size_t length, char decimal, double *value)
{
    if (length >= LONGEST_NUMBER)
        return false;
    char spelt[LONGEST_NUMBER], plain[LONGEST_NUMBER + 4], *out = plain;
    *(char *)mempcpy(spelt, text, length) = '\0';
    const char *p = spelt + (*spelt == '+');
    bool negative = p == spelt && skip_any(&p, minuses);
    if (lss_text_equal_fold(p, "inf") || lss_text_equal_fold(p, "infinity")) {
        *value = negative ? -INFINITY : INFINITY;
        return true;
    }
    if (skip_any(&p, currencies)) {
        skip_any(&p, spaces);
        negative = negative || skip_any(&p, minuses);
    }
    if (!copy_whole_part(&p, &out, decimal))
        return false;
    copy_fraction_and_exponent(&p, &out, decimal);
    skip_any(&p, spaces);
    if (*p == '%') {
        out = mempcpy(out, "e-2", 3);
        p++;
    } else {
        skip_any(&p, currencies);
    }
    if (p != spelt + length || !lss_number_parse(plain, (size_t)(out - plain), value))
        return false;
    *value = negative ? -*value : *value;
    return true;
}

bool lss_is_adorned_number(const char *text)
{
    const char *number = text + strspn(text, "(<>~ +-");
    const size_t length = strspn(number, "0123456789.,");
    const char *rest = number + length;
    if (!lss_is_digit(*number) || strpbrk(rest, "0123456789"))
        return false;
    return *rest == '\0' ? *text == '<' || *text == '>' || *text == '~'
                         : strchr(" )-", *rest) || (strspn(number, "0123456789") + 1 < length);
}

bool lss_spelt_flag(const char *text, double *value)
{
    *value = lss_text_equal_fold(text, "true");
    return *value == 1 || lss_text_equal_fold(text, "false");
}

bool lss_is_long_integer(const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (!lss_is_digit(text[i]))
            return false;
    return length > EXACT_DIGITS ||
           (length == EXACT_DIGITS && memcmp(text, "9007199254740992", EXACT_DIGITS) > 0);
}

void lss_lower_case(char *text)
{
    for (; *text; text++)
        if (*text >= 'A' && *text <= 'Z')
            *text = (char)(*text - 'A' + 'a');
}
