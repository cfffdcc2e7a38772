/* SPDX-License-Identifier: GPL-2.0 */
/* Prints results for people: with only the columns that matter to any of the rows. */
#ifndef SWAPLAB_REPORT_RESULT_TABLE_H
#define SWAPLAB_REPORT_RESULT_TABLE_H

#include "report/result.h"

/* @style is STYLE_TABLE or STYLE_HTML. */
void results_print_table(const struct results *results, enum style style, bool with_stall,
			 FILE *out);

#endif /* SWAPLAB_REPORT_RESULT_TABLE_H */
