// SPDX-License-Identifier: GPL-2.0
#include "policy/crash.h"
#include "policy/outside.h"
#include "util/util.h"

struct outside {
	struct outside *next;
	char *name;
	struct swaplab_policy_ops ops;
};

static struct outside *known;

int outside_add(const char *name, const struct swaplab_policy_entry *entry, struct sl_error *why)
{
	struct outside *outside = must_alloc(1, sizeof(*outside));
	int err = sl_policy_import(entry, &outside->ops, why);

	if (err) {
		free(outside);
		return err;
	}
	outside->name = must(strdup(name));
	outside->next = known;
	known = outside;
	return 0;
}

const struct swaplab_policy_ops *sl_outside_get(const char *name, size_t length)
{
	for (const struct outside *outside = known; outside; outside = outside->next)
		if (sl_is_named(outside->name, name, length))
			return &outside->ops;
	return NULL;
}

/* This thread is about to run the policy. */
void sl_outside_hold(const struct swaplab_policy_ops *ops)
{
	crash_prepare_thread();
}

void sl_outside_put(const struct swaplab_policy_ops *ops)
{
}

void sl_outside_list(struct sl_error *text)
{
	for (const struct outside *outside = known; outside; outside = outside->next)
		sl_error_add(text, ", %s", outside->name);
	sl_error_add(text, "; name one of your own by its source, as ./NAME.c");
}
