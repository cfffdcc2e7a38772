// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <sys/wait.h>
#include <unistd.h>

#include "program/children.h"
#include "util/util.h"

static bool is_child(idtype_t type, pid_t pid)
{
	siginfo_t info;

	return !waitid(type, pid, &info, WEXITED | WNOHANG | WNOWAIT);
}

static bool is_among(const struct children *children, pid_t pid)
{
	for (size_t i = 0; children && i < children->count; i++)
		if (children->child[i].pid == pid)
			return true;
	return false;
}

static void add_child(struct children *children, pid_t pid)
{
	char *path = must_format("/proc/%d/comm", pid);
	FILE *file = fopen(path, "re");
	struct child child = { .pid = pid };

	if (file && fgets(child.name, sizeof(child.name), file))
		child.name[strcspn(child.name, "\n")] = '\0';
	if (file)
		fclose(file);
	free(path);
	children->child = must(reallocarray(children->child, children->count + 1, sizeof(child)));
	children->child[children->count++] = child;
}

/* Not every kernel has /proc/PID/task/TID/children. */
struct children children_list(const struct children *except)
{
	DIR *proc = is_child(P_ALL, 0) ? opendir("/proc") : NULL;
	struct children children = {};
	const struct dirent *entry;

	if (!proc)
		return children;
	while ((entry = readdir(proc))) {
		pid_t pid = strtol(entry->d_name, NULL, 10);

		if (pid > 0 && is_child(P_PID, pid) && !is_among(except, pid))
			add_child(&children, pid);
	}
	closedir(proc);
	return children;
}
