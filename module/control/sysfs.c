// SPDX-License-Identifier: GPL-2.0
/* /sys/class/swaplab/swaplabN. Documentation/ABI describes each file. */
#include "extend/extend.h"
#include "control.h"

/* A file, and the row of the settings' table or the offset of the counter that it shows. */
struct table_attribute {
	struct device_attribute attr;
	size_t which;
};

static struct sl_device *device_of(struct device *dev)
{
	return container_of(dev, struct sl_device, dev);
}

static size_t which(struct device_attribute *attr)
{
	return container_of(attr, struct table_attribute, attr)->which;
}

struct listing {
	struct sl_pool *pool;
	char *buf;
	int length;
};

static void list_policy(struct listing *listing, const struct swaplab_policy_ops *ops)
{
	bool chosen = ops == listing->pool->policy->ops;

	listing->length += sysfs_emit_at(listing->buf, listing->length, chosen ? "[%s] " : "%s ",
					 chosen ? listing->pool->settings.policy : ops->name);
}

static void list_external_policy(const struct sl_external *external, void *listing)
{
	if (!sl_is_prefetcher(&external->ops))
		list_policy(listing, &external->ops);
}

static ssize_t list_policies(struct sl_pool *pool, char *buf)
{
	struct listing listing = { .pool = pool, .buf = buf };

	sl_lock(pool);
	for (unsigned int i = 0; sl_policy_at(i); i++)
		list_policy(&listing, sl_policy_at(i));
	sl_external_for_each(list_external_policy, &listing);
	sl_unlock(pool);
	buf[listing.length - 1] = '\n';
	return listing.length;
}

static void list_external_prefetcher(const struct sl_external *external, void *data)
{
	struct listing *listing = data;

	if (sl_is_prefetcher(&external->ops))
		listing->length += sysfs_emit_at(listing->buf, listing->length, "%s ",
						 external->ops.name);
}

static ssize_t prefetchers_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct listing listing = { .buf = buf };

	for (unsigned int i = 0; sl_prefetcher_at(i); i++)
		listing.length += sysfs_emit_at(buf, listing.length, "%s ",
						sl_prefetcher_at(i)->name);
	sl_external_for_each(list_external_prefetcher, &listing);
	buf[listing.length - 1] = '\n';
	return listing.length;
}
static DEVICE_ATTR_RO(prefetchers);

static ssize_t prefetch_reach_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct sl_pool *pool = &device_of(dev)->kpool.pool;
	u32 pages;

	sl_lock(pool);
	pages = pool->prefetcher ? pool->prefetcher->reach : 0;
	sl_unlock(pool);
	return sysfs_emit(buf, "%u\n", pages);
}
static DEVICE_ATTR_RO(prefetch_reach);

static ssize_t setting_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	int length;

	if (which(attr) == SL_SETTING_policy)
		return list_policies(&device_of(dev)->kpool.pool, buf);
	length = sl_get(device_of(dev), &sl_setting_table[which(attr)], buf, PAGE_SIZE);
	return length + sysfs_emit_at(buf, length, "\n");
}

static ssize_t setting_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	return sl_set(device_of(dev), &sl_setting_table[which(attr)], buf) ?: (ssize_t)count;
}

static ssize_t counter_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct sl_pool *pool = &device_of(dev)->kpool.pool;
	struct swaplab_counters counters;

	sl_lock(pool);
	sl_pool_counters(pool, &counters);
	sl_unlock(pool);
	return sysfs_emit(buf, "%llu\n", *(u64 *)((char *)&counters + which(attr)));
}

static ssize_t reset_stats_store(struct device *dev, struct device_attribute *attr, const char *buf,
				 size_t count)
{
	struct sl_device *device = device_of(dev);
	struct sl_space *space;

	if (!sysfs_streq(buf, "1"))
		return -EINVAL;
	sl_lock(&device->kpool.pool);
	memset(&device->kpool.pool.stats, 0, sizeof(device->kpool.pool.stats));
	list_for_each_entry(space, &device->kpool.pool.spaces, link)
		space->misses = 0;
	device->kpool.miss_ns = 0;
	for (int i = 0; i < SL_NR_LATENCIES; i++)
		sl_latency_reset(&device->kpool.latency[i]);
	sl_unlock(&device->kpool.pool);
	return count;
}
static DEVICE_ATTR_WO(reset_stats);

static ssize_t error_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct sl_device *device = device_of(dev);
	int length;

	if (mutex_lock_killable(&device->config_lock))
		return -EINTR;
	length = sysfs_emit(buf, "%s\n", device->error.text);
	mutex_unlock(&device->config_lock);
	return length;
}
static DEVICE_ATTR_RO(error);

static ssize_t tracking_in_effect_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct sl_pool *pool = &device_of(dev)->kpool.pool;
	struct swaplab_status status;
	struct sl_choice tracking;
	int length;

	sl_lock(pool);
	sl_pool_status(pool, &status);
	tracking = sl_tracking_in_effect(&pool->settings, &status);
	sl_unlock(pool);
	length = sl_choice_show(&sl_setting_table[SL_SETTING_tracking], &tracking, buf, PAGE_SIZE);
	return length + sysfs_emit_at(buf, length, "\n");
}
static DEVICE_ATTR_RO(tracking_in_effect);

static ssize_t working_set_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct sl_pool *pool = &device_of(dev)->kpool.pool;
	u32 pages;

	sl_lock(pool);
	pages = pool->pressure.working_set;
	sl_unlock(pool);
	return sysfs_emit(buf, "%u\n", pages);
}
static DEVICE_ATTR_RO(working_set);

static ssize_t waiting_percent_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n",
			  READ_ONCE(device_of(dev)->kpool.pool.pressure.waiting_percent));
}
static DEVICE_ATTR_RO(waiting_percent);

static ssize_t is_thrashing_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(device_of(dev)->kpool.pool.pressure.streak) > 0);
}
static DEVICE_ATTR_RO(is_thrashing);

static ssize_t transient_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", !!device_of(dev)->owner);
}
static DEVICE_ATTR_RO(transient);

#define SETTING(name, ...)                                                         \
	static struct table_attribute setting_attr_##name = {                      \
		__ATTR(name, 0644, setting_show, setting_store), SL_SETTING_##name \
	};
#define COUNTER(name, help)                                                                     \
	static struct table_attribute counter_attr_##name = {                                   \
		__ATTR(name, 0444, counter_show, NULL), offsetof(struct swaplab_counters, name) \
	};
#define SETTING_ADDRESS(name, ...) &setting_attr_##name.attr.attr,
#define COUNTER_ADDRESS(name, help) &counter_attr_##name.attr.attr,

/* clang-format off */
SL_SETTINGS(SETTING)
SWAPLAB_COUNTERS(COUNTER)

static struct attribute *pool_attrs[] = {
	&dev_attr_error.attr,
	&dev_attr_reset_stats.attr,
	&dev_attr_tracking_in_effect.attr,
	&dev_attr_prefetchers.attr,
	&dev_attr_prefetch_reach.attr,
	&dev_attr_working_set.attr,
	&dev_attr_waiting_percent.attr,
	&dev_attr_is_thrashing.attr,
	&dev_attr_transient.attr,
	SL_SETTINGS(SETTING_ADDRESS)
	NULL
};

/* clang-format on */
static struct attribute *stats_attrs[] = { SWAPLAB_COUNTERS(COUNTER_ADDRESS) NULL };

static const struct attribute_group pool_group = { .attrs = pool_attrs };
static const struct attribute_group stats_group = { .name = "stats", .attrs = stats_attrs };

const struct attribute_group *sl_sysfs_groups[] = { &pool_group, &stats_group, NULL };
