/* SPDX-License-Identifier: GPL-2.0 */
/* What the files that write the parts of a report share. html.c puts the parts in order. */
#ifndef SWAPLAB_REPORT_PAGE_H
#define SWAPLAB_REPORT_PAGE_H

#include "report/html.h"

struct page {
	const struct results *results;
	const struct curves *curves;
	const struct summary *summary;
	const struct report_extras *extras;
	bool *chosen; /* by curve: those that the charts show at first */
	bool has_gnuplot;
	FILE *out;
	int err; /* the first, with @why */
	struct sl_error *why;
};

/* Prints text as printf() does, but so that none of it can be taken for markup. */
__printf(2, 3) void page_text(const struct page *page, const char *format, ...);

static inline const char *standing_label(const struct page *page, const struct standing *standing)
{
	return page->curves->labels.name[standing->point->curve];
}

void write_finding(struct page *page);
void write_doubts(struct page *page);
void write_ranking(struct page *page);
void write_trace_table(struct page *page);
void write_steps(struct page *page);
void write_data(struct page *page);
bool page_has_timelines(const struct page *page);

#endif /* SWAPLAB_REPORT_PAGE_H */
