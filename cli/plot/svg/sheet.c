#include "sheet.h"

#include "colour.h"
#include "words.h"

#define STYLE                                                                                      \
    "font-family=\"Helvetica, Arial, sans-serif\" fill=\"" CLI_INK "\" stroke-linejoin=\"round\""

enum { BORDER = 8 };

bool cli_sheet_has_room(cli_sheet *sheet)
{
    sheet->overflowed = sheet->overflowed || sheet->count == CLI_MOST_PANELS;
    return !sheet->overflowed;
}

const char *cli_sheet_svg(const cli_sheet *sheet, size_t n_columns)
{
    if (n_columns == 0)
        n_columns = sheet->count == 4 ? 2 : 3;
    if (n_columns > sheet->count)
        n_columns = sheet->count;
    cli_text panels = cli_text_start(sheet->pool);
    double top = BORDER, bottom = BORDER;
    for (size_t i = 0; i < sheet->count; i++) {
        const cli_figure *figure = &sheet->figures[i];
        top = i % n_columns == 0 ? bottom : top;
        bottom = fmax(bottom, top + figure->height);
        cli_append(
            &panels,
            "<g class=\"panel\" transform=\"translate(%zu %g)\">\n<title>%s</title>\n%s</g>\n",
            BORDER + i % n_columns * CLI_PANEL_WIDTH, top,
            cli_escape(sheet->pool, figure->description), figure->svg);
    }
    const size_t width = n_columns * CLI_PANEL_WIDTH + BORDER + BORDER;
    return cli_format(sheet->pool,
                      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%zu\" height=\"%g\" "
                      "viewBox=\"0 0 %zu %g\" " STYLE ">\n"
                      "<rect width=\"100%%\" height=\"100%%\" fill=\"#ffffff\"/>\n%s</svg>\n",
                      width, bottom + BORDER, width, bottom + BORDER, panels.data);
}

void cli_append_figure(cli_text *page, const cli_figure *figure)
{
    cli_append(page,
               "<svg class=\"panel\" role=\"img\" viewBox=\"0 0 %d %g\" " STYLE ">\n"
               "<title>%s</title>\n%s</svg>\n",
               CLI_PANEL_WIDTH, figure->height, cli_escape(page->pool, figure->description),
               figure->svg);
}
