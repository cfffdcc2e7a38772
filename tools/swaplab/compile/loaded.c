// SPDX-License-Identifier: GPL-2.0
#include <linux/swaplab.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/sysfs.h"
#include "compile/loaded.h"
#include "compile/load-module.h"
#include "util/util.h"

#define OUTSIDE_TABLE "/sys/kernel/debug/swaplab/outside"

static size_t read_table(FILE *table, struct loaded_policy *list)
{
	size_t count = 0, size = 0;
	char *line = NULL;

	/* The header has no number, and so is no row. */
	while (count < MAX_LOADED && getline(&line, &size, table) > 0) {
		struct loaded_policy row = {};
		unsigned int needs;

		if (sscanf(line, "%31s %7s %63s %u %*u %255s %255[^\n]", row.name, row.kind,
			   row.module, &needs, row.params, row.help) < 5)
			continue;
		row.needs = needs > SWAPLAB_NEEDS_FUTURE ? SWAPLAB_NEEDS_FUTURE : needs;
		if (!strcmp(row.params, "-"))
			row.params[0] = '\0';
		list[count++] = row;
	}
	free(line);
	return count;
}

/* Any pool's files policy and prefetchers have all the names, and anyone may read them. */
static size_t add_names(struct loaded_policy *list, size_t count, bool prefetchers)
{
	char names[SYSFS_SIZE], *rest;
	struct sl_error ignored;
	u32 pool = 0;

	while (sysfs_get(pool, prefetchers ? "prefetchers" : "policy", names, sizeof(names),
			 &ignored))
		if (++pool == SWAPLAB_MAX_POOLS)
			return count;
	for (char *name = strtok_r(names, " []", &rest); name;
	     name = strtok_r(NULL, " []", &rest)) {
		size_t at = 0;

		name[strcspn(name, ":")] = '\0';
		while (at < count && strcmp(list[at].name, name) != 0)
			at++;
		if (at == MAX_LOADED || sl_builtin(name, strlen(name)))
			continue;
		if (at == count) {
			memset(&list[count++], 0, sizeof(*list));
			scnprintf(list[at].name, sizeof(list->name), "%s", name);
		}
		list[at].prefetcher = prefetchers;
	}
	return count;
}

size_t loaded_list(struct loaded_policy list[MAX_LOADED])
{
	FILE *table = fopen(OUTSIDE_TABLE, "re");
	size_t count;

	if (!table)
		return swaplab_is_loaded() ? add_names(list, add_names(list, 0, false), true) : 0;
	count = read_table(table, list);
	fclose(table);
	return count ? add_names(list, count, true) : 0;
}

bool loaded_find(const char *name, struct loaded_policy *policy)
{
	struct loaded_policy list[MAX_LOADED];
	size_t count = loaded_list(list);

	for (size_t i = 0; i < count; i++) {
		if (!strcmp(list[i].name, name)) {
			*policy = list[i];
			return true;
		}
	}
	return false;
}

/* The file policy has the chosen one in brackets, and prefetch has no other. */
static bool is_chosen(u32 pool, const char *file, const char *name)
{
	char names[SYSFS_SIZE], *chosen;
	struct sl_error ignored;

	if (sysfs_get(pool, file, names, sizeof(names), &ignored))
		return false;
	chosen = strchr(names, '[');
	chosen = chosen ? chosen + 1 : names;
	return sl_is_named(name, chosen, strcspn(chosen, ":]"));
}

unsigned int loaded_users(const char *name, struct sl_error *text)
{
	unsigned int users = 0;

	for (u32 pool = 0; pool < SWAPLAB_MAX_POOLS; pool++)
		if (is_chosen(pool, "policy", name) || is_chosen(pool, "prefetch", name))
			sl_error_add(text, "%sswaplab%u", users++ ? ", " : "", pool);
	return users;
}

char *pin_path(const char *name)
{
	return must_format(PIN_FOLDER "/%s", name);
}

int loaded_spec(const char *text, char *spec, size_t size, struct sl_error *why)
{
	size_t length = strcspn(text, ":");
	struct loaded_policy policy;
	struct policy_file file;
	int err;

	if (!names_file(text)) {
		scnprintf(spec, size, "%s", text);
		return 0;
	}
	err = policy_file_read(&file, text, length, why) ?: policy_name_check(file.name, why);
	if (err)
		return err;
	if (!loaded_find(file.name, &policy) && !module_is_installed(file.name))
		return sl_fail(why, -ENOENT,
			       "the kernel has no policy %s; first run: swaplab policy load %.300s",
			       file.name, file.path);
	scnprintf(spec, size, "%s%s", file.name, text + length);
	return 0;
}

time_t loaded_at(const char *name)
{
	struct loaded_policy policy;
	struct stat status;
	time_t when;
	char *path;

	if (!loaded_find(name, &policy))
		return 0;
	if (!strcmp(policy.kind, "module"))
		path = must_format("/sys/module/%s", policy.module);
	else
		path = pin_path(name);
	when = stat(path, &status) ? 0 : status.st_mtime;
	free(path);
	return when;
}

void note_if_stale(const char *text)
{
	struct policy_file file;
	struct sl_error ignored;
	time_t loaded;

	if (policy_file_read(&file, text, strcspn(text, ":"), &ignored))
		return;
	loaded = loaded_at(file.name);
	if (loaded && file.changed > loaded)
		note("%s has changed since %s was loaded, and the kernel "
		     "runs the old one; unload it and load it again",
		     file.path, file.name);
}
