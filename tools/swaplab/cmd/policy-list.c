// SPDX-License-Identifier: GPL-2.0
/* swaplab policy list */
#include "cmd/options.h"
#include "cmd/policy.h"
#include "compile/loaded.h"
#include "util/util.h"

#define ADVICE                                                                                 \
	"\nWhere to start: clock is the default, lru the usual yardstick, and opt the least\n" \
	"that any policy can miss. s3fifo and arc do well on most workloads.\n"                \
	"\nA policy that needs bits runs with any tracking; references, with any but bits;\n"  \
	"the future, with exact tracking on a trace.\n"

/* By &swaplab_policy_ops.group, but for the last two. */
static const struct {
	const char *name, *heading;
} groups[] = {
	{ "baseline", "Baselines, to compare the others with:" },
	{ "clock", "Clocks and counters, as in the textbooks:" },
	{ "linux", "Models of Linux's own reclaim:" },
	{ "recency", "By how recently or how often a page was used:" },
	{ "scan-resistant", "Made to resist scans and loops:" },
	{ "", "Others:" },
	{ "", "Prefetchers, which go with any policy as --prefetch NAME:" },
};

#define OTHERS (ARRAY_SIZE(groups) - 2)
#define PREFETCHERS (ARRAY_SIZE(groups) - 1)

static const char *const tracking_needed[] = {
	[SWAPLAB_NEEDS_BITS] = "bits",
	[SWAPLAB_NEEDS_REFERENCES] = "references",
	[SWAPLAB_NEEDS_FUTURE] = "future",
};

static void add_row(struct records *records, const char *name, const char *needs,
		    const char *params, const char *help, const char *kind)
{
	struct record record = {};

	record_text(&record, "policy", name);
	record_text(&record, "needs", needs);
	if (records->style != STYLE_TABLE) {
		record_text(&record, "parameters", params);
		record_text(&record, "kind", kind);
	}
	record_text(&record, "description", help);
	records_add(records, &record);
}

/* In a table, each parameter has a row of its own below its policy. */
static void add_param_row(struct records *records, const char *setting, const char *help)
{
	char *name = must_format("  :%s", setting);

	if (records->style == STYLE_TABLE)
		add_row(records, name, "", "", help, "");
	free(name);
}

static void add_builtin(struct records *records, const struct swaplab_policy_ops *ops)
{
	struct sl_error params = {};
	size_t count;

	for (count = 0; count < SWAPLAB_PARAMS && ops->params[count].key; count++)
		sl_error_add(&params, "%s%s=%llu", count ? ":" : "", ops->params[count].key,
			     ops->params[count].initial);
	add_row(records, ops->name, sl_is_prefetcher(ops) ? "" : tracking_needed[ops->needs],
		params.text, ops->help, "built-in");
	for (size_t i = 0; i < count; i++) {
		const struct swaplab_param *param = &ops->params[i];
		struct sl_error setting = {}, help = {};

		sl_error_add(&setting, "%s=%llu", param->key, param->initial);
		sl_error_add(&help, "  %s", param->help);
		if (param->max < U32_MAX)
			sl_error_add(&help, " (%llu to %llu)", param->min, param->max);
		add_param_row(records, setting.text, help.text);
	}
}

static void add_loaded(struct records *records, struct loaded_policy *policy)
{
	const char *kind = *policy->kind ? policy->kind : "loaded";
	char *help = printable(policy->help, sizeof(policy->help));
	char *marked = must_format("(%s) %s", kind, help), *rest = policy->params;

	add_row(records, policy->name,
		*policy->kind && !policy->prefetcher ? tracking_needed[policy->needs] : "",
		policy->params, records->style == STYLE_TABLE ? marked : help, kind);
	while (rest && *rest)
		add_param_row(records, strsep(&rest, ":"), "");
	free(marked);
	free(help);
}

static size_t group_of(const struct swaplab_policy_ops *ops)
{
	size_t group = 0;

	if (sl_is_prefetcher(ops))
		return PREFETCHERS;
	while (group < OTHERS && strcmp(groups[group].name, ops->group ?: "") != 0)
		group++;
	return group;
}

/* Those of the groups from @first to @last, in the order of the registry. */
static void add_groups(struct records *records, size_t first, size_t last,
		       struct loaded_policy *loaded, size_t count)
{
	for (unsigned int i = 0; sl_builtin_at(i); i++) {
		size_t group = group_of(sl_builtin_at(i));

		if (first <= group && group <= last)
			add_builtin(records, sl_builtin_at(i));
	}
	for (size_t i = 0; i < count; i++) {
		size_t group = loaded[i].prefetcher ? PREFETCHERS : OTHERS;

		if (first <= group && group <= last)
			add_loaded(records, &loaded[i]);
	}
}

/* It is one table, so that all columns line up. The headings go in between its lines. */
static void print_in_groups(struct loaded_policy *loaded, size_t count)
{
	u64 rows[ARRAY_SIZE(groups)], row = 0;
	struct records records;
	struct buffer table;
	char *rest;

	records_begin(&records, STYLE_TABLE, buffer_open(&table));
	for (size_t group = 0; group < ARRAY_SIZE(groups); group++) {
		add_groups(&records, group, group, loaded, count);
		rows[group] = records.rows;
	}
	records_end(&records);
	buffer_close(&table);

	rest = table.data;
	puts(strsep(&rest, "\n"));
	for (size_t group = 0; group < ARRAY_SIZE(groups); group++) {
		if (row < rows[group])
			printf("\n%s\n", groups[group].heading);
		for (; row < rows[group]; row++)
			puts(strsep(&rest, "\n"));
	}
	free(table.data);
	fputs(ADVICE, stdout);
}

int policy_list(const char *unused)
{
	struct loaded_policy loaded[MAX_LOADED];
	size_t count = loaded_list(loaded);
	struct records records;
	struct sl_error why;
	enum style style;

	if (style_from_options(&style, &why))
		return wrong_call("%s", why.text);
	if (style == STYLE_TABLE && !policy_options.prefetchers) {
		print_in_groups(loaded, count);
		return EXIT_SUCCESS;
	}
	records_begin(&records, style, stdout);
	if (policy_options.prefetchers)
		add_groups(&records, PREFETCHERS, PREFETCHERS, loaded, count);
	else
		add_groups(&records, 0, OTHERS, loaded, count);
	records_end(&records);
	return EXIT_SUCCESS;
}
