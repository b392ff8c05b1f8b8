#include "parse.h"

#include "spelling.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

lss_status cli_parse_command(cli_job *job, const char *name, const cli_command **command)
{
    *command = cli_find_command(name);
    if (*command)
        return LSS_OK;
    if (name[0] == '-')
        return CLI_FAIL(job, LSS_ERROR_USAGE, "the command comes first, before options such as %s",
                        name);
    cli_guess guess = {.word = name, .length = strlen(name)};
    for (const cli_command *other = cli_commands; other->name; other++)
        cli_guess_offer(&guess, other->name);
    if (guess.best)
        return CLI_FAIL(job, LSS_ERROR_USAGE, "unknown command '%s'. Did you mean %s?", name,
                        guess.best);
    return CLI_FAIL(job, LSS_ERROR_USAGE, "unknown command '%s'", name);
}

static const cli_option *find_by_name(const cli_command *command, const char *name, size_t length)
{
    const cli_option *option;
    for (size_t i = 0; (option = cli_command_option(command, i)); i++)
        if (strlen(option->name) == length && strncmp(option->name, name, length) == 0)
            break;
    return option;
}

static const cli_option *find_by_letter(const cli_command *command, char letter)
{
    const cli_option *option;
    for (size_t i = 0; (option = cli_command_option(command, i)); i++)
        if (option->letter == letter)
            break;
    return option;
}

static lss_status refuse_option(cli_job *job, const char *word)
{
    const int shown = (int)strcspn(word, "=");
    const char *name = word + strspn(word, "-");
    cli_guess guess = {.word = name, .length = strcspn(name, "=")};
    const cli_option *option;
    for (size_t i = 0; (option = cli_command_option(job->command, i)); i++)
        cli_guess_offer(&guess, option->name);
    if (guess.best)
        return CLI_FAIL(job, LSS_ERROR_USAGE, "unknown option %.*s. Did you mean --%s?", shown,
                        word, guess.best);
    for (const cli_command *other = cli_commands; other->name; other++)
        if (find_by_name(other, name, guess.length))
            return CLI_FAIL(job, LSS_ERROR_USAGE, "%.*s is an option of lss %s, not of lss %s",
                            shown, word, other->name, job->command->name);
    return CLI_FAIL(job, LSS_ERROR_USAGE, "unknown option %.*s", shown, word);
}

/* Finds the option that a word names, and the value attached to it, if any. */
static const cli_option *split_option(const cli_command *command, const char *word,
                                      const char **value)
{
    if (word[1] == '-') {
        const char *name = word + 2;
        const size_t length = strcspn(name, "=");
        *value = name[length] ? name + length + 1 : NULL;
        return find_by_name(command, name, length);
    }
    /* Without this, -optimizer would mean -o ptimizer. */
    if (word[2] != '\0' && word[2] != '=')
        return NULL;
    *value = word[2] ? word + 3 : NULL;
    return find_by_letter(command, word[1]);
}

static const char *truth_value(const char *text)
{
    static const char *const spellings[][2] = {
        {"true", "false"}, {"t", "f"}, {"yes", "no"}, {"1", "0"}};
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++)
        for (size_t side = 0; side < 2; side++)
            if (strcasecmp(text, spellings[i][side]) == 0)
                return spellings[0][side];
    return NULL;
}

static bool is_long_option(const char *word)
{
    return word[0] == '-' && word[1] == '-' && isalpha((unsigned char)word[2]);
}

/* Reads the option at words[*at], and moves `at` to the last word that it takes. */
static lss_status parse_option(cli_job *job, char *const *words, size_t n_words, size_t *at)
{
    const char *value = NULL;
    const cli_option *option = split_option(job->command, words[*at], &value);
    if (!option)
        return refuse_option(job, words[*at]);
    if (!option->value) {
        const char *truth = value ? truth_value(value) : "true";
        if (!truth)
            return CLI_FAIL(job, LSS_ERROR_USAGE, "--%s is true or false, not '%s'", option->name,
                            value);
        value = truth;
    } else if (!value) {
        if (*at + 1 == n_words || is_long_option(words[*at + 1]))
            return CLI_FAIL(job, LSS_ERROR_USAGE, "--%s needs a value: --%s %s", option->name,
                            option->name, option->value);
        value = words[++*at];
    }
    job->settings[job->n_settings++] = (cli_setting){option, value};
    return LSS_OK;
}

static lss_status check_operand_count(cli_job *job)
{
    const char *usage = job->command->operands;
    size_t count = 0;
    for (const char *word = usage; *word; count++) {
        const size_t length = strcspn(word, " ");
        if (count >= job->n_operands && word[0] != '[')
            return CLI_FAIL(job, LSS_ERROR_USAGE, "%.*s is missing. Usage: lss %s %s",
                            (int)strcspn(word, " ."), word, job->command->name, usage);
        word += length + (word[length] == ' ');
    }
    if (job->n_operands > count && !strstr(usage, "..."))
        return CLI_FAIL(job, LSS_ERROR_USAGE, "unexpected argument '%s'. Usage: lss %s %s",
                        job->operands[count], job->command->name, usage);
    return LSS_OK;
}

lss_status cli_parse(cli_job *job, char *const *words, size_t n_words)
{
    job->operands = calloc(n_words, sizeof *job->operands);
    job->settings = calloc(n_words, sizeof *job->settings);
    if (!job->operands || !job->settings)
        return CLI_OUT_OF_MEMORY(job);

    lss_status status = cli_parse_command(job, words[0], &job->command);
    bool options_ended = false;
    for (size_t at = 1; at < n_words && status == LSS_OK; at++) {
        const char *word = words[at];
        if (options_ended || word[0] != '-' || word[1] == '\0')
            job->operands[job->n_operands++] = word;
        else if (strcmp(word, "--") == 0)
            options_ended = true;
        else
            status = parse_option(job, words, n_words, &at);
    }
    if (status == LSS_OK && !cli_flag(job, "help"))
        status = check_operand_count(job);
    return status;
}
