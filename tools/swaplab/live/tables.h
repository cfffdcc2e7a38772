/* SPDX-License-Identifier: GPL-2.0 */
/* A live pool's tables in debugfs. */
#ifndef SWAPLAB_TABLES_H
#define SWAPLAB_TABLES_H

#include <core/error.h>

/* Returns NULL after an error. */
FILE *debugfs_open(u32 pool, const char *name, struct sl_error *why);

/* What a frame looks like on the map. The first four after LOOK_FREE go by R + 2M. */
enum look {
	LOOK_FREE,
	LOOK_IDLE,
	LOOK_YOUNG,
	LOOK_DIRTY,
	LOOK_YOUNG_DIRTY,
	LOOK_BUFFERED,
	LOOK_PREFETCHED,
	LOOK_PINNED,
	LOOK_BUSY,
	NR_LOOKS
};

/* Frames with adjoining numbers, as many as it takes to fit the pool on the screen. */
struct map_cell {
	u32 frames[NR_LOOKS];
	bool hand;
};

struct frame_map {
	struct map_cell *cell;
	u32 cells;
	u32 frames_per_cell;
	struct map_cell all;
};

/* Reads the table "frames" into at most @room cells. The caller frees @map->cell. */
void frame_map_read(struct frame_map *map, FILE *table, u32 frames, u32 room);
/* The look that most of the cell's frames have. */
enum look map_cell_look(const struct map_cell *cell);

#endif /* SWAPLAB_TABLES_H */
