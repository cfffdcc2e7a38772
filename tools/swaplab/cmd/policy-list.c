// SPDX-License-Identifier: GPL-2.0
/* swaplab policy list */
#include "cmd/options.h"
#include "cmd/policy.h"
#include "compile/loaded.h"
#include "util/util.h"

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

int policy_list(const char *unused)
{
	struct loaded_policy loaded[MAX_LOADED];
	size_t count = loaded_list(loaded);
	struct records records;
	struct sl_error why;
	enum style style;

	if (style_from_options(&style, &why))
		return wrong_call("%s", why.text);
	records_begin(&records, style, stdout);
	for (unsigned int i = 0; sl_policy_at(i); i++)
		add_builtin(&records, sl_policy_at(i));
	for (size_t i = 0; i < count; i++)
		add_loaded(&records, &loaded[i]);
	records_end(&records);
	if (style == STYLE_TABLE)
		fputs("\nA policy that needs bits runs with any tracking; references, "
		      "with sampled,\n"
		      "exact or window:N; the future, with exact tracking on a trace.\n",
		      stdout);
	return EXIT_SUCCESS;
}
