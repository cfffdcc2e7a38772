/* SPDX-License-Identifier: GPL-2.0 */
/* A sweep as one page, which has no script and loads nothing. */
#ifndef SWAPLAB_HTML_H
#define SWAPLAB_HTML_H

#include "report/result.h"
#include "trace/trace.h"

struct report {
	const struct trace *trace;
	const struct results *results;
	const struct sl_settings *settings;
	u32 tick;
	bool replayed;
	const char *command;
};

int html_save(const struct report *report, const char *path, struct sl_error *why);

#endif /* SWAPLAB_HTML_H */
