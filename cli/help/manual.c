#include "help.h"

#include "options.h"

/* Writes text so that roff leaves it as typed, and commands can be copied from the page. */
static void write_literal(FILE *stream, const char *text)
{
    for (; *text; text++) {
        if (*text == '\\')
            fputs("\\e", stream);
        else if (*text == '-')
            fputs("\\-", stream);
        else if (*text == '\'')
            fputs("\\(aq", stream);
        else if (*text == '~')
            fputs("\\(ti", stream);
        else
            fputc(*text, stream);
    }
}

static void write_line(FILE *stream, const char *request, const char *text)
{
    fputs(request, stream);
    write_literal(stream, text);
    fputc('\n', stream);
}

static void write_options(FILE *stream, const cli_option_group *group)
{
    for (const cli_option *option = group->options; option->name; option++) {
        fputs(".TP\n\\fB", stream);
        if (option->letter)
            fprintf(stream, "\\-%c, ", option->letter);
        fputs("\\-\\-", stream);
        write_literal(stream, option->name);
        fputs("\\fR", stream);
        if (option->value)
            fprintf(stream, " \\fI%s\\fR", option->value);
        write_line(stream, "\n", option->help);
        if (option->repeatable)
            fputs("May be repeated.\n", stream);
    }
}

static void write_command(FILE *stream, const cli_command *command)
{
    fprintf(stream, ".SS lss %s %s\n", command->name, command->operands);
    write_line(stream, "", command->description);
    for (const cli_option_group *const *group = command->groups; *group; group++)
        if (*group != &cli_general_options && *group != &cli_reader_options)
            write_options(stream, *group);
    fputs(".PP\n.EX\n", stream);
    for (const char *const *example = command->examples; *example; example++)
        write_line(stream, "", *example);
    fputs(".EE\n", stream);
}

void cli_write_manual(FILE *stream)
{
    fprintf(stream, ".TH LSS 1 \"\" \"lss %s\" \"User Commands\"\n", lss_version());
    write_line(stream, ".SH NAME\n", "lss - " CLI_PURPOSE);
    fputs(".SH SYNOPSIS\n.B lss\n.I COMMAND\n[\\fIARGUMENTS\\fR] [\\fIOPTIONS\\fR]\n", stream);
    write_line(stream, ".br\n.B ", "lss --version");
    write_line(stream, ".SH DESCRIPTION\n", CLI_CONVENTIONS);
    fputs(".SH OPTIONS\n.SS Every command\n", stream);
    write_options(stream, &cli_general_options);
    write_line(stream, ".SS ", cli_reader_options.title);
    write_options(stream, &cli_reader_options);
    fputs(".SH COMMANDS\n", stream);
    for (const cli_command *command = cli_commands; command->name; command++)
        write_command(stream, command);
    write_line(stream, ".SH EXIT STATUS\n", CLI_EXIT_STATUSES);
}
