// SPDX-License-Identifier: GPL-2.0
/*
 * A cgroup's limit covers more than a pool's frames do: page tables, slab, and the cache of
 * files that the work is the first to read or write. So the limit is the frames plus whatever
 * of those is charged at the moment, and it follows them as they change. It does so only at each
 * sample, so the facts tell how far the work was from its frames in between.
 *
 * Before 6.13 no cgroup counts its swap I/O, and its other counts lag. The machine's counts are
 * exact, and are the work's own unless something else swaps, which shows in the evictions.
 */
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "reclaim/machine.h"
#include "reclaim/undo.h"
#include "util/text-file.h"
#include "util/units.h"

#define STAT_BYTES 16384
/* The kernel charges a cgroup this many pages at a time: MEMCG_CHARGE_BATCH. */
#define CHARGE_BATCH 64
/* memory.stat may lack this many updates from each CPU. */
#define STAT_LAG (2L * CHARGE_BATCH)
/*
 * A read of memory.stat refreshes statistics that reclaim itself goes by, and would otherwise
 * find up to two seconds old. One before each round of reclaim gave the two lists a fifth more
 * misses. So while the work is paging, this many evictions lie between two reads, unless the
 * cache of files has grown or shrunk by this many pages.
 */
#define EVICTIONS_PER_READ 256
#define CACHED_PER_READ 64

static int read_swap_counts(struct swap_counts *counts, struct sl_error *why)
{
	char text[STAT_BYTES];
	int err = text_file_get("/proc/vmstat", text, sizeof(text), why);

	/* A page of zeros takes no I/O in newer kernels, but a pool would store it. */
	*counts = (struct swap_counts){
		.read = text_field(text, "pswpin") + text_field(text, "swpin_zero"),
		.written = text_field(text, "pswpout") + text_field(text, "swpout_zero"),
		.read_ahead = text_field(text, "swap_ra"),
		.used_ahead = text_field(text, "swap_ra_hit"),
		.scanned = text_field(text, "pgscan_anon"),
		.evicted = text_field(text, "pgsteal_anon"),
		.cached = text_field(text, "nr_active_file") +
			  text_field(text, "nr_inactive_file") + text_field(text, "nr_shmem"),
	};
	return err;
}

static int set_pages(const struct cgroup *cgroup, const char *file, u64 pages, struct sl_error *why)
{
	return cgroup_set(cgroup, file, count_label(pages * getpagesize()).text, why);
}

/*
 * At memory.max, reclaim runs inside the charge. Readahead from a disk makes its charges under a
 * block plug, which holds back reclaim's writes, so reclaim can find every page under writeback
 * and call the OOM killer. At memory.high it runs after the fault. That is then the limit, and
 * memory.max is left to end work that cannot be reclaimed.
 */
static int set_limit(struct reclaim *reclaim, u64 overhead, struct sl_error *why)
{
	const struct cgroup *cgroup = &reclaim->cgroup;
	u64 limit = reclaim->job.settings->frames + reclaim->job.exempt + overhead;

	if (limit == reclaim->limit)
		return 0;
	reclaim->limit = limit;
	if (!reclaim->facts.readahead || reclaim->facts.swap_in_ram)
		return set_pages(cgroup, "memory.max", limit, why);
	/* memory.high also counts what is still unused of a batch, which is half on average. */
	limit += CHARGE_BATCH / 2;
	return set_pages(cgroup, "memory.high", limit, why) ?:
		       set_pages(cgroup, "memory.max", limit + CHARGE_BATCH, why);
}

static int make_cgroup(struct reclaim *reclaim, struct sl_error *why)
{
	struct cgroup *cgroup = &reclaim->cgroup;
	int err = cgroup_create(cgroup, why);

	if (err)
		return err;
	if (cgroup->enabled_controller)
		note_change("the memory controller of cgroups is on");
	/* zswap would keep evicted pages in memory. Not every kernel has it. */
	err = cgroup_set(cgroup, "memory.zswap.max", "0", why);
	if (err && err != -ENOENT)
		return err;
	return cgroup_set(cgroup, "memory.oom.group", "1", why) ?:
		       set_limit(reclaim, reclaim->job.headroom, why);
}

int reclaim_end(int err, struct sl_error *why)
{
	struct sl_error unwanted;
	int undo_err = undo_end(err ? &unwanted : why);

	return err ?: undo_err;
}

int reclaim_begin(struct reclaim *reclaim, const struct reclaim_job *job, struct sl_error *why)
{
	int err;

	if (geteuid())
		return sl_fail(why, -EPERM, "the policy linux needs a cgroup; run it as root");
	*reclaim = (struct reclaim){ .job = *job };
	err = undo_begin(why);
	if (err)
		return err;
	err = machine_prepare(job, &reclaim->facts, why) ?: make_cgroup(reclaim, why);
	err = err ?: read_swap_counts(&reclaim->start, why);
	reclaim->balanced = reclaim->start;
	return err ? reclaim_end(err, why) : 0;
}

int reclaim_try(const struct reclaim_job *job, struct sl_error *why)
{
	struct reclaim reclaim;

	return reclaim_begin(&reclaim, job, why) ?: reclaim_end(0, why);
}

int reclaim_enter(const struct reclaim *reclaim, struct sl_error *why)
{
	if (prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0))
		return sl_fail(why, -errno, "cannot turn off huge pages: %s", strerror(errno));
	return cgroup_set(&reclaim->cgroup, "cgroup.procs", "0", why);
}

static u64 pages_in(const char *stat, const char *name)
{
	return text_field(stat, name) / getpagesize();
}

static u64 excess(u64 count, u64 over)
{
	return count - min(count, over);
}

/* The work may have taken the room of cache that has gone, and of exempt pages in swap. */
static void note_imbalance(struct reclaim *reclaim, u64 cached, u64 evictions)
{
	struct reclaim_facts *facts = &reclaim->facts;
	u64 seen = excess(reclaim->resident, reclaim->job.settings->frames);
	u64 extra = reclaim->job.exempt + max(seen, excess(reclaim->cached, cached));

	facts->extra_frames = max(facts->extra_frames, extra);
	facts->displaced += min(excess(cached, reclaim->cached), evictions);
}

static int balance(struct reclaim *reclaim, const struct swap_counts *now, struct sl_error *why)
{
	char stat[STAT_BYTES];
	int err = cgroup_get(&reclaim->cgroup, "memory.stat", stat, sizeof(stat), why);
	u64 file = pages_in(stat, "file"), shmem = pages_in(stat, "shmem");
	u64 anon = pages_in(stat, "anon"), listed, shared;

	if (err)
		return err;
	/* Shared anonymous memory is in a pool too. What is in tmpfs and not mapped is a file. */
	shared = min(shmem, file);
	shared = min(shared, pages_in(stat, "file_mapped"));
	/* The lists have the unmapped pages of the swap cache, but new pages reach them late. */
	listed = pages_in(stat, "active_anon") + pages_in(stat, "inactive_anon");
	anon = max(anon, excess(listed, shmem)) + shared;

	reclaim->resident = excess(anon, reclaim->job.exempt);
	note_imbalance(reclaim, file - shared, now->evicted - reclaim->balanced.evicted);
	reclaim->balanced = *now;
	reclaim->cached = file - shared;
	reclaim->evicted = text_field(stat, "pgsteal");
	reclaim->faults = text_field(stat, "pgfault");
	reclaim->major_faults = text_field(stat, "pgmajfault");
	return set_limit(reclaim,
			 pages_in(stat, "kernel") + pages_in(stat, "sock") + reclaim->cached, why);
}

int reclaim_balance_now(struct reclaim *reclaim, struct sl_error *why)
{
	struct swap_counts now;

	return read_swap_counts(&now, why) ?: balance(reclaim, &now, why);
}

static bool balance_is_due(const struct reclaim *reclaim, const struct swap_counts *now)
{
	const struct swap_counts *last = &reclaim->balanced;
	u64 evictions = now->evicted - last->evicted;

	if (last->evicted == reclaim->start.evicted || !evictions)
		return true;
	return evictions >= EVICTIONS_PER_READ ||
	       max(now->cached, last->cached) - min(now->cached, last->cached) >= CACHED_PER_READ;
}

int reclaim_balance(struct reclaim *reclaim, struct sl_error *why)
{
	struct swap_counts now;
	int err = read_swap_counts(&now, why);

	return err || !balance_is_due(reclaim, &now) ? err : balance(reclaim, &now, why);
}

static void find_facts(struct reclaim *reclaim, const struct swaplab_counters *counters,
		       const char *events)
{
	u64 slack = reclaim->evicted / 100 + STAT_LAG * sysconf(_SC_NPROCESSORS_ONLN);

	reclaim->facts.oom_killed = text_field(events, "oom_kill");
	reclaim->facts.disturbed = counters->evictions > reclaim->evicted + slack;
	if (reclaim->job.pages <= reclaim->job.settings->frames)
		reclaim->facts.displaced = counters->evictions;
	reclaim->facts.readahead |= !!counters->prefetched;
}

int reclaim_count(struct reclaim *reclaim, u64 major_faults, struct swaplab_counters *counters,
		  struct sl_error *why)
{
	const struct swap_counts *start = &reclaim->start;
	struct swap_counts now;
	char events[256];
	u64 demand_reads;
	int err = read_swap_counts(&now, why);

	err = err ?: cgroup_get(&reclaim->cgroup, "memory.events", events, sizeof(events), why);
	if (err)
		return err;
	*counters = (struct swaplab_counters){
		.compulsory = reclaim->compulsory,
		.evictions = now.evicted - start->evicted,
		.writebacks = now.written - start->written,
		.store_reads = now.read - start->read,
		.store_writes = now.written - start->written,
		.prefetched = now.read_ahead - start->read_ahead,
		.prefetch_used = now.used_ahead - start->used_ahead,
		.scanned = now.scanned - start->scanned,
		.resident = reclaim->resident,
		.write_waits = now.written - start->written,
	};
	/*
	 * getrusage() lacks the processes that nobody has waited for. Major faults include those
	 * on files, and the reads those of other work, so the lesser is the closer.
	 */
	major_faults = max(major_faults, reclaim->major_faults);
	demand_reads = excess(counters->store_reads, counters->prefetched);
	counters->misses = reclaim->compulsory + min(major_faults, demand_reads);
	counters->faults = counters->misses;
	find_facts(reclaim, counters, events);
	return 0;
}

/* Gives U32_MAX if this kernel lacks the file. */
static u64 read_peak(const struct reclaim *reclaim, const char *file)
{
	struct sl_error unwanted;
	char text[32];

	if (cgroup_get(&reclaim->cgroup, file, text, sizeof(text), &unwanted))
		return U32_MAX;
	return strtoull(text, NULL, 10) / getpagesize();
}

u64 reclaim_most_pages(const struct reclaim *reclaim, u64 evictions)
{
	u64 in_memory = read_peak(reclaim, "memory.peak");
	u64 in_swap = read_peak(reclaim, "memory.swap.peak");

	return min(in_memory, reclaim->job.settings->frames + reclaim->job.exempt) +
	       min(in_swap, evictions);
}

u64 major_faults_of(int who)
{
	struct rusage usage;

	getrusage(who, &usage);
	return usage.ru_majflt;
}
