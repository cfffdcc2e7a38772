// SPDX-License-Identifier: GPL-2.0
/*
 * brd only copies pages, so it is the swap that comes closest to a pool's RAM store. But its
 * disks are fixed when it is loaded. Where it is in use or missing, zram stands in.
 */
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "reclaim/ram-disk.h"
#include "reclaim/undo.h"
#include "util/text-file.h"
#include "util/units.h"

#define ZRAM_CONTROL "/sys/class/zram-control"

static bool is_loaded(const char *module)
{
	char path[64];

	scnprintf(path, sizeof(path), "/sys/module/%s", module);
	return !access(path, F_OK);
}

/* Returns whether it is loaded now. A module that is missing is no news to the user. */
static bool load_module(char *name, char *first_option, char *second_option)
{
	char *const argv[] = { (char *)"modprobe", "-q", name, first_option, second_option, NULL };
	struct undo undo = { .action = UNDO_UNLOAD };
	struct sl_error why;
	pid_t pid;

	if (undo_add(&undo, name, &why))
		return false;
	if (!posix_spawnp(&pid, *argv, NULL, NULL, argv, environ) ||
	    !posix_spawn(&pid, "/sbin/modprobe", NULL, NULL, argv, environ))
		waitpid(pid, NULL, 0);
	return is_loaded(name);
}

static bool add_brd(u64 bytes, struct path *device)
{
	char size[32];

	if (is_loaded("brd"))
		return false;
	scnprintf(size, sizeof(size), "rd_size=%llu", bytes / 1024);
	scnprintf(device->text, sizeof(device->text), "/dev/ram0");
	return load_module("brd", "rd_nr=1", size);
}

static int add_zram(u64 bytes, struct path *device, struct sl_error *why)
{
	struct undo undo = { .action = UNDO_WRITE };
	char size_file[64];
	int err;

	if (access(ZRAM_CONTROL, F_OK) && !load_module("zram", "num_devices=0", NULL))
		return sl_fail(why, -ENODEV,
			       "--swap ram needs the module brd, not yet loaded, or the module zram, and can have neither; give --swap a new file");
	err = text_file_get(ZRAM_CONTROL "/hot_add", undo.text, sizeof(undo.text), why);
	err = err ?: undo_add(&undo, ZRAM_CONTROL "/hot_remove", why);
	scnprintf(device->text, sizeof(device->text), "/dev/zram%s", undo.text);
	scnprintf(size_file, sizeof(size_file), "/sys/block/zram%s/disksize", undo.text);
	return err ?: text_file_set(size_file, count_label(bytes).text, why);
}

int ram_disk_add(u64 bytes, struct path *device, struct sl_error *why)
{
	return add_brd(bytes, device) ? 0 : add_zram(bytes, device, why);
}
