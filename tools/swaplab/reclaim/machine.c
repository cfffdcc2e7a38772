// SPDX-License-Identifier: GPL-2.0
#include <sys/utsname.h>
#include <unistd.h>

#include "reclaim/machine.h"
#include "reclaim/ram-disk.h"
#include "reclaim/swap-area.h"
#include "util/name-table.h"
#include "util/text-file.h"

#define MGLRU "/sys/kernel/mm/lru_gen/enabled"
#define PAGE_CLUSTER "/proc/sys/vm/page-cluster"
#define SPARE_SWAP_BYTES (64ULL << 20)

bool is_linux_policy(const char *policy)
{
	size_t length = strcspn(policy, ":");

	return length == strlen(LINUX_POLICY) && !strncmp(policy, LINUX_POLICY, length);
}

int reclaim_check_policy(const char *policy, struct sl_error *why)
{
	const char *rest = policy + strlen(LINUX_POLICY);

	if (!*rest || !strcmp(rest, ":mglru=0") || !strcmp(rest, ":mglru=1"))
		return 0;
	return sl_fail(why, -EINVAL, "policy '%.64s': linux takes only mglru=0 or mglru=1", policy);
}

void note_change(const char *format, ...)
{
	static struct name_table said;
	va_list args;
	char *text;

	va_start(args, format);
	text = must_vformat(format, args);
	va_end(args);
	if (name_table_add_new(&said, text))
		note("for the whole machine, and only while linux runs: %s", text);
	free(text);
}

static int choose_mglru(const char *policy, bool *on, struct sl_error *why)
{
	const char *wish = strchr(policy, '=');
	char old[32];
	bool exists = !text_file_get(MGLRU, old, sizeof(old), why);

	*on = exists && strtoul(old, NULL, 0) & 1;
	if (!wish || *on == (wish[1] == '1'))
		return 0;
	if (!exists)
		return sl_fail(why, -EOPNOTSUPP,
			       "policy %s: this kernel was built without MGLRU (CONFIG_LRU_GEN)",
			       policy);
	*on = !*on;
	note_change("MGLRU is %s", *on ? "on" : "off");
	return undo_set(MGLRU, *on ? "y" : "n", old, why);
}

/* The kernel stops keeping clean copies in swap once that is half full. */
static int add_swap(const struct reclaim_job *job, struct sl_error *why)
{
	u64 bytes = 2 * (job->pages + job->exempt) * getpagesize() + SPARE_SWAP_BYTES;
	struct path device;
	int err;

	if (strcmp(job->swap, SWAP_IN_RAM) != 0) {
		err = swap_area_add(job->swap, bytes, why);
		if (!err)
			note_change("'%s' is added as swap", job->swap);
		return err;
	}
	err = ram_disk_add(bytes, &device, why) ?: swap_area_add_new(device.text, bytes, why);
	if (!err)
		note_change("the RAM disk %s is added as swap", device.text);
	return err;
}

static int check_swap(const struct reclaim_job *job, struct sl_error *why)
{
	static bool warned;
	u64 room = meminfo_pages("SwapFree:");

	if (!meminfo_pages("SwapTotal:"))
		return sl_fail(why, -ENODEV,
			       "the policy linux needs swap, and this machine has none; add --swap ram, or --swap PATH with a new file or a blank device");
	if (room + job->settings->frames < job->pages && !warned) {
		note("warning: swap has room for only %llu of the %llu pages, "
		     "so the OOM killer may end a run of linux",
		     room, job->pages);
		warned = true;
	}
	return 0;
}

/* Whether the area that is used first is a device in memory, which does its I/O at once. */
static bool swaps_to_ram(void)
{
	FILE *swaps = fopen("/proc/swaps", "re");
	long highest = LONG_MIN;
	char line[PATH_MAX + 64];
	bool in_ram = false;

	while (swaps && fgets(line, sizeof(line), swaps)) {
		long priority = strtol(strrchr(line, '\t') ?: line, NULL, 10);

		if (*line != '/' || priority <= highest)
			continue;
		highest = priority;
		in_ram = !strncmp(line, "/dev/ram", 8) || !strncmp(line, "/dev/zram", 9);
	}
	if (swaps)
		fclose(swaps);
	return in_ram;
}

/* Readahead has no switch for one cgroup, so it stays on unless the swap is ours too. */
static int choose_readahead(const struct reclaim_job *job, struct reclaim_facts *facts,
			    struct sl_error *why)
{
	char old[32];
	int err = text_file_get(PAGE_CLUSTER, old, sizeof(old), why);

	if (err || !strcmp(old, "0"))
		return err;
	if (!job->swap || sl_prefetches(job->settings)) {
		/* From RAM it reads ahead only for shared pages, which the counts show. */
		facts->readahead = !facts->swap_in_ram;
		return 0;
	}
	note_change("swap readahead is off");
	return undo_set(PAGE_CLUSTER, "0", old, why);
}

int machine_prepare(const struct reclaim_job *job, struct reclaim_facts *facts,
		    struct sl_error *why)
{
	static struct utsname system;
	int err = job->swap ? add_swap(job, why) : 0;

	uname(&system);
	facts->kernel = system.release;
	facts->swap_in_ram = swaps_to_ram();
	err = err ?: check_swap(job, why);
	err = err ?: choose_mglru(job->settings->policy, &facts->mglru, why);
	return err ?: choose_readahead(job, facts, why);
}
