// SPDX-License-Identifier: GPL-2.0
/* Changes of settings: what the core cannot check, and the store, which it does not open. */
#include "extend/extend.h"
#include "store/store.h"
#include "control.h"

static int check_memory(struct sl_device *device, const struct sl_settings *settings,
			struct sl_error *why)
{
	/* A pool that has no store yet is new, and has been promised nothing. */
	unsigned long have = device->kpool.store ? device->kpool.pool.settings.frames : 0;
	unsigned long spare;

	if (!strcmp(settings->store, SL_RAM_STORE) && settings->store_max > totalram_pages())
		return sl_fail(why, -ENOMEM,
			       "store_max %u is more than the machine's %lu pages; lower it, or use a store on disk",
			       settings->store_max, totalram_pages());
	if (settings->frames <= have)
		return 0;

	/* Frames cannot be reclaimed, so an eighth is left for everything else. */
	spare = si_mem_available() / 8 * 7;
	spare -= min(spare, sl_promised_frames());
	if (settings->frames - have > spare)
		return sl_fail(why, -ENOMEM,
			       "frames %u is more than the machine can spare; the most now is %lu",
			       settings->frames, have + spare);
	return 0;
}

static int check_unopened(struct sl_device *device, struct sl_error *why)
{
	if (xa_empty(&device->kpool.spaces))
		return 0;
	return sl_fail(why, -EBUSY,
		       "the store cannot change while the pool is open; close it first");
}

/* If it works, *@store is the old store. */
static int apply(struct sl_device *device, const struct sl_settings *settings,
		 struct sl_store **store, struct sl_error *why)
{
	struct sl_pool *pool = &device->kpool.pool;
	int err = *store ? check_unopened(device, why) : 0;

	err = err ?: sl_pool_configure(pool, settings, why);
	if (err)
		return err;
	if (*store) {
		swap(*store, device->kpool.store);
		sl_ids_clear(&pool->slots);
	}
	pool->store_size = sl_store_size(device->kpool.store, settings);
	sl_timers_start(&device->kpool);
	sl_trim(pool);
	return 0;
}

int sl_configure(struct sl_device *device, const struct sl_settings *settings, struct sl_error *why)
{
	struct sl_store *store = NULL;
	unsigned int tries = 0;
	int err;

	lockdep_assert_held(&device->config_lock);
	err = check_memory(device, settings, why);
	if (!err &&
	    (!device->kpool.store || strcmp(settings->store, device->kpool.pool.settings.store)))
		err = check_unopened(device, why) ?: sl_store_open(settings->store, &store, why);
	if (err)
		return err;

	sl_external_request(settings->policy);
	if (sl_prefetches(settings))
		sl_external_request(settings->prefetch);
	do {
		sl_lock(&device->kpool.pool);
		err = apply(device, settings, &store, why);
		sl_unlock(&device->kpool.pool);
	} while (err == -ENOMEM && sl_make_room(tries++));
	sl_store_close(store);
	return err;
}

/* The reason for a refusal goes to the log and to the file "error". */
int sl_set(struct sl_device *device, const struct sl_setting *setting, const char *value)
{
	struct sl_settings settings;
	int err;

	if (mutex_lock_killable(&device->config_lock))
		return -EINTR;
	settings = device->kpool.pool.settings;
	err = sl_setting_parse(setting, &settings, value, &device->error) ?:
		      sl_configure(device, &settings, &device->error);
	if (err)
		dev_notice(&device->dev, "%s\n", device->error.text);
	mutex_unlock(&device->config_lock);
	return err;
}

static void retire_from(struct sl_device *device, const struct swaplab_policy_ops *ops)
{
	bool prefetcher = sl_is_prefetcher(ops);
	const char *successor = prefetcher ? "none" : "clock";
	struct sl_pool *pool = &device->kpool.pool;
	struct sl_settings settings;
	struct sl_policy *running;

	/* What runs changes only under this lock. */
	mutex_lock(&device->config_lock);
	settings = pool->settings;
	running = prefetcher ? pool->prefetcher : pool->policy;
	strscpy_pad(prefetcher ? settings.prefetch : settings.policy, successor, SL_TEXT_SIZE);
	if (running && running->ops == ops && !sl_configure(device, &settings, &device->error))
		dev_notice(&device->dev, "%s %s was unloaded, and %s takes over\n",
			   sl_kind_name(prefetcher), ops->name, successor);
	mutex_unlock(&device->config_lock);
}

void sl_retire_policy(const struct swaplab_policy_ops *ops)
{
	for (u32 id = 0; id < SWAPLAB_MAX_POOLS; id++) {
		struct sl_device *device = sl_device_get(id);

		if (device) {
			retire_from(device, ops);
			put_device(&device->dev);
		}
	}
}

int sl_get(struct sl_device *device, const struct sl_setting *setting, char *buf, size_t size)
{
	int length;

	sl_lock(&device->kpool.pool);
	length = sl_setting_show(setting, &device->kpool.pool.settings, buf, size);
	sl_unlock(&device->kpool.pool);
	return length;
}
