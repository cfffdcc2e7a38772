/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The policy "linux": work on ordinary anonymous memory, which the running kernel holds to a
 * number of frames by its own reclaim and swap. The counts have the meaning of a pool's.
 */
#ifndef SWAPLAB_RECLAIM_H
#define SWAPLAB_RECLAIM_H

#include <core/settings.h>
#include <linux/swaplab.h>

#include "reclaim/cgroup.h"

#define LINUX_POLICY "linux"
#define SWAP_IN_RAM "ram"

/* What a row has to say of how it was made. */
struct reclaim_facts {
	const char *kernel; /* its release; NULL in a row of any other policy */
	bool mglru;
	bool readahead;
	bool swap_in_ram;
	bool oom_killed;
	bool disturbed; /* other work swapped meanwhile, and is in the counts of the store */
	u64 extra_frames; /* the most that the work may have had beyond its frames */
	u64 displaced; /* by new cache of files, or by any charge if the work fits its frames */
};

struct reclaim_job {
	const struct sl_settings *settings; /* the policy, the frames and whether to prefetch */
	const char *swap; /* as --swap gives it, or NULL for the machine's */
	u64 pages; /* the most that the work will have */
	u64 exempt; /* pages that a pool would leave to the kernel, and that take no frame */
	u64 headroom; /* pages for the kernel's own needs, until the first reclaim_balance() */
};

/* The machine's counts of pages, from /proc/vmstat. */
struct swap_counts {
	u64 read, written, read_ahead, used_ahead, scanned, evicted;
	u64 cached; /* of files, at the moment */
};

struct reclaim {
	struct reclaim_job job;
	struct reclaim_facts facts;
	struct cgroup cgroup;
	struct swap_counts start;
	u64 compulsory; /* the kernel does not count first references, so the caller does */
	u64 limit; /* in pages */
	struct swap_counts balanced; /* at the last balance */
	u64 resident, cached, evicted, faults, major_faults; /* the cgroup's, as of then */
};

/* Whether @policy is linux, with or without parameters. */
bool is_linux_policy(const char *policy);

/* All that follow return 0 or -errno. */
int reclaim_check_policy(const char *policy, struct sl_error *why);
/* Sets the machine up for the job and puts it back, so that what will fail does so early. */
int reclaim_try(const struct reclaim_job *job, struct sl_error *why);

int reclaim_begin(struct reclaim *reclaim, const struct reclaim_job *job, struct sl_error *why);
/* In the process that is to do the work. Memory that it has already stays outside. */
int reclaim_enter(const struct reclaim *reclaim, struct sl_error *why);
/* Call this often while the work runs. It keeps the frames free of other charges. */
int reclaim_balance(struct reclaim *reclaim, struct sl_error *why);
/* The same, though it would disturb reclaim. This is for when the work is not running. */
int reclaim_balance_now(struct reclaim *reclaim, struct sl_error *why);
/*
 * The counts so far. The facts are right only after reclaim_balance_now(). @major_faults are the
 * work's, as far as they are known.
 */
int reclaim_count(struct reclaim *reclaim, u64 major_faults, struct swaplab_counters *counters,
		  struct sl_error *why);
/* An upper bound on the pages that the work has had at one time, with those in swap. */
u64 reclaim_most_pages(const struct reclaim *reclaim, u64 evictions);
/* Follows a reclaim_begin() that worked, and kills what is in the cgroup. An @err comes first. */
int reclaim_end(int err, struct sl_error *why);

/* @who is as for getrusage(). */
u64 major_faults_of(int who);

#endif /* SWAPLAB_RECLAIM_H */
