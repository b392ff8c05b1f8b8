/* What explains the marks, on the right of the frame. Each key has a function that gives the
 * panel's key_width, before cli_panel_begin. */
#ifndef CLI_KEYS_H
#define CLI_KEYS_H

#include "panel.h"

/** The name of a curve that reaches the right of the frame at height y. */
typedef struct cli_label {
    const char *words, *colour;
    double y;
} cli_label;

enum { CLI_MOST_LABELS = 14 };

double cli_labels_width(size_t count, const cli_label *labels);

/** Moves the labels apart as little as possible, and joins each to its curve. */
void cli_draw_labels(cli_panel *panel, size_t count, const cli_label *labels);

double cli_shades_width(const cli_shades *shades, cli_pool *pool);
void cli_draw_shades(cli_panel *panel, const cli_shades *shades);

#endif
