// SPDX-License-Identifier: GPL-2.0
#include "engine/private-pool.h"

#include <fcntl.h>
#include <linux/swaplab.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "compile/loaded.h"
#include "util/sysfs.h"

static int open_device(const char *path, struct sl_error *why)
{
	int fd = open(path, O_RDWR | O_CLOEXEC), error = errno;

	if (fd >= 0)
		return fd;
	return sl_fail(why, -error, "cannot open %s: %s%s", path, strerror(error),
		       module_advice(error));
}

static int configure(u32 pool, const struct sl_settings *settings, struct sl_error *why)
{
	int err = 0;

	for (int i = 0; i < SL_NR_SETTINGS && !err; i++) {
		const struct sl_setting *setting = &sl_setting_table[i];
		char value[SL_TEXT_SIZE];

		sl_setting_show(setting, settings, value, sizeof(value));
		if (i == SL_SETTING_policy)
			err = loaded_spec(settings->policy, value, sizeof(value), why);
		if (i == SL_SETTING_prefetch)
			err = loaded_spec(settings->prefetch, value, sizeof(value), why);
		if (!err && strcmp(value, setting->initial) != 0)
			err = sysfs_set(pool, setting->name, value, why);
	}
	return err;
}

static int create(struct private_pool *pool, u32 flags, struct sl_error *why)
{
	struct swaplab_pool_id request = {
		.flags = flags | SWAPLAB_POOL_TRANSIENT,
		.pool = SWAPLAB_ANY_POOL,
	};
	int version = ioctl(pool->control, SWAPLAB_IOC_VERSION), id;

	if (version < SWAPLAB_API_VERSION)
		return sl_fail(why, -EPROTO,
			       "the loaded module has interface version %d and this command needs %d; load the module that was built with it",
			       version, SWAPLAB_API_VERSION);
	id = ioctl(pool->control, SWAPLAB_CTL_ADD, &request);
	if (id < 0)
		return sl_fail(why, -errno, "cannot add a pool: %s",
			       errno == ENOSPC ? "there are as many as there may be" :
						 strerror(errno));
	pool->id = id;
	snprintf(pool->device, sizeof(pool->device), "/dev/swaplab%u", pool->id);
	return 0;
}

int private_pool_add(struct private_pool *pool, u32 flags, const struct sl_settings *settings,
		     struct sl_error *why)
{
	int err;

	pool->control = open_device("/dev/swaplab-control", why);
	if (pool->control < 0)
		return pool->control;
	err = create(pool, flags, why) ?: configure(pool->id, settings, why);
	if (err)
		private_pool_remove(pool);
	return err;
}

int private_pool_open(const struct private_pool *pool, struct sl_error *why)
{
	return open_device(pool->device, why);
}

void private_pool_remove(struct private_pool *pool)
{
	close(pool->control);
}
