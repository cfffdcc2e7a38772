// SPDX-License-Identifier: GPL-2.0
/* The list of outside policies. A pool that runs one holds its module. */
#include <linux/delay.h>
#include <linux/kmod.h>
#include <linux/module.h>

#include "outside.h"
#include "swaplab.h"

#define MAX_OUTSIDE 64 /* so that all names fit in a sysfs file */

static DEFINE_MUTEX(outside_lock); /* nests inside a pool's lock */
static LIST_HEAD(outside_policies);
static unsigned int nr_outside;

static struct sl_outside *outside_of(const struct swaplab_policy_ops *ops)
{
	return (struct sl_outside *)container_of(ops, struct sl_outside, ops);
}

static struct sl_outside *find_outside(const char *name, size_t length)
{
	struct sl_outside *outside;

	lockdep_assert_held(&outside_lock);
	list_for_each_entry(outside, &outside_policies, link)
		if (sl_is_named(outside->ops.name, name, length))
			return outside;
	return NULL;
}

const struct swaplab_policy_ops *sl_outside_get(const char *name, size_t length)
{
	struct sl_outside *outside;

	mutex_lock(&outside_lock);
	outside = find_outside(name, length);
	if (outside && try_module_get(outside->owner))
		atomic_inc(&outside->users);
	else
		outside = NULL;
	mutex_unlock(&outside_lock);
	return outside ? &outside->ops : NULL;
}

void sl_outside_hold(const struct swaplab_policy_ops *ops)
{
	__module_get(outside_of(ops)->owner);
	atomic_inc(&outside_of(ops)->users);
}

void sl_outside_put(const struct swaplab_policy_ops *ops)
{
	struct module *owner = outside_of(ops)->owner;

	atomic_dec_return_release(&outside_of(ops)->users);
	module_put(owner);
}

void sl_outside_for_each(void (*visit)(const struct sl_outside *outside, void *data), void *data)
{
	struct sl_outside *outside;

	mutex_lock(&outside_lock);
	list_for_each_entry(outside, &outside_policies, link)
		visit(outside, data);
	mutex_unlock(&outside_lock);
}

static void add_name(const struct sl_outside *outside, void *text)
{
	sl_error_add(text, ", %s", outside->ops.name);
}

void sl_outside_list(struct sl_error *text)
{
	sl_outside_for_each(add_name, text);
}

void sl_outside_request(const char *text)
{
	size_t length = strcspn(text, ":");
	bool known;

	mutex_lock(&outside_lock);
	known = sl_builtin(text, length) || find_outside(text, length);
	mutex_unlock(&outside_lock);
	/* A policy's module waits for ours, so it cannot be loaded while ours is. */
	if (!known && length < SWAPLAB_NAME_SIZE && THIS_MODULE->state == MODULE_STATE_LIVE &&
	    capable(CAP_SYS_ADMIN))
		request_module("swaplab-policy-%.*s", (int)length, text);
}

static int list_outside(struct sl_outside *outside, struct sl_error *why)
{
	const char *name = outside->ops.name;

	if (sl_builtin(name, strlen(name)) || find_outside(name, strlen(name)))
		return sl_fail(why, -EEXIST, "there is a policy %s already", name);
	if (nr_outside == MAX_OUTSIDE)
		return sl_fail(why, -ENOSPC, "%d policies are loaded already; unload one",
			       MAX_OUTSIDE);
	list_add_tail(&outside->link, &outside_policies);
	nr_outside++;
	return 0;
}

int sl_outside_add(struct sl_outside *outside, const struct swaplab_policy_entry *entry)
{
	struct sl_error why;
	int err;

	mutex_lock(&outside_lock);
	err = sl_policy_import(entry, &outside->ops, &why) ?: list_outside(outside, &why);
	mutex_unlock(&outside_lock);
	if (err)
		pr_err("%s\n", why.text);
	return err;
}

struct sl_outside *sl_outside_remove(const void *source)
{
	struct sl_outside *outside = NULL, *at;

	mutex_lock(&outside_lock);
	list_for_each_entry(at, &outside_policies, link)
		if (at->source == source)
			outside = at;
	if (outside) {
		list_del(&outside->link);
		nr_outside--;
	}
	mutex_unlock(&outside_lock);

	/* More than one round only if memory is short, or a pool is just ending. */
	for (int round = 0; outside && atomic_read_acquire(&outside->users); round++) {
		if (round)
			msleep(20);
		sl_retire_policy(&outside->ops);
	}
	return outside;
}

int swaplab_register_policy(const struct swaplab_policy_entry *entry, struct module *owner)
{
	struct sl_outside *outside = kzalloc(sizeof(*outside), GFP_KERNEL);
	int err;

	if (!outside)
		return -ENOMEM;
	outside->source = entry;
	outside->owner = owner;
	err = sl_outside_add(outside, entry);
	if (err)
		kfree(outside);
	return err;
}
EXPORT_SYMBOL_GPL(swaplab_register_policy);

void swaplab_unregister_policy(const struct swaplab_policy_entry *entry)
{
	kfree(sl_outside_remove(entry));
}
EXPORT_SYMBOL_GPL(swaplab_unregister_policy);

#define EXPORT_HELPER(name, flags) EXPORT_SYMBOL_GPL(name);
SL_HELPERS(EXPORT_HELPER)
