// SPDX-License-Identifier: GPL-2.0
#include <core/settings.h>

#include "live/tables.h"
#include "util/util.h"

#define DEBUGFS "/sys/kernel/debug"

enum { FRAME, SPACE, PAGE, YOUNG, DIRTY, STATE, WORDS };

static const char *const states[NR_LOOKS] = {
	[LOOK_BUFFERED] = "buffered",
	[LOOK_PREFETCHED] = "prefetched",
	[LOOK_PINNED] = "pinned",
	[LOOK_BUSY] = "busy",
};

FILE *debugfs_open(u32 pool, const char *name, struct sl_error *why)
{
	char path[128];
	FILE *table;

	scnprintf(path, sizeof(path), DEBUGFS "/swaplab/swaplab%u/%s", pool, name);
	table = fopen(path, "re");
	if (!table)
		sl_fail(why, 0, "%s: %s; it needs root, and debugfs mounted on " DEBUGFS, name,
			strerror(errno));
	return table;
}

static bool bit_set(const char *word)
{
	return !strchr("0-", *word);
}

static enum look look_of(char *const *word)
{
	for (enum look look = LOOK_BUFFERED; look < NR_LOOKS; look++)
		if (!strcmp(word[STATE], states[look]))
			return look;
	return LOOK_IDLE + bit_set(word[YOUNG]) + 2 * bit_set(word[DIRTY]);
}

static void count_frame(struct map_cell *cell, char *const *word)
{
	cell->frames[look_of(word)]++;
	cell->frames[LOOK_FREE] -= !!cell->frames[LOOK_FREE];
	cell->hand |= !strcmp(word[STATE], "hand");
}

/*
 * A frame goes by its number, so that it stays in its place. Numbers past the
 * pool's size, as after it has shrunk, wrap around.
 */
static void add_line(struct frame_map *map, char *line)
{
	char *word[WORDS], *rest;
	u64 number;

	for (int i = 0; i < WORDS; i++) {
		word[i] = strtok_r(i ? NULL : line, " \t\n", &rest);
		if (!word[i])
			return;
	}
	if (!sl_parse_number(word[FRAME], strlen(word[FRAME]), &number))
		return;
	number = number / map->frames_per_cell % map->cells;
	for (u32 tried = 1; tried < map->cells && !map->cell[number].frames[LOOK_FREE]; tried++)
		number = (number + 1) % map->cells;
	count_frame(&map->cell[number], word);
	count_frame(&map->all, word);
}

void frame_map_read(struct frame_map *map, FILE *table, u32 frames, u32 room)
{
	char *line = NULL;
	size_t size = 0;

	*map = (struct frame_map){ .frames_per_cell = DIV_ROUND_UP(frames, room) };
	map->cells = DIV_ROUND_UP(frames, map->frames_per_cell);
	map->cell = must_alloc(map->cells, sizeof(*map->cell));
	map->all.frames[LOOK_FREE] = frames;
	for (u32 i = 0; i < map->cells; i++)
		map->cell[i].frames[LOOK_FREE] = min(map->frames_per_cell,
						     frames - i * map->frames_per_cell);
	while (getline(&line, &size, table) > 0)
		add_line(map, line);
	free(line);
}

enum look map_cell_look(const struct map_cell *cell)
{
	enum look most = LOOK_FREE;

	for (enum look look = LOOK_IDLE; look < NR_LOOKS; look++)
		if (cell->frames[look] >= cell->frames[most])
			most = look;
	return most;
}
