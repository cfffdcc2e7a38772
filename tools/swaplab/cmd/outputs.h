/* SPDX-License-Identifier: GPL-2.0 */
/* The options that say how results are shown, which the commands share. */
#ifndef SWAPLAB_CMD_OUTPUTS_H
#define SWAPLAB_CMD_OUTPUTS_H

#include "cmd/cli.h"
#include "report/html.h"

struct outputs {
	enum style style;
	FILE *out; /* for the tables */
	enum { PRINT_RESULTS, PRINT_SUMMARY, PRINT_SPREAD, PRINT_NOTHING } print;
	enum measure measure;
	bool ranked; /* the summary is wanted even for one trace */
	const char *plot, *html; /* or NULL */
};

void add_output_options(struct cli *cli);
/* These two return 0 or -EINVAL, which is a wrong call. */
int outputs_from_options(struct outputs *outputs, struct sl_error *why);
int outputs_spare_input(const struct outputs *outputs, const char *input, struct sl_error *why);

/* The plot's path, or NULL if there is none or it goes to the terminal. */
const char *outputs_plot_file(const struct outputs *outputs);
/* Finds what would stop the files from being made, before any long work is done. */
int outputs_check(const struct outputs *outputs, struct sl_error *why);
/* Saves the files and prints the tables. @extras is for the page. */
int outputs_write(const struct outputs *outputs, struct results *results,
		  const struct report_extras *extras, struct sl_error *why);

#endif /* SWAPLAB_CMD_OUTPUTS_H */
