/* The report: one HTML page that needs no network and runs no script. Whatever comes from the data
 * or the model goes through cli_escape. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "plot/subject.h"

/** Writes the page to `path` (NULL for standard output). */
lss_status cli_write_report(cli_subject *subject, const char *path);

/* The parts of the page. */

extern const char cli_page_style[];

void cli_page_words(cli_subject *subject, cli_text *page);
void cli_page_estimates(cli_subject *subject, cli_text *page);

/** What the optimizer or the sampler has added to the summary. */
void cli_page_details(cli_subject *subject, cli_text *page);

#endif
