/* SPDX-License-Identifier: GPL-2.0 */
/* The layout of a CSV file, as told from its first lines and the options. */
#ifndef SWAPLAB_TRACE_TABLE_H
#define SWAPLAB_TRACE_TABLE_H

#include "trace/format/cells.h"
#include "trace/reader.h"

#define NO_COLUMN ((size_t)-1)

struct csv_layout {
	const struct line *header; /* NULL if columns were given by number and there is none */
	char delimiter;
	size_t columns;
	size_t column, op_column; /* from 0; the second may be NO_COLUMN */
	bool addresses; /* the column has byte addresses */
	bool hex; /* also where a number has no 0x */
	bool all_0x; /* every number in the preview has it */
	bool op_inverted; /* the op column is true for a read */
};

/* Whether the preview has a header above rows of cells. */
bool table_is_there(const struct reader *reader);
/* Finds the layout, notes it as assumed, and has the preview's records start below the header. */
int table_survey(struct reader *reader, struct csv_layout *table);

#endif /* SWAPLAB_TRACE_TABLE_H */
