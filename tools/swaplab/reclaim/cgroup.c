// SPDX-License-Identifier: GPL-2.0
/* It is a child of the root, since no other cgroup may have both processes and such children. */
#include <mntent.h>
#include <sys/stat.h>
#include <unistd.h>

#include "reclaim/cgroup.h"
#include "reclaim/undo.h"
#include "util/text-file.h"

static struct path file_in(const char *folder, const char *file)
{
	struct path path;

	scnprintf(path.text, sizeof(path.text), "%s/%s", folder, file);
	return path;
}

int cgroup_get(const struct cgroup *cgroup, const char *file, char *text, size_t size,
	       struct sl_error *why)
{
	return text_file_get(file_in(cgroup->path.text, file).text, text, size, why);
}

int cgroup_set(const struct cgroup *cgroup, const char *file, const char *text,
	       struct sl_error *why)
{
	return text_file_set(file_in(cgroup->path.text, file).text, text, why);
}

static bool lists_memory(const struct cgroup *cgroup, const char *file)
{
	struct sl_error ignored;
	char text[256];

	return !cgroup_get(cgroup, file, text, sizeof(text), &ignored) && strstr(text, "memory");
}

static int find_root(struct cgroup *root, struct sl_error *why)
{
	FILE *mounts = setmntent("/proc/self/mounts", "re");
	const struct mntent *mount;
	bool found = false;

	while (mounts && !found && (mount = getmntent(mounts))) {
		scnprintf(root->path.text, sizeof(root->path.text), "%s", mount->mnt_dir);
		found = !strcmp(mount->mnt_type, "cgroup2") &&
			lists_memory(root, "cgroup.controllers");
	}
	if (mounts)
		endmntent(mounts);
	if (found)
		return 0;
	return sl_fail(why, -EOPNOTSUPP,
		       "the policy linux needs the memory controller of cgroup v2, and no mount has it; mount cgroup2, or boot with cgroup_enable=memory systemd.unified_cgroup_hierarchy=1");
}

int cgroup_create(struct cgroup *cgroup, struct sl_error *why)
{
	struct undo undo = { .action = UNDO_REMOVE_CGROUP };
	struct cgroup root;
	char name[32];
	int err = find_root(&root, why);

	if (err)
		return err;
	cgroup->enabled_controller = !lists_memory(&root, "cgroup.subtree_control");
	if (cgroup->enabled_controller)
		err = undo_set(file_in(root.path.text, "cgroup.subtree_control").text, "+memory",
			       "-memory", why);
	scnprintf(name, sizeof(name), "swaplab-%d", getpid());
	cgroup->path = file_in(root.path.text, name);
	err = err ?: undo_add(&undo, cgroup->path.text, why);
	if (!err && mkdir(cgroup->path.text, 0755))
		return sl_fail(why, -errno, "cannot make the cgroup %.300s: %s", cgroup->path.text,
			       strerror(errno));
	return err;
}

int cgroup_remove(const char *path, struct sl_error *why)
{
	text_file_set(file_in(path, "cgroup.kill").text, "1", why);
	if (!rmdir(path) || errno == ENOENT)
		return 0;
	return sl_fail(why, -errno, "cannot remove the cgroup %.300s: %s", path, strerror(errno));
}
