// SPDX-License-Identifier: GPL-2.0
/*
 * The list of policies that are not built in, but come from other modules or from
 * BPF. A pool that runs one holds its module.
 */
#include <linux/delay.h>
#include <linux/kmod.h>
#include <linux/module.h>

#include "compat.h"
#include "extend.h"

#define MAX_EXTERNAL 64 /* so that all names fit in a sysfs file */

static DEFINE_MUTEX(external_lock); /* nests inside a pool's lock */
static LIST_HEAD(external_policies);
static unsigned int nr_external;
static void (*retire)(const struct swaplab_policy_ops *ops);

static struct sl_external *external_of(const struct swaplab_policy_ops *ops)
{
	return (struct sl_external *)container_of(ops, struct sl_external, ops);
}

static struct sl_external *find_external(const char *name, size_t length)
{
	struct sl_external *external;

	lockdep_assert_held(&external_lock);
	list_for_each_entry(external, &external_policies, link)
		if (sl_is_named(external->ops.name, name, length))
			return external;
	return NULL;
}

const struct swaplab_policy_ops *sl_external_get(const char *name, size_t length)
{
	struct sl_external *external;

	mutex_lock(&external_lock);
	external = find_external(name, length);
	if (external && try_module_get(external->owner))
		atomic_inc(&external->users);
	else
		external = NULL;
	mutex_unlock(&external_lock);
	return external ? &external->ops : NULL;
}

void sl_external_hold(const struct swaplab_policy_ops *ops)
{
	__module_get(external_of(ops)->owner);
	atomic_inc(&external_of(ops)->users);
}

void sl_external_put(const struct swaplab_policy_ops *ops)
{
	struct module *owner = external_of(ops)->owner;

	atomic_dec_return_release(&external_of(ops)->users);
	module_put(owner);
}

void sl_external_for_each(void (*visit)(const struct sl_external *external, void *data), void *data)
{
	struct sl_external *external;

	mutex_lock(&external_lock);
	list_for_each_entry(external, &external_policies, link)
		visit(external, data);
	mutex_unlock(&external_lock);
}

void sl_external_list(struct sl_error *text, bool prefetchers)
{
	struct sl_external *external;

	mutex_lock(&external_lock);
	list_for_each_entry(external, &external_policies, link)
		if (sl_is_prefetcher(&external->ops) == prefetchers)
			sl_error_add(text, ", %s", external->ops.name);
	mutex_unlock(&external_lock);
}

void sl_external_request(const char *text)
{
	size_t length = strcspn(text, ":");
	bool known;

	mutex_lock(&external_lock);
	known = sl_builtin(text, length) || find_external(text, length);
	mutex_unlock(&external_lock);
	/* A policy's module waits for ours, so it cannot be loaded while ours is. */
	if (!known && length < SWAPLAB_NAME_SIZE && THIS_MODULE->state == MODULE_STATE_LIVE &&
	    capable(CAP_SYS_ADMIN))
		request_module("swaplab-policy-%.*s", (int)length, text);
}

static int list_external(struct sl_external *external, struct sl_error *why)
{
	const char *name = external->ops.name;

	if (sl_builtin(name, strlen(name)) || find_external(name, strlen(name)))
		return sl_fail(why, -EEXIST, "there is a policy %s already", name);
	if (nr_external == MAX_EXTERNAL)
		return sl_fail(why, -ENOSPC, "%d policies are loaded already; unload one",
			       MAX_EXTERNAL);
	list_add_tail(&external->link, &external_policies);
	nr_external++;
	return 0;
}

int sl_external_add(struct sl_external *external, const struct swaplab_policy_entry *entry)
{
	struct sl_error why;
	int err;

	mutex_lock(&external_lock);
	err = sl_policy_import(entry, &external->ops, &why) ?: list_external(external, &why);
	mutex_unlock(&external_lock);
	if (err)
		pr_err("%s\n", why.text);
	return err;
}

struct sl_external *sl_external_remove(const void *source)
{
	struct sl_external *external = NULL, *at;

	mutex_lock(&external_lock);
	list_for_each_entry(at, &external_policies, link)
		if (at->source == source)
			external = at;
	if (external) {
		list_del(&external->link);
		nr_external--;
	}
	mutex_unlock(&external_lock);

	/* More than one round only if memory is short, or a pool is just ending. */
	for (int round = 0; external && atomic_read_acquire(&external->users); round++) {
		if (round)
			msleep(20);
		retire(&external->ops);
	}
	return external;
}

int swaplab_register_policy(const struct swaplab_policy_entry *entry, struct module *owner)
{
	struct sl_external *external = kzalloc(sizeof(*external), GFP_KERNEL);
	int err;

	if (!external)
		return -ENOMEM;
	external->source = entry;
	external->owner = owner;
	err = sl_external_add(external, entry);
	if (err)
		kfree(external);
	return err;
}

void swaplab_unregister_policy(const struct swaplab_policy_entry *entry)
{
	kfree(sl_external_remove(entry));
}

void sl_extend_init(void (*retire_policy)(const struct swaplab_policy_ops *ops))
{
	retire = retire_policy;
	sl_bpf_init();
}
