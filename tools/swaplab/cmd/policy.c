// SPDX-License-Identifier: GPL-2.0
/* swaplab policy */
#include <core/registry.h>

#include "cmd/options.h"

static const char *const tracking_needed[] = {
	[SWAPLAB_NEEDS_BITS] = "bits",
	[SWAPLAB_NEEDS_REFERENCES] = "references",
	[SWAPLAB_NEEDS_FUTURE] = "future",
};

static size_t count_params(const struct swaplab_policy_ops *ops)
{
	size_t count = 0;

	while (count < SWAPLAB_PARAMS && ops->params[count].key)
		count++;
	return count;
}

/* In a table, each parameter has a row of its own below its policy. */
static void add_param_row(struct records *records, const struct swaplab_param *param)
{
	char *name = must_format("  :%s=%llu", param->key, param->initial);
	struct record record = {};
	struct sl_error help = {};

	sl_error_add(&help, "  %s", param->help);
	if (param->max < U32_MAX)
		sl_error_add(&help, " (%llu to %llu)", param->min, param->max);
	record_text(&record, "policy", name);
	record_text(&record, "needs", "");
	record_text(&record, "description", help.text);
	records_add(records, &record);
	free(name);
}

static void add_policy(struct records *records, const struct swaplab_policy_ops *ops)
{
	struct sl_error params = {};
	struct record record = {};

	for (size_t i = 0; i < count_params(ops); i++)
		sl_error_add(&params, "%s%s=%llu", i ? ":" : "", ops->params[i].key,
			     ops->params[i].initial);
	record_text(&record, "policy", ops->name);
	record_text(&record, "needs", tracking_needed[ops->needs]);
	if (records->style != STYLE_TABLE)
		record_text(&record, "parameters", params.text);
	record_text(&record, "description", ops->help);
	records_add(records, &record);
	for (size_t i = 0; records->style == STYLE_TABLE && i < count_params(ops); i++)
		add_param_row(records, &ops->params[i]);
}

static int list_policies(char **operands)
{
	struct records records;
	struct sl_error why;
	enum style style;

	if (style_from_options(&style, &why))
		return wrong_call("%s", why.text);
	records_begin(&records, style, stdout);
	for (unsigned int i = 0; sl_policy_at(i); i++)
		add_policy(&records, sl_policy_at(i));
	records_end(&records);
	if (style == STYLE_TABLE)
		fputs("\nA policy that needs bits runs with any tracking; references, with exact or\n"
		      "window:N; the future, with exact tracking on a trace.\n",
		      stdout);
	return EXIT_SUCCESS;
}

static const struct {
	const char *name, *help;
	int (*run)(char **operands); /* those after the action's name */
} actions[] = {
	{ "list", "each policy: what it does, what it needs to see, its parameters",
	  list_policies },
};

static int run_policy(char **operands)
{
	struct sl_error known = {};

	for (size_t i = 0; i < ARRAY_SIZE(actions); i++) {
		if (operands[0] && !strcmp(operands[0], actions[i].name))
			return actions[i].run(operands + 1);
		sl_error_add(&known, "%s%s", i ? ", " : "", actions[i].name);
	}
	if (!operands[0])
		return wrong_call("policy needs an action: %s", known.text);
	return wrong_call("policy has no action '%.200s'; it has: %s", operands[0], known.text);
}

static void list_actions(FILE *out)
{
	fputs("\nActions:\n", out);
	for (size_t i = 0; i < ARRAY_SIZE(actions); i++)
		fprintf(out, "  %-10s%s\n", actions[i].name, actions[i].help);
}

const struct command policy_command = {
	.name = "policy",
	.summary = "list the policies",
	.operands = "ACTION",
	.max_operands = 1,
	.about = "Show the policies that --policy and a pool's setting of that name accept.\n",
	.examples = "  swaplab policy list\n"
		    "  swaplab policy list --json\n",
	.add_options = add_style_options,
	.more_help = list_actions,
	.run = run_policy,
};
