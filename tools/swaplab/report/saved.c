// SPDX-License-Identifier: GPL-2.0
/*
 * Turns rows of CSV back into results; columns.c wrote them. Columns are found by name,
 * and figures that follow from others are worked out again. A header may come again in
 * the middle of a file, as it does where several outputs were run together.
 */
#include <math.h>
#include <stdint.h>

#include "report/columns.h"
#include "report/csv.h"
#include "report/saved.h"
#include "util/units.h"

struct parser {
	struct saved *saved;
	struct csv_row header, row;
	size_t next; /* the column after the one found last, which is the likely next one */
	int err; /* the first in this row, with @why */
	struct sl_error *why;
};

static __printf(2, 3) void fail(struct parser *parser, const char *format, ...)
{
	va_list args;

	if (parser->err)
		return;
	parser->err = -EBADMSG;
	va_start(args, format);
	vsnprintf(parser->why->text, sizeof(parser->why->text), format, args);
	va_end(args);
}

/* NULL if there is no such column. */
static const char *find_cell(struct parser *parser, const char *name)
{
	for (size_t tried = 0; tried < parser->header.cells; tried++) {
		size_t column = parser->next++ % parser->header.cells;

		if (!strcmp(parser->header.cell[column], name))
			return parser->row.cell[column];
	}
	return NULL;
}

static const char *get_text(struct parser *parser, const char *name)
{
	const char *cell = find_cell(parser, name);

	if (!cell)
		fail(parser,
		     "there is no column '%s'; give what this version of sim or replay prints with --csv, or run saves with --stats",
		     name);
	return cell ?: "";
}

static u64 parse_cell(struct parser *parser, const char *name, const char *cell, u64 least,
		      u64 most)
{
	struct sl_error why;
	u64 count;

	if (!parse_count(name, cell, least, most, &count, &why))
		return count;
	fail(parser, "%s", why.text);
	return least;
}

static u64 get_count(struct parser *parser, const char *name, u64 least, u64 most)
{
	return parse_cell(parser, name, get_text(parser, name), least, most);
}

/* An empty cell gives 0. */
static u64 get_optional(struct parser *parser, const char *name, u64 most)
{
	const char *cell = get_text(parser, name);

	return *cell ? parse_cell(parser, name, cell, 0, most) : 0;
}

/* A file may be older than this column, which gives 0 too. */
static u64 get_newer(struct parser *parser, const char *name, u64 most)
{
	return find_cell(parser, name) ? get_optional(parser, name, most) : 0;
}

static double get_real(struct parser *parser, const char *name, double most)
{
	const char *cell = get_text(parser, name);
	char *end;
	double real = strtod(cell, &end);

	if (!*end && real >= 0 && real <= most)
		return real;
	fail(parser, "%s '%.64s' is not a number from 0 to %g", name, cell, most);
	return 0;
}

static u32 get_share(struct parser *parser, const char *name)
{
	return lround(get_real(parser, name, 1) * SHARE_ONE);
}

static unsigned int get_word(struct parser *parser, const char *name, const char *const *words,
			     unsigned int count)
{
	const char *cell = get_text(parser, name);

	for (unsigned int i = 0; i < count; i++)
		if (!strcmp(cell, words[i]))
			return i;
	fail(parser, "'%.64s' is no %s that this version knows", cell, name);
	return 0;
}

/* A file may be older than a setting, and its runs then had the default. */
static void get_settings(struct parser *parser, struct sl_settings *settings)
{
	sl_settings_init(settings);
	for (unsigned int id = 0; id < SL_NR_SETTINGS; id++) {
		const struct sl_setting *setting = &sl_setting_table[id];
		const char *cell = find_cell(parser, setting->name);
		struct sl_error why;

		if (cell && id != SL_SETTING_frames &&
		    sl_setting_parse(setting, settings, cell, &why))
			fail(parser, "%s", why.text);
	}
}

static void get_config(struct parser *parser, struct saved_row *row)
{
	struct saved *saved = parser->saved;
	u32 known = saved->config_keys.count;
	struct config config = {};
	char *key;

	get_settings(parser, &config.settings);
	config.engine = get_word(parser, "engine", engine_names, NR_ENGINES);
	if (config.engine == ENGINE_RUN && get_newer(parser, "tracking_auto", 1)) {
		row->result.tracking = config.settings.tracking;
		config.settings.tracking = (struct sl_choice){ .word = SL_TRACK_AUTO };
	}
	config.tick_auto = get_optional(parser, "tick_auto", 1);
	config.tick = config.tick_auto ? 0 : row->result.tick;
	config.warmup_share = get_share(parser, "warmup_share");
	config.warmup = config.warmup_share ? 0 : row->result.warmup;
	config.sample = get_share(parser, "sample");
	config.costs.memory_ns = get_real(parser, "tm_ns", MAX_TIME_NS);
	config.costs.store_ns = get_real(parser, "td_ns", MAX_TIME_NS);
	scnprintf(config.version, sizeof(config.version), "%s", get_text(parser, "version"));

	key = config_label(&config, U64_MAX);
	row->config = name_table_add(&saved->config_keys, key);
	free(key);
	if (row->config == known) {
		struct config *kept = results_own(saved->owner, must_alloc(1, sizeof(*kept)));

		*kept = config;
		saved->config = must_grow(saved->config, known, sizeof(const struct config *));
		saved->config[known] = kept;
	}
	row->result.config = saved->config[row->config];
}

static void get_trace(struct parser *parser, struct saved_row *row)
{
	enum input_kind kind = get_word(parser, "input", input_kind_names, NR_INPUT_KINDS);
	const char *name = get_text(parser, "trace"), *options = get_text(parser, "input_options");
	u64 references = row->result.warmup + row->result.references;
	u32 pages = get_optional(parser, "trace_pages", U32_MAX);
	char *key = must_format("%d %zu %s%s", kind, strlen(name), name, options);
	struct saved *saved = parser->saved;
	u32 known = saved->trace_keys.count;
	const struct saved_trace *trace;

	row->trace = name_table_add(&saved->trace_keys, key);
	free(key);
	if (row->trace == known) {
		struct trace_info *info = results_add_trace(saved->owner, kind, name, options);

		info->pages = pages;
		info->window = get_optional(parser, "trace_window", U32_MAX);
		saved->trace = must_grow(saved->trace, known, sizeof(*saved->trace));
		saved->trace[known] = (struct saved_trace){ info, references };
	}
	trace = &saved->trace[row->trace];
	row->result.trace = trace->info;
	if (trace->references != references || trace->info->pages != pages)
		fail(parser,
		     "'%.100s' has %llu references to %u pages here, but %llu to %u in an earlier row; these are two traces with one name",
		     name, references, pages, trace->references, trace->info->pages);
}

static void get_counters(struct parser *parser, struct result *result)
{
	struct swaplab_counters *counters = &result->counters;

#define GET(name, help) counters->name = get_count(parser, #name, 0, U64_MAX);
	SWAPLAB_COUNTERS(GET)
#undef GET
	if (counters->compulsory > counters->misses ||
	    (result->references && counters->misses > result->references))
		fail(parser, "compulsory, misses and references are not in rising order");
}

static void get_result(struct parser *parser, struct result *result)
{
	const char *ran = get_text(parser, "ran");
	bool alone = !strcmp(ran, "none");
	bool failed_opt = !strcmp(ran, "opt") && result_failed(result) &&
			  !*get_text(parser, "misses");

	if (strcmp(ran, get_text(parser, "policy")) != 0)
		scnprintf(result->ran, sizeof(result->ran), "%s", ran);
	if (!alone)
		result->frames = get_count(parser, "frames", 1, SL_MAX_FRAMES);
	result->references = get_optional(parser, "references", U32_MAX);
	result->frames_share = get_share(parser, "frames_share");
	result->tick = get_optional(parser, "tick", U32_MAX);
	result->suitable_tick = get_optional(parser, "suitable_tick", U32_MAX);
	result->warmup = get_optional(parser, "warmup", U32_MAX);
	if (!alone && !failed_opt)
		get_counters(parser, result);
	result->has_opt = *get_text(parser, "opt_misses");
	result->opt_misses = get_optional(parser, "opt_misses", U32_MAX);
	result->has_fifo = *get_text(parser, "fifo_misses");
	result->fifo_misses = get_optional(parser, "fifo_misses", U32_MAX);
	result->fifo_write_waits = get_optional(parser, "fifo_write_waits", U64_MAX);
	result->elapsed_ns = get_optional(parser, "elapsed_ns", U64_MAX);
	result->miss_ns = llround(get_real(parser, "miss_cost_ns", MAX_TIME_NS) *
				  (double)result->counters.misses);
}

/* A file may be older than these columns. */
static void get_program(struct parser *parser, struct result *result)
{
	if (!find_cell(parser, "status"))
		return;
	result->status = get_optional(parser, "status", UINT8_MAX);
	result->interrupted = get_optional(parser, "interrupted", 1);
	result->managed_share = get_share(parser, "managed_share");
}

static void get_comparison(struct parser *parser, struct result *result)
{
	const char *kernel = find_cell(parser, "kernel");
	struct reclaim_facts *facts = &result->facts;

	result->run = get_newer(parser, "run", U32_MAX) ?: 1;
	result->unlike_first = get_newer(parser, "unlike_first", 1);
	result->mean_resident = get_newer(parser, "mean_resident", U64_MAX);
	result->opt_misses_high = get_newer(parser, "opt_misses_high", U32_MAX);
	if (!find_cell(parser, "opt_misses_high") && result->trace->window <= 1)
		result->opt_misses_high = result->opt_misses;
	if (!kernel || !*kernel)
		return;
	facts->kernel = results_own(parser->saved->owner, printable(kernel, NAME_IN_TABLE));
	facts->mglru = get_count(parser, "mglru", 0, 1);
	facts->readahead = get_count(parser, "readahead", 0, 1);
	facts->swap_in_ram = get_count(parser, "swap_in_ram", 0, 1);
	facts->oom_killed = get_count(parser, "oom_killed", 0, 1);
	facts->disturbed = get_count(parser, "disturbed", 0, 1);
	facts->extra_frames = get_newer(parser, "extra_frames", U64_MAX);
	facts->displaced = get_newer(parser, "displaced", U64_MAX);
}

static void get_shard(struct parser *parser, struct saved_row *row)
{
	const char *shard = find_cell(parser, "shard"), *study;
	struct sl_error why;

	if (!shard)
		return;
	if (parse_fraction("shard", shard, &row->shard.number, &row->shard.count, &why))
		fail(parser, "%s", why.text);
	row->shard.rows = get_count(parser, "rows", 1, U32_MAX);
	row->result.row = get_count(parser, "row", 1, row->shard.rows) - 1;
	study = get_text(parser, "study");
	if (strlen(study) != STUDY_DIGITS || study[strspn(study, "0123456789abcdef")])
		fail(parser, "study '%.64s' is not %d hexadecimal digits; is the file cut short?",
		     study, STUDY_DIGITS);
	row->shard.study = strtoull(study, NULL, 16);
}

static bool is_header(const struct parser *parser)
{
	const struct csv_row *row = &parser->row;

	/* A policy may be called "policy", but no size is called "frames". */
	return !parser->header.cells || (row->cells > 1 && !strcmp(row->cell[0], "policy") &&
					 !strcmp(row->cell[1], "frames"));
}

static void take_header(struct parser *parser)
{
	csv_row_free(&parser->header);
	parser->header = parser->row;
	get_text(parser, "misses");
	get_text(parser, "trace");
	parser->row = (struct csv_row){ .line = parser->header.line };
}

static void take_row(struct parser *parser, const char *path)
{
	struct saved_row row = { .path = path, .line = parser->row.line };
	struct saved *saved = parser->saved;

	if (parser->row.cells != parser->header.cells) {
		fail(parser, "the row has %zu cell%s and the header %zu; is the file cut short?",
		     parser->row.cells, plural(parser->row.cells), parser->header.cells);
		return;
	}
	get_program(parser, &row.result);
	get_result(parser, &row.result);
	get_config(parser, &row);
	get_trace(parser, &row);
	get_comparison(parser, &row.result);
	get_shard(parser, &row);
	saved->row = must_grow(saved->row, saved->rows, sizeof(row));
	saved->row[saved->rows++] = row;
}

static int read_rows(struct parser *parser, FILE *in, const char *path)
{
	while (!parser->err) {
		int found = csv_read_row(in, &parser->row);

		if (found == -EBADMSG)
			fail(parser, "a quote is never closed; is the file cut short?");
		else if (found <= 0)
			return found;
		else if (parser->row.cells == 1 && !**parser->row.cell)
			continue;
		else if (is_header(parser))
			take_header(parser);
		else
			take_row(parser, path);
	}
	return parser->err;
}

int saved_read(struct saved *saved, const char *path, struct sl_error *why)
{
	FILE *in = strcmp(path, "-") ? fopen(path, "re") : stdin;
	struct sl_error cause;
	struct parser parser = { .saved = saved, .why = &cause };
	int err = in ? read_rows(&parser, in, path) : -errno;

	if (parser.err) {
		char *clean = printable(cause.text, sizeof(cause.text));

		sl_fail(why, err, "%.200s:%llu: %s", path, parser.row.line, clean);
		free(clean);
	} else if (err) {
		sl_fail(why, err, "cannot read %.300s: %s", path, strerror(-err));
	}
	csv_row_free(&parser.header);
	csv_row_free(&parser.row);
	if (in && in != stdin)
		fclose(in);
	return err;
}

void saved_free(struct saved *saved)
{
	name_table_free(&saved->trace_keys);
	name_table_free(&saved->config_keys);
	free(saved->row);
	free(saved->trace);
	free(saved->config);
}
