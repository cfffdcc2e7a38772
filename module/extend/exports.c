// SPDX-License-Identifier: GPL-2.0
/*
 * The symbols that policy modules use. With CONFIG_MODVERSIONS, each has a checksum of all the
 * types that it leads to, and the kernel refuses a module that was built with another. How far
 * struct module leads depends on the headers that are included. So this is a unit of its own,
 * with our types and the kernel's headers as in the first release, and neither may change.
 */
#include <linux/blkdev.h>
#include <linux/cdev.h>
#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/kfifo.h>
#include <linux/kmod.h>
#include <linux/miscdevice.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/mount.h>
#include <linux/mutex.h>
#include <linux/pagemap.h>
#include <linux/poll.h>
#include <linux/pseudo_fs.h>
#include <linux/sched.h>
#include <linux/seq_file.h>
#include <linux/uaccess.h>
#include <linux/wait.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>

#include "compat.h"
#include "helper-list.h"
#include "version-1.h"

EXPORT_SYMBOL_GPL(swaplab_register_policy);
EXPORT_SYMBOL_GPL(swaplab_unregister_policy);

#define EXPORT_HELPER(name, flags) EXPORT_SYMBOL_GPL(name);
SL_HELPERS(EXPORT_HELPER)
