#include "help.h"

#include <string.h>

enum { PAGE_WIDTH = 80, HELP_COLUMN = 28 };

/* Writes a paragraph whose first line starts at column `indent`, where the cursor already is. */
static void write_wrapped(FILE *stream, const char *text, int indent)
{
    int column = indent;
    while (*text) {
        const int length = (int)strcspn(text, " ");
        if (column > indent && column + 1 + length > PAGE_WIDTH)
            column = fprintf(stream, "\n%*s", indent, "") - 1;
        column += fprintf(stream, "%s%.*s", column > indent ? " " : "", length, text);
        text += length + (text[length] == ' ');
    }
    fputc('\n', stream);
}

static void write_option(FILE *stream, const cli_option *option)
{
    int column = fprintf(stream, "  ");
    if (option->letter)
        column += fprintf(stream, "-%c, ", option->letter);
    column += fprintf(stream, "--%s", option->name);
    if (option->value)
        column += fprintf(stream, " %s", option->value);
    if (column + 2 > HELP_COLUMN) {
        fputc('\n', stream);
        column = 0;
    }
    fprintf(stream, "%*s", HELP_COLUMN - column, "");
    write_wrapped(stream, option->help, HELP_COLUMN);
    if (option->repeatable)
        fprintf(stream, "%*sMay be repeated.\n", HELP_COLUMN, "");
}

static void write_examples(FILE *stream, const cli_command *command)
{
    fputs("\nExamples:\n", stream);
    for (const char *const *example = command->examples; *example; example++)
        fprintf(stream, "  %s\n", *example);
}

static void write_overview(FILE *stream)
{
    fputs("lss - " CLI_PURPOSE "\n\nUsage: lss COMMAND [ARGUMENTS] [OPTIONS]\n"
          "       lss COMMAND --help\n       lss --version\n\nCommands:\n",
          stream);
    for (const cli_command *command = cli_commands; command->name; command++) {
        const int column = fprintf(stream, "  %s %s", command->name, command->operands);
        fprintf(stream, "%*s%s\n", HELP_COLUMN - column, "", command->purpose);
    }
    fputc('\n', stream);
    write_wrapped(stream, CLI_CONVENTIONS, 0);
    fputc('\n', stream);
    write_wrapped(stream, "Exit status: " CLI_EXIT_STATUSES, 0);
    write_examples(stream, &cli_commands[0]);
}

void cli_write_help(FILE *stream, const cli_command *command)
{
    if (!command) {
        write_overview(stream);
        return;
    }
    fprintf(stream, "Usage: lss %s %s [OPTIONS]\n\n", command->name, command->operands);
    write_wrapped(stream, command->description, 0);
    for (const cli_option_group *const *group = command->groups; *group; group++) {
        fprintf(stream, "\n%s:\n", (*group)->title);
        for (const cli_option *option = (*group)->options; option->name; option++)
            write_option(stream, option);
    }
    write_examples(stream, command);
}
