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

/* By &swaplab_policy_ops.group. The last takes all the rest. */
static const struct {
	const char *name, *heading;
} groups[] = {
	{ "baseline", "Baselines, to compare the others with:" },
	{ "clock", "Clocks and counters, as in the textbooks:" },
	{ "linux", "Models of Linux's own reclaim:" },
	{ "recency", "By how recently or how often a page was used:" },
	{ "scan-resistant", "Made to resist scans and loops:" },
	{ "", "Others:" },
};

#define OTHERS (ARRAY_SIZE(groups) - 1)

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
	add_row(records, ops->name, tracking_needed[ops->needs], params.text, ops->help,
		"built-in");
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

	add_row(records, policy->name, *policy->kind ? tracking_needed[policy->needs] : "",
		policy->params, records->style == STYLE_TABLE ? marked : help, kind);
	while (rest && *rest)
		add_param_row(records, strsep(&rest, ":"), "");
	free(marked);
	free(help);
}

static bool is_in_group(const struct swaplab_policy_ops *ops, size_t group)
{
	size_t own = 0;

	while (own < OTHERS && strcmp(groups[own].name, ops->group ?: "") != 0)
		own++;
	return own == group;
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
		for (unsigned int i = 0; sl_policy_at(i); i++)
			if (is_in_group(sl_policy_at(i), group))
				add_builtin(&records, sl_policy_at(i));
		for (size_t i = 0; group == OTHERS && i < count; i++)
			add_loaded(&records, &loaded[i]);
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
	if (style == STYLE_TABLE) {
		print_in_groups(loaded, count);
		return EXIT_SUCCESS;
	}
	records_begin(&records, style, stdout);
	for (unsigned int i = 0; sl_policy_at(i); i++)
		add_builtin(&records, sl_policy_at(i));
	for (size_t i = 0; i < count; i++)
		add_loaded(&records, &loaded[i]);
	records_end(&records);
	return EXIT_SUCCESS;
}
