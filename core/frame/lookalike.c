#include "core/frame/lookalike.h"

#include "core/base/text.h"
#include "core/base/utf8.h"
#include "core/table/dictionary.h"

#include <stdlib.h>

enum { FIRST_ACCENTED = 0xC0, FIRST_ACCENT = 0x300, FIRST_WIDE = 0xFF01, LAST_WIDE = 0xFF5E };

/* Unicode's decompositions of U+00C0 to U+017F: a letter, and an accent counted from 'A'. */
static const char letters[] = "AAAAAA CEEEEIIII NOOOOO  UUUUY  aaaaaa ceeeeiiii nooooo  uuuuy y"
                              "AaAaAaCcCcCcCcDd  EeEeEeEeEeGgGgGgGgHh  IiIiIiIiI   JjKk LlLlLl "
                              "   NnNnNn   OoOoOo  RrRrRrSsSsSsSsTtTt  UuUuUuUuUuUuWwYyYZzZzZz ";
static const char accents[] = "ABCDIK hABCIABCI DABCDI  ABCIB  ABCDIK hABCIABCI DABCDI  ABCIB I"
                              "EEGGiiBBCCHHMMMM  EEGGHHiiMMCCGGHHhhCC  DDEEGGiiH   CChh BBhhMM "
                              "   BBhhMM   EEGGLL  BBhhMMBBCChhMMhhMM  DDEEGGKKLLiiCCCCIBBHHMM ";

static bool is_blank(uint32_t code)
{
    return code <= ' ' || code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F ||
           code == 0x3000;
}

static bool is_invisible(uint32_t code)
{
    return code == 0xAD || code == 0x200B || code == 0x200E || code == 0x200F || code == 0x2060 ||
           code == 0xFEFF;
}

static void put(lss_buffer *key, uint32_t code)
{
    char bytes[4];
    lss_buffer_append(key, bytes, lss_utf8_encode(code, bytes));
}

/* One spelling for all texts that look like this one. */
static void spell_plainly(const char *text, lss_buffer *key)
{
    key->length = 0;
    lss_buffer_append(key, "", 0);
    for (bool after_blank = false; *text;) {
        uint32_t code = 0;
        text += lss_utf8_decode(text, &code);
        after_blank |= is_blank(code);
        if (is_blank(code) || is_invisible(code) || (code == '.' && !*text))
            continue;
        if (after_blank && key->length > 0)
            put(key, ' ');
        after_blank = false;
        const uint32_t place = code - FIRST_ACCENTED;
        if (place < sizeof letters - 1 && letters[place] != ' ') {
            put(key, (uint32_t)letters[place]);
            put(key, FIRST_ACCENT + (uint32_t)(accents[place] - 'A'));
        } else {
            put(key, code >= FIRST_WIDE && code <= LAST_WIDE ? code - FIRST_WIDE + '!' : code);
        }
    }
}

lss_status lss_levels_warn_of_lookalikes(const lss_variable *variable, lss_warnings *warnings,
                                         lss_error *err)
{
    lss_arena scratch = {0};
    lss_dictionary keys = {0};
    lss_buffer key = {0};
    for (size_t l = 0; keys.count == l && l < variable->n_levels; l++) {
        spell_plainly(variable->levels[l], &key);
        const size_t twin =
            key.failed ? LSS_NO_CODE : lss_dictionary_add(&keys, &scratch, key.data, key.length);
        if (twin < l)
            lss_warn(warnings,
                     "%.200s has the levels '%.60s' and '%.60s', which differ only in blanks, a "
                     "full stop or the coding of a letter. If they are one, spell them alike",
                     variable->label, variable->levels[twin], variable->levels[l]);
    }
    const bool failed = key.failed || scratch.failed;
    free(key.data);
    lss_arena_free(&scratch);
    return failed ? LSS_OUT_OF_MEMORY(err) : LSS_OK;
}
