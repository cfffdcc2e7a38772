// SPDX-License-Identifier: GPL-2.0
#include <core/registry.h>

#include "engine/engine.h"
#include "sweep/plan.h"
#include "util/util.h"

static int check_policy(struct plan *plan, const char *name, struct sl_error *why)
{
	enum swaplab_needs needs = SWAPLAB_NEEDS_BITS;
	struct sl_settings settings = plan->settings;
	int err;

	err = sl_setting_parse(&sl_setting_table[SL_SETTING_policy], &settings, name, why);
	for (size_t i = 0; !err && i < plan->sizes.count; i++) {
		settings.frames = plan->sizes.frames[i];
		err = engine_check(&settings, &needs, why);
	}
	if (!err && needs == SWAPLAB_NEEDS_FUTURE)
		plan->needs_future = true;
	return err;
}

static int add_policy(struct plan *plan, const char *name, struct sl_error *why)
{
	int err;

	for (size_t i = 0; i < plan->policies; i++)
		if (!strcmp(name, plan->policy[i]))
			return 0;
	err = check_policy(plan, name, why);
	if (err)
		return err;
	plan->policy = must(reallocarray(plan->policy, plan->policies + 1, sizeof(char *)));
	plan->policy[plan->policies++] = must(strdup(name));
	return 0;
}

static int add_all(struct plan *plan, struct sl_error *why)
{
	struct sl_error refused = {};
	char tracking[32];

	for (unsigned int i = 0; sl_policy_at(i); i++) {
		const char *name = sl_policy_at(i)->name;
		int err = add_policy(plan, name, why);

		if (err == -EOPNOTSUPP)
			sl_error_add(&refused, "%s%s", *refused.text ? ", " : "", name);
		else if (err)
			return err;
	}
	sl_setting_show(&sl_setting_table[SL_SETTING_tracking], &plan->settings, tracking,
			sizeof(tracking));
	if (*refused.text)
		note("leaving out what needs to see more than tracking '%s' shows: %s", tracking,
		     refused.text);
	return 0;
}

int plan_add_policies(struct plan *plan, const char *list, struct sl_error *why)
{
	char *copy = must(strdup(list));
	char *rest = copy;
	int err = 0;

	while (!err && rest) {
		const char *name = next_item(&rest);

		if (!*name)
			err = sl_fail(why, -EINVAL,
				      "--policy '%.200s' has an empty name; write A,B or all",
				      list);
		else if (!strcmp(name, "all"))
			err = add_all(plan, why);
		else
			err = add_policy(plan, name, why);
	}
	free(copy);
	return err;
}

void plan_free(struct plan *plan)
{
	for (size_t i = 0; i < plan->policies; i++)
		free(plan->policy[i]);
	free(plan->policy);
	free(plan->sizes.frames);
}
