// SPDX-License-Identifier: GPL-2.0
/* swaplab policy build, load, unload, install and uninstall */
#include <unistd.h>

#include "cmd/policy.h"
#include "util/sysfs.h"
#include "compile/load-bpf.h"
#include "compile/build.h"
#include "compile/loaded.h"
#include "compile/load-module.h"
#include "util/output.h"
#include "util/util.h"

/* What an action checks before the build, which may be slow, and does with its product. */
struct build_action {
	int (*check)(const struct policy_file *file, struct sl_error *why);
	int (*use)(const struct policy_file *file, const char *built, struct sl_error *why);
	bool shows_progress;
};

static bool is_bpf(const struct policy_file *file)
{
	return file->form == FORM_BPF_SOURCE || file->form == FORM_BPF_OBJECT;
}

static int check_root(const char *action, struct sl_error *why)
{
	return geteuid() ? sl_fail(why, -EPERM, "only root can %s a policy", action) : 0;
}

static int build_and_use(const struct policy_file *file, const struct build_action *build_action,
			 struct sl_error *why)
{
	const struct kernel_tree tree = { policy_options.kdir, policy_options.symvers };
	struct build_dir dir;
	struct path built;
	int err = build_dir_open(&dir, why);

	if (err)
		return err;
	if (build_action->shows_progress)
		note("building %s as %s", file->path,
		     is_bpf(file) ? "BPF" : "a module, which takes a while");
	if (is_bpf(file))
		err = build_bpf(&dir, file, NULL, &built, why);
	else
		err = build_module(&dir, file, &tree, &built, why);
	if (!err)
		err = build_action->use(file, built.text, why);
	build_dir_close(&dir);
	return err;
}

static int run_build_action(const char *path, const struct build_action *build_action)
{
	struct policy_file file;
	struct sl_error why;
	int err = policy_file_read(&file, path, strlen(path), &why);

	if (err)
		return err == -EINVAL ? wrong_call("%s", why.text) : failure(&why);
	if (policy_options.bpf && file.form == FORM_MODULE)
		return wrong_call("--bpf needs a source, and %.300s is a module", path);
	if (policy_options.bpf && file.form == FORM_SOURCE)
		file.form = FORM_BPF_SOURCE;
	if ((policy_options.kdir || policy_options.symvers) && file.form != FORM_SOURCE)
		return wrong_call("--kdir and --symvers are only for building a module");

	err = policy_name_check(file.name, &why) ?: build_action->check(&file, &why);
	if (!err && is_source(&file))
		err = build_and_use(&file, build_action, &why);
	else if (!err)
		err = build_action->use(&file, file.path, &why);
	return err ? failure(&why) : EXIT_SUCCESS;
}

static struct path output_path(const struct policy_file *file)
{
	struct path path;

	if (policy_options.output)
		scnprintf(path.text, sizeof(path.text), "%s", policy_options.output);
	else
		scnprintf(path.text, sizeof(path.text), "%s.%s", file->name,
			  is_bpf(file) ? "bpf.o" : "ko");
	return path;
}

static int may_build(const struct policy_file *file, struct sl_error *why)
{
	struct path output = output_path(file);

	if (!is_source(file))
		return sl_fail(why, -EINVAL, "%.300s is built already; name its source",
			       file->path);
	if (same_file(output.text, file->path))
		return sl_fail(why, -EINVAL, "%.300s is the source; name another file for output",
			       output.text);
	return output_check(output.text, why);
}

static int save(const struct policy_file *file, const char *built, struct sl_error *why)
{
	struct path output = output_path(file);
	int err = copy_built_file(built, output.text, why);

	if (!err)
		printf("built %s\n", output.text);
	return err;
}

int policy_build(const char *path)
{
	return run_build_action(path, &(struct build_action){ may_build, save, false });
}

static int may_load(const struct policy_file *file, struct sl_error *why)
{
	struct loaded_policy policy;

	if (!swaplab_is_loaded())
		return sl_fail(why, -ENOENT, "cannot load %s%s", file->name, module_advice(ENOENT));
	if (loaded_find(file->name, &policy))
		return sl_fail(why, -EEXIST,
			       "%s is loaded already; first run: swaplab policy unload %s",
			       file->name, file->name);
	return check_root("load", why) ?: is_bpf(file) ? bpf_policy_supported(why) : 0;
}

/* Files, pins and modules go by the name in SWAPLAB_POLICY(), so the table must have that one. */
static int undo_misnamed(const struct policy_file *file, struct sl_error *why)
{
	if (is_bpf(file))
		bpf_policy_unload(file->name, why);
	else
		module_unload("", file->name, why);
	return sl_fail(why, -EINVAL,
		       "%.300s: SWAPLAB_POLICY() calls the policy "
		       "%s, and its .name is another; make them agree",
		       file->path, file->name);
}

static int load(const struct policy_file *file, const char *built, struct sl_error *why)
{
	struct loaded_policy list[MAX_LOADED];
	size_t before = loaded_list(list);
	int err;

	if (is_bpf(file)) {
		note("the kernel is verifying %s", file->name);
		err = bpf_policy_load(built, file->name, policy_options.verbose, why);
	} else {
		err = module_load(built, file->name, why);
	}
	if (err)
		return err;
	if (!loaded_find(file->name, list) && loaded_list(list) > before)
		return undo_misnamed(file, why);
	loaded_at(file->name);
	printf("loaded %s as %s\n", file->name, is_bpf(file) ? "BPF" : "a module");
	return 0;
}

int policy_load(const char *path)
{
	return run_build_action(path, &(struct build_action){ may_load, load, true });
}

static int may_install(const struct policy_file *file, struct sl_error *why)
{
	if (is_bpf(file))
		return sl_fail(why, -EINVAL,
			       "only a module can be installed; "
			       "a BPF policy is loaded after each boot");
	return check_root("install", why);
}

static int install(const struct policy_file *file, const char *built, struct sl_error *why)
{
	int err = module_install(built, file->name, why);
	struct loaded_policy policy;

	if (err)
		return err;
	printf("installed %s\n", file->name);
	if (loaded_find(file->name, &policy))
		note("the %s that is loaded stays until you unload it", file->name);
	return 0;
}

int policy_install(const char *path)
{
	return run_build_action(path, &(struct build_action){ may_install, install, true });
}

static int unload(const char *name, struct sl_error *why)
{
	struct loaded_policy policy = {};
	bool listed = loaded_find(name, &policy);
	const char *sequel = policy.prefetcher ? "; prefetch ends in " : "; clock takes over in ";
	struct sl_error pools = {};
	int err;

	if (sl_builtin(name, strlen(name)))
		return sl_fail(why, -EINVAL, "%s is built in, and cannot be unloaded", name);
	if (!listed && !bpf_policy_is_pinned(name))
		return sl_fail(why, -ENOENT, "no policy '%.64s' is loaded; see swaplab policy list",
			       name);
	err = check_root("unload", why);
	if (err)
		return err;
	if (strcmp(policy.kind, "module") != 0 && bpf_policy_is_pinned(name)) {
		loaded_users(name, &pools);
		err = bpf_policy_unload(name, why);
	} else if (!strcmp(policy.kind, "bpf")) {
		err = sl_fail(why, -EBUSY,
			      "%s has no pin in " PIN_FOLDER "; end the program that attached it",
			      name);
	} else {
		err = module_unload(policy.module, name, why);
	}
	if (!err)
		printf("unloaded %s%s%s\n", name, *pools.text ? sequel : "", pools.text);
	return err;
}

static int uninstall(const char *name, struct sl_error *why)
{
	int err;

	if (!module_is_installed(name))
		return sl_fail(why, -ENOENT, "no policy '%.64s' is installed for this kernel",
			       name);
	err = check_root("uninstall", why) ?: module_uninstall(name, why);
	if (!err)
		printf("uninstalled %s\n", name);
	return err;
}

/* A file stands for its policy here too. */
static int by_name(const char *text, int (*action)(const char *name, struct sl_error *why))
{
	struct policy_file file;
	struct sl_error why;
	int err;

	if (names_file(text))
		err = policy_file_read(&file, text, strlen(text), &why) ?: action(file.name, &why);
	else
		err = action(text, &why);
	return err ? failure(&why) : EXIT_SUCCESS;
}

int policy_unload(const char *name)
{
	return by_name(name, unload);
}

int policy_uninstall(const char *name)
{
	return by_name(name, uninstall);
}
