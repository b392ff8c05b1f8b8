#include "help.h"

#include <string.h>

/* Where the script offers no word, bash falls back on file names. */
static const char OPENING[] =
    "# Bash completion for lss, written by `lss help --format bash`.\n"
    "_lss() {\n"
    "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} offers=\n"
    "    if [[ $word == = ]]; then word=; fi\n"
    "    if [[ $before == = ]]; then before=${COMP_WORDS[COMP_CWORD - 2]}; fi\n"
    "    case ${COMP_WORDS[1]}:$before:$word in\n";

static const char CLOSING[] = "    esac\n"
                              "    mapfile -t COMPREPLY < <(compgen -W \"$offers\" -- \"$word\")\n"
                              "}\n"
                              "complete -o default -F _lss lss\n";

#define FAMILIES "$(\"${COMP_WORDS[0]}\" families 2>/dev/null | sed '1d; s/,.*//')"

static void write_values(FILE *stream, const cli_command *command, const cli_option *option)
{
    if (option->value && strcmp(option->value, "FAMILY") == 0) {
        fprintf(stream, "    %s:--%s:*) offers=%s ;;\n", command->name, option->name, FAMILIES);
    } else if (option->value && strchr(option->value, '|')) {
        fprintf(stream, "    %s:--%s:*) offers='", command->name, option->name);
        for (const char *letter = option->value; *letter; letter++)
            fputc(*letter == '|' ? ' ' : *letter, stream);
        fputs("' ;;\n", stream);
    }
}

static void write_command(FILE *stream, const cli_command *command)
{
    const cli_option *option;
    for (size_t i = 0; (option = cli_command_option(command, i)); i++)
        write_values(stream, command, option);
    fprintf(stream, "    %s:*:-*) offers='", command->name);
    for (size_t i = 0; (option = cli_command_option(command, i)); i++)
        fprintf(stream, "%s--%s", i > 0 ? " " : "", option->name);
    fputs("' ;;\n", stream);
}

void cli_write_completion(FILE *stream)
{
    fputs(OPENING, stream);
    for (const cli_command *command = cli_commands; command->name; command++)
        write_command(stream, command);
    fprintf(stream, "    dist:dist:* | families:families:*) offers=%s ;;\n", FAMILIES);
    fputs("    \"$word:${COMP_WORDS[0]}:$word\" | help:help:*) offers='--help --version", stream);
    for (const cli_command *command = cli_commands; command->name; command++)
        fprintf(stream, " %s", command->name);
    fputs("' ;;\n", stream);
    fputs(CLOSING, stream);
}
