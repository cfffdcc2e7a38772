// SPDX-License-Identifier: GPL-2.0
#include "util/sysfs.h"

#include <unistd.h>

#include "util/text-file.h"
#include "util/util.h"

#define CLASS "/sys/class/swaplab"

bool swaplab_is_loaded(void)
{
	return !access(CLASS, F_OK);
}

bool pool_exists(u32 pool)
{
	char path[64];

	snprintf(path, sizeof(path), CLASS "/swaplab%u", pool);
	return !access(path, F_OK);
}

const char *module_advice(int error)
{
	if (error == EACCES || error == EPERM)
		return "; run it as root";
	if (error == ENOENT && !swaplab_is_loaded())
		return "; the module is not loaded: run modprobe swaplab, "
		       "or try it in a guest with tools/vm/run";
	return "";
}

static struct path file_of(u32 pool, const char *file)
{
	struct path path;

	scnprintf(path.text, sizeof(path.text), CLASS "/swaplab%u/%s", pool, file);
	return path;
}

int sysfs_get(u32 pool, const char *file, char *buf, size_t size, struct sl_error *why)
{
	int err = text_file_get(file_of(pool, file).text, buf, size, why);

	if (err)
		sl_error_add(why, "%s", module_advice(-err));
	return err;
}

int sysfs_set(u32 pool, const char *file, const char *value, struct sl_error *why)
{
	struct path path = file_of(pool, file);
	struct sl_error reason, ignored;
	int err = text_file_set(path.text, value, why);

	if (err && access(path.text, W_OK))
		sl_error_add(why, "%s", module_advice(-err));
	else if (err && !sysfs_get(pool, "error", reason.text, sizeof(reason.text), &ignored) &&
		 *reason.text)
		*why = reason;
	return err;
}
