// SPDX-License-Identifier: GPL-2.0
#include <linux/bpf.h>
#include <linux/magic.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/utsname.h>
#include <sys/vfs.h>
#include <unistd.h>
#ifdef HAVE_LIBBPF
#include <bpf/libbpf.h>
#endif

#include "compile/load-bpf.h"
#include "compile/kmsg.h"
#include "compile/loaded.h"
#include "compile/verifier-log.h"
#include "util/util.h"

#define BPF_FS "/sys/fs/bpf"
#define VERSION(major, minor) ((major) << 16 | (minor))

#ifdef HAVE_LIBBPF

/* The kernel keeps the end of a longer log, and the reason for a refusal is at the end. */
static char verifier_log[16 << 10];

/* Those of libbpf, which are shown only if nothing else explains a failure. */
static char warnings[4096];

static int keep_warning(enum libbpf_print_level level, const char *format, va_list args)
{
	size_t length = strlen(warnings);

	if (level != LIBBPF_WARN)
		return 0;
	return vsnprintf(warnings + length, sizeof(warnings) - length, format, args);
}

static void show_verifier_log(void)
{
	const char *second_line = strchr(verifier_log, '\n');

	if (second_line && strlen(verifier_log) == sizeof(verifier_log) - 1)
		fprintf(stderr, "[the start of the log is left out]%s", second_line);
	else
		fputs(verifier_log, stderr);
}

static int make_pin_folder(struct sl_error *why)
{
	struct statfs status;

	if ((statfs(BPF_FS, &status) || status.f_type != BPF_FS_MAGIC) &&
	    mount("bpf", BPF_FS, "bpf", MS_NOSUID | MS_NODEV | MS_NOEXEC, "mode=700"))
		return sl_fail(why, -errno, "cannot mount " BPF_FS ": %s", strerror(errno));
	if (mkdir(PIN_FOLDER, 0700) && errno != EEXIST)
		return sl_fail(why, -errno, "cannot make " PIN_FOLDER ": %s", strerror(errno));
	return 0;
}

static int attach_and_pin(const struct bpf_map *map, const char *name, struct sl_error *why)
{
	int log = kmsg_open(), err = 0;
	struct bpf_link *link = bpf_map__attach_struct_ops(map);
	char *pin;

	if (!link)
		err = sl_fail(why, -errno, "cannot attach %s: %s", name, strerror(errno));
	kmsg_close(log, err ? why : NULL);
	if (!link)
		return err;

	pin = pin_path(name);
	/* No policy had this name, so a pin that has it is of a link that was detached. */
	unlink(pin);
	if (bpf_link__pin(link, pin))
		err = sl_fail(why, -errno, "cannot pin %s: %s", pin, strerror(errno));
	else
		bpf_link__disconnect(link);
	bpf_link__destroy(link);
	free(pin);
	return err;
}

static int verify_object(struct bpf_object *object, const char *name, bool verbose,
			 struct sl_error *why)
{
	int log = kmsg_open(), err = bpf_object__load(object);

	if (err && *verifier_log) {
		if (verbose)
			show_verifier_log();
		verifier_log_sum_up(verifier_log, warnings, stderr);
		sl_fail(why, err, "the verifier refuses %s%s", name,
			verbose ? "" : "; --verbose shows its log");
	} else if (err) {
		fputs(warnings, stderr);
		sl_fail(why, err, "cannot load %s: %s; see above", name, strerror(-err));
	}
	kmsg_close(log, err ? why : NULL);
	return err;
}

static int attach_object(struct bpf_object *object, const char *name, struct sl_error *why)
{
	struct bpf_map *map = NULL;

	do
		map = bpf_object__next_map(object, map);
	while (map && bpf_map__type(map) != BPF_MAP_TYPE_STRUCT_OPS);
	if (!map)
		return sl_fail(why, -ENOEXEC, "the object of %s has no table of hooks", name);
	return make_pin_folder(why) ?: attach_and_pin(map, name, why);
}

/* NULL after an error. */
static struct bpf_object *open_object(const char *path, const char *name, struct sl_error *why)
{
	/* Left to itself, libbpf would verify again and again until the whole log fits. */
	const struct bpf_object_open_opts options = {
		.sz = sizeof(options),
		.kernel_log_buf = verifier_log,
		.kernel_log_size = sizeof(verifier_log),
	};
	struct bpf_object *object;

	libbpf_set_print(keep_warning);
	object = bpf_object__open_file(path, &options);
	if (!object) {
		fputs(warnings, stderr);
		sl_fail(why, -ENOEXEC, "libbpf cannot read the object of %s; see above", name);
	}
	return object;
}

int bpf_policy_verify(const char *path, const char *name, bool verbose, struct sl_error *why)
{
	struct bpf_object *object = open_object(path, name, why);
	int err = object ? verify_object(object, name, verbose, why) : -ENOEXEC;

	bpf_object__close(object);
	return err;
}

int bpf_policy_load(const char *path, const char *name, bool verbose, struct sl_error *why)
{
	struct bpf_object *object = open_object(path, name, why);
	int err = object ? verify_object(object, name, verbose, why) : -ENOEXEC;

	err = err ?: attach_object(object, name, why);
	bpf_object__close(object);
	return err;
}

/* Older ones find no struct_ops in a module. */
static void check_libbpf(struct sl_error *missing)
{
	if (VERSION(libbpf_major_version(), libbpf_minor_version()) < VERSION(1, 4))
		sl_error_add(missing, "; libbpf 1.4 or later, and this is %s",
			     libbpf_version_string());
}

#else

int bpf_policy_verify(const char *path, const char *name, bool verbose, struct sl_error *why)
{
	return bpf_policy_supported(why);
}

int bpf_policy_load(const char *path, const char *name, bool verbose, struct sl_error *why)
{
	return bpf_policy_supported(why);
}

static void check_libbpf(struct sl_error *missing)
{
	sl_error_add(missing, "; libbpf 1.4 or later, and this command was built without it");
}

#endif /* HAVE_LIBBPF */

static void check_kernel(struct sl_error *missing)
{
	struct utsname system;
	unsigned long major;
	char *dot;

	uname(&system);
	major = strtoul(system.release, &dot, 10);
	if (VERSION(major, strtoul(dot + !!*dot, NULL, 10)) < VERSION(6, 12))
		sl_error_add(missing, "; Linux 6.12 or later, and this is %s", system.release);
	else if (access("/sys/kernel/btf/vmlinux", F_OK))
		sl_error_add(missing, "; a kernel with BTF (CONFIG_DEBUG_INFO_BTF_MODULES)");
	else if (access("/sys/kernel/btf/swaplab", F_OK))
		sl_error_add(missing, "; BTF in swaplab.ko: install pahole and build it again");
}

int bpf_policy_supported(struct sl_error *why)
{
	struct sl_error missing = {};

	check_kernel(&missing);
	check_libbpf(&missing);
	if (!*missing.text)
		return 0;
	return sl_fail(why, -EOPNOTSUPP, "a BPF policy needs%s; a module does not",
		       missing.text + 1);
}

bool bpf_policy_is_pinned(const char *name)
{
	char *pin = pin_path(name);
	bool pinned = !strpbrk(name, "./") && *name && !access(pin, F_OK);

	free(pin);
	return pinned;
}

/* Removing the pin would detach the link too, but only some time later. */
static int detach(const char *pin)
{
	union bpf_attr request;
	int link, err;

	memset(&request, 0, sizeof(request));
	request.pathname = (unsigned long)pin;
	link = syscall(SYS_bpf, BPF_OBJ_GET, &request, sizeof(request));
	if (link < 0)
		return -errno;
	memset(&request, 0, sizeof(request));
	request.link_detach.link_fd = link;
	err = syscall(SYS_bpf, BPF_LINK_DETACH, &request, sizeof(request)) ? -errno : 0;
	close(link);
	return err;
}

int bpf_policy_unload(const char *name, struct sl_error *why)
{
	char *pin = pin_path(name);
	int err = detach(pin);

	if (!err && unlink(pin))
		err = -errno;
	if (err)
		sl_fail(why, err, "cannot detach %s: %s", pin, strerror(-err));
	free(pin);
	return err;
}
