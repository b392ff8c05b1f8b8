#include "keys.h"

enum { LEADER = 16, WIDEST_LABEL = 100, LABEL_PITCH = 12, BAR_GAP = 10, BAR_WIDTH = 12 };

double cli_labels_width(size_t count, const cli_label *labels)
{
    double widest = 0;
    for (size_t i = 0; i < count; i++)
        widest = fmax(widest, cli_text_width(labels[i].words, CLI_SMALL_TEXT));
    return count > 0 ? LEADER + fmin(widest, WIDEST_LABEL) : 0;
}

/* The heights nearest to the sorted `wanted` in least squares that are a pitch apart: an isotonic
 * regression of wanted[i] - i pitch, by its max-min formula. */
static double spread(size_t count, const double *wanted, size_t i, cli_range room)
{
    double highest = -INFINITY;
    for (size_t from = 0; from <= i; from++) {
        double sum = 0, lowest = INFINITY;
        for (size_t to = from; to < count; to++) {
            sum += wanted[to] - (double)to * LABEL_PITCH;
            if (to >= i)
                lowest = fmin(lowest, sum / (double)(to - from + 1));
        }
        highest = fmax(highest, lowest);
    }
    const double last = room.high - (double)(count - 1) * LABEL_PITCH;
    return fmin(fmax(highest, room.low), last) + (double)i * LABEL_PITCH;
}

void cli_draw_labels(cli_panel *panel, size_t count, const cli_label *labels)
{
    const cli_label *sorted[CLI_MOST_LABELS];
    double wanted[CLI_MOST_LABELS];
    size_t n = 0;
    for (size_t i = 0; i < count && n < CLI_MOST_LABELS; i++) {
        const double y = fmin(fmax(cli_place(&panel->y, labels[i].y), panel->top), panel->bottom);
        size_t at = n++;
        for (; at > 0 && wanted[at - 1] > y; at--) {
            wanted[at] = wanted[at - 1];
            sorted[at] = sorted[at - 1];
        }
        wanted[at] = y;
        sorted[at] = &labels[i];
    }
    for (size_t i = 0; i < n; i++) {
        const double y = spread(n, wanted, i, (cli_range){panel->top + 2, panel->bottom - 2});
        cli_append(
            &panel->notes,
            "<path d=\"M%g %.1fL%g %.1fh5\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.2\"/>\n",
            panel->right + 1, wanted[i], panel->right + LEADER - 8, y, sorted[i]->colour);
        cli_note(panel, panel->right + LEADER, y, CLI_START, CLI_INK,
                 cli_shorten(panel->pool, sorted[i]->words, CLI_SMALL_TEXT, WIDEST_LABEL));
    }
}

static const char *break_label(const cli_shades *shades, size_t i, cli_pool *pool)
{
    return cli_rounded(pool, shades->breaks[i], 6);
}

double cli_shades_width(const cli_shades *shades, cli_pool *pool)
{
    double widest = 0;
    for (size_t i = 0; i <= shades->count; i++)
        widest = fmax(widest, cli_text_width(break_label(shades, i, pool), CLI_SMALL_TEXT));
    return BAR_GAP + BAR_WIDTH + 4 + widest;
}

void cli_draw_shades(cli_panel *panel, const cli_shades *shades)
{
    const double left = panel->right + BAR_GAP, bottom = panel->bottom - 4;
    const double step = fmin((bottom - panel->top - 4) / (double)shades->count, 30);
    cli_append(&panel->notes, "<g class=\"shades\">\n");
    for (size_t i = 0; i <= shades->count; i++) {
        const double y = bottom - (double)i * step;
        if (i < shades->count)
            cli_append(&panel->notes,
                       "<rect x=\"%g\" y=\"%.1f\" width=\"%d\" height=\"%.1f\" fill=\"%s\"/>\n",
                       left, y - step, BAR_WIDTH, step + 0.3, shades->colours[i]);
        cli_note(panel, left + BAR_WIDTH + 4, y, CLI_START, CLI_GREY,
                 break_label(shades, i, panel->pool));
    }
    cli_append(&panel->notes, "</g>\n");
}
