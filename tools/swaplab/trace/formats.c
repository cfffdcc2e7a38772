// SPDX-License-Identifier: GPL-2.0
/* The table of formats. */
#include <strings.h>

#include "trace/reader.h"

#define FORMAT_ENTRY(name) &name##_format,
static const struct format *const formats[] = { TRACE_FORMATS(FORMAT_ENTRY) NULL };

void format_add_names(struct sl_error *why)
{
	for (const struct format *const *format = formats; *format; format++) {
		if (format != formats)
			sl_error_add(why, format[1] ? ", " : " or ");
		sl_error_add(why, "%s", (*format)->name);
	}
}

int format_find(const char *name, const struct format **found, struct sl_error *why)
{
	for (const struct format *const *format = formats; *format; format++) {
		*found = *format;
		if (!strcasecmp(name, (*format)->name) ||
		    ((*format)->alias && !strcasecmp(name, (*format)->alias)))
			return 0;
	}
	scnprintf(why->text, sizeof(why->text), "--format '%.64s' is unknown; give ", name);
	format_add_names(why);
	return -EINVAL;
}

const struct format *format_detect(const struct reader *reader, bool reads_all)
{
	for (const struct format *const *format = formats; *format; format++)
		if (!!(*format)->read_all == reads_all && (*format)->claims &&
		    (*format)->claims(reader))
			return *format;
	return NULL;
}

void trace_list_formats(FILE *out)
{
	for (const struct format *const *format = formats; *format; format++)
		fprintf(out, "  %-14s %s\n", (*format)->name, (*format)->summary);
}
