// SPDX-License-Identifier: GPL-2.0
/*
 * Joins saved results. Each row of a shard names its study, its own place in that study
 * and how many rows the study has. So shards can come in any order, and a row that is
 * missing shows. Rows that belong to no shard stay in the order of their files.
 */
#include "report/join.h"
#include "report/saved.h"
#include "util/units.h"

#define SHARDS_LISTED 8

static int by_study_and_row(const void *a, const void *b)
{
	const struct saved_row *x = a, *y = b;

	return COMPARE(x->shard.study, y->shard.study) ?: COMPARE(x->result.row, y->result.row);
}

static int by_run(const void *a, const void *b)
{
	const struct saved_row *x = a, *y = b;

	if (x->trace != y->trace || x->config != y->config)
		return COMPARE(x->trace, y->trace) ?: COMPARE(x->config, y->config);
	return COMPARE(x->result.frames, y->result.frames)		       ?:
		       COMPARE(x->result.frames_share, y->result.frames_share) ?:
		       COMPARE(x->result.run, y->result.run);
}

static int refuse_double(const struct saved_row *a, const struct saved_row *b, struct sl_error *why)
{
	char *policy = printable(result_policy(&a->result), 60);
	char *trace = printable(a->result.trace->name, 60);

	if (a->shard.count && a->shard.study == b->shard.study)
		sl_fail(why, 0, "shard %u/%u is there twice", a->shard.number, a->shard.count);
	else
		sl_fail(why, 0, "%s with %u frames on %s is there twice", policy, a->result.frames,
			trace);
	sl_error_add(why, ", at %.150s:%llu and %.150s:%llu; give each result once", a->path,
		     a->line, b->path, b->line);
	free(policy);
	free(trace);
	return -EEXIST;
}

static int check_doubles(struct saved *saved, struct sl_error *why)
{
	qsort(saved->row, saved->rows, sizeof(*saved->row), by_run);
	for (size_t i = 1; i < saved->rows; i++)
		if (!by_run(&saved->row[i - 1], &saved->row[i]))
			return refuse_double(&saved->row[i - 1], &saved->row[i], why);
	return 0;
}

static void name_absent_shards(const struct saved_row *row, size_t count, struct sl_error *why)
{
	u32 shards = row->shard.count, absent = 0;
	bool *present = must_alloc(shards + 1, sizeof(*present));

	for (size_t i = 0; i < count; i++)
		present[min(row[i].shard.number, shards)] = true;
	for (u32 number = 1; number <= shards; number++)
		if (!present[number] && absent++ < SHARDS_LISTED)
			sl_error_add(why, "%s %u/%u", absent == 1 ? ": no row is from shard" : ",",
				     number, shards);
	if (absent > SHARDS_LISTED)
		sl_error_add(why, " and %u more", absent - SHARDS_LISTED);
	if (!absent)
		sl_error_add(why, ": every shard is there, so one failed or was cut short");
	free(present);
}

/* @row starts the @count rows of one study, in their order. */
static int check_study(const struct saved_row *row, size_t count, bool alone, struct sl_error *why)
{
	for (size_t i = 1; i < count; i++)
		if (row[i].result.row == row[i - 1].result.row)
			return refuse_double(&row[i - 1], &row[i], why);
	if (count == row->shard.rows)
		return 0;
	sl_fail(why, 0, "the study in %.150s has only %zu of its %llu rows", row->path, count,
		row->shard.rows);
	name_absent_shards(row, count, why);
	if (!alone)
		sl_error_add(why, "; other rows here come from another command");
	return -ENODATA;
}

static int check_studies(struct saved *saved, struct sl_error *why)
{
	int err = 0;

	qsort(saved->row, saved->rows, sizeof(*saved->row), by_study_and_row);
	for (size_t first = 0, end = 0; !err && first < saved->rows; first = end) {
		const struct saved_row *row = &saved->row[first];

		while (end < saved->rows && saved->row[end].shard.study == row->shard.study)
			end++;
		if (row->shard.count)
			err = check_study(row, end - first, end - first == saved->rows, why);
	}
	return err;
}

int results_join(struct results *results, char *const *paths, struct sl_error *why)
{
	struct saved saved = { .owner = results };
	int err = 0;

	for (; !err && *paths; paths++)
		err = saved_read(&saved, *paths, why);
	if (!err && !saved.rows)
		err = sl_fail(why, -ENODATA, "the files hold no result");
	for (size_t i = 0; i < saved.rows; i++)
		if (!saved.row[i].shard.count)
			saved.row[i].result.row = i;
	err = err ?: check_doubles(&saved, why);
	err = err ?: check_studies(&saved, why);
	for (size_t i = 0; !err && i < saved.rows; i++)
		results_add(results, &saved.row[i].result);
	saved_free(&saved);
	return err;
}
