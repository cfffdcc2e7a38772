// SPDX-License-Identifier: GPL-2.0
/*
 * The life of a pool. Removing one takes away its node and its files at once.
 * Spaces that are still open go on, and the pool keeps its number until they end.
 */
#include <linux/debugfs.h>
#include <linux/module.h>

#include "store/store.h"
#include "swaplab.h"

static DEFINE_XARRAY_ALLOC(devices);
static dev_t first_number;

static struct class swaplab_class = {
	.name = "swaplab",
	.dev_groups = sl_sysfs_groups,
};

static void release_device(struct device *dev)
{
	struct sl_device *device = container_of(dev, struct sl_device, dev);

	sl_timers_exit(device);
	sl_progress_exit(&device->progress);
	sl_pool_exit(&device->pool);
	sl_memory_release(device);
	sl_store_close(device->store);
	xa_erase(&devices, MINOR(dev->devt));
	kfree(device);
}

static struct sl_device *allocate_device(u32 id, const struct file *owner)
{
	struct sl_device *device = kzalloc(sizeof(*device), GFP_KERNEL);

	if (!device)
		return NULL;
	device->owner = owner;
	mutex_init(&device->config_lock);
	mutex_init(&device->lock);
	xa_init_flags(&device->spaces, XA_FLAGS_ALLOC);
	init_waitqueue_head(&device->wait);
	init_waitqueue_head(&device->turn);
	sl_timers_init(device);
	sl_progress_init(&device->progress);
	sl_recorder_init(&device->recorder);

	cdev_init(&device->cdev, &sl_file_ops);
	device->cdev.owner = THIS_MODULE;
	device_initialize(&device->dev);
	device->dev.class = &swaplab_class;
	device->dev.devt = MKDEV(MAJOR(first_number), id);
	device->dev.release = release_device;
	return device;
}

static int publish(struct sl_device *device, struct sl_error *why)
{
	u32 id = device->pool.id;
	int err = dev_set_name(&device->dev, "swaplab%u", id);

	err = err ?: cdev_device_add(&device->cdev, &device->dev);
	if (err)
		return sl_fail(why, err, "cannot add the device swaplab%u: error %d", id, err);
	sl_debugfs_add(device);
	xa_store(&devices, id, device, GFP_KERNEL);
	return 0;
}

int sl_device_add(u32 id, u32 flags, const struct file *owner, const struct sl_settings *settings,
		  struct sl_error *why)
{
	bool any = id == SWAPLAB_ANY_POOL;
	struct sl_device *device;
	int err;

	err = xa_alloc(&devices, &id, NULL,
		       any ? XA_LIMIT(0, SWAPLAB_MAX_POOLS - 1) : XA_LIMIT(id, id), GFP_KERNEL);
	if (err == -EBUSY && any)
		return sl_fail(why, -ENOSPC, "there are %d pools already", SWAPLAB_MAX_POOLS);
	if (err == -EBUSY)
		return sl_fail(why, -EEXIST, "pool %u exists already", id);
	device = err ? NULL : allocate_device(id, owner);
	if (!device) {
		if (!err)
			xa_erase(&devices, id);
		return sl_fail(why, -ENOMEM, "out of memory for a pool");
	}

	device->kills = flags & SWAPLAB_POOL_KILL;
	mutex_lock(&device->config_lock);
	err = sl_pool_init(&device->pool, id, flags & SWAPLAB_POOL_TRACE, why) ?:
		      sl_configure(device, settings, why);
	mutex_unlock(&device->config_lock);
	err = err ?: publish(device, why);
	if (err)
		put_device(&device->dev);
	return err ?: (int)id;
}

/* Parents come before their children, so no fork() that is under way escapes. */
static void kill_all(struct sl_device *device)
{
	struct sl_kspace *kspace;
	unsigned long id;

	xa_for_each(&device->spaces, id, kspace)
		sl_kill(&kspace->space, "because its pool has ended");
}

/* The caller has a reference of its own. */
int sl_device_remove(struct sl_device *device, bool even_if_open)
{
	int err = 0;

	sl_lock(&device->pool);
	if (device->removed)
		err = -ENODEV;
	else if (!even_if_open && !xa_empty(&device->spaces))
		err = -EBUSY;
	else
		device->removed = true;
	if (!err && device->kills)
		kill_all(device);
	sl_unlock(&device->pool);
	if (err)
		return err;

	debugfs_remove(device->debugfs);
	cdev_device_del(&device->cdev, &device->dev);
	put_device(&device->dev);
	return 0;
}

struct sl_device *sl_device_get(u32 id)
{
	struct sl_device *device;

	xa_lock(&devices);
	device = xa_load(&devices, id);
	if (device && !kobject_get_unless_zero(&device->dev.kobj))
		device = NULL;
	xa_unlock(&devices);
	return device;
}

void sl_device_remove_owned(const struct file *owner)
{
	for (u32 id = 0; id < SWAPLAB_MAX_POOLS; id++) {
		struct sl_device *device = sl_device_get(id);

		if (!device)
			continue;
		if (device->owner == owner)
			sl_device_remove(device, true);
		put_device(&device->dev);
	}
}

/* An estimate, so it takes no pool's lock. */
unsigned long sl_promised_frames(void)
{
	unsigned long promised = 0, id;
	struct sl_device *device;

	xa_lock(&devices);
	xa_for_each(&devices, id, device) {
		u32 frames = READ_ONCE(device->pool.settings.frames);
		u32 used = READ_ONCE(device->pool.numbers.used);

		promised += frames - min(used, frames);
	}
	xa_unlock(&devices);
	return promised;
}

int sl_devices_init(void)
{
	int err = alloc_chrdev_region(&first_number, 0, SWAPLAB_MAX_POOLS, "swaplab");

	if (err)
		return err;
	err = class_register(&swaplab_class);
	if (err)
		unregister_chrdev_region(first_number, SWAPLAB_MAX_POOLS);
	else
		sl_debugfs_init();
	return err;
}

/* Nothing is open, so no pool has an owner. */
void sl_devices_exit(void)
{
	sl_device_remove_owned(NULL);
	sl_debugfs_exit();
	class_unregister(&swaplab_class);
	unregister_chrdev_region(first_number, SWAPLAB_MAX_POOLS);
}
