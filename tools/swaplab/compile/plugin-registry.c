// SPDX-License-Identifier: GPL-2.0
#include "compile/crash.h"
#include "compile/plugin-registry.h"
#include "util/util.h"

struct plugin {
	struct plugin *next;
	char *name;
	struct swaplab_policy_ops ops;
};

static struct plugin *known;

int plugin_registry_add(const char *name, const struct swaplab_policy_entry *entry,
			struct sl_error *why)
{
	struct plugin *plugin = must_alloc(1, sizeof(*plugin));
	int err = sl_policy_import(entry, &plugin->ops, why);

	if (err) {
		free(plugin);
		return err;
	}
	plugin->name = must(strdup(name));
	plugin->next = known;
	known = plugin;
	return 0;
}

const struct swaplab_policy_ops *sl_external_get(const char *name, size_t length)
{
	for (const struct plugin *plugin = known; plugin; plugin = plugin->next)
		if (sl_is_named(plugin->name, name, length))
			return &plugin->ops;
	return NULL;
}

/* This thread is about to run the policy. */
void sl_external_hold(const struct swaplab_policy_ops *ops)
{
	crash_prepare_thread();
}

void sl_external_put(const struct swaplab_policy_ops *ops)
{
}

void sl_external_list(struct sl_error *text, bool prefetchers)
{
	for (const struct plugin *plugin = known; plugin; plugin = plugin->next)
		if (sl_is_prefetcher(&plugin->ops) == prefetchers)
			sl_error_add(text, ", %s", plugin->name);
	sl_error_add(text, "; name one of your own by its source, as ./NAME.c");
}
