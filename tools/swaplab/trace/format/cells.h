/* SPDX-License-Identifier: GPL-2.0 */
/* The cells of one row of CSV. */
#ifndef SWAPLAB_TRACE_CELLS_H
#define SWAPLAB_TRACE_CELLS_H

#include "trace/field.h"

struct row {
	const char *at; /* NULL after the last cell */
	char delimiter; /* a space stands for any run of blanks */
	bool open_quote; /* the last cell goes on in the next line */
};

/* Gives the next cell without its quotes and blanks. */
bool next_cell(struct row *row, struct field *cell);
/* Moves @row past the rest of a cell whose quote was opened in the line before. */
void finish_cell(struct row *row);

/* The cell in @column, counted from 0. It is empty if the row is too short. */
struct field cell_at(const char *text, char delimiter, size_t column);
/* Leaves out empty cells and a comment at the end. */
size_t count_cells(const char *text, char delimiter);
bool cell_starts_number(struct field cell);

#endif /* SWAPLAB_TRACE_CELLS_H */
