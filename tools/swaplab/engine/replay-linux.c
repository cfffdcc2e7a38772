// SPDX-License-Identifier: GPL-2.0
/*
 * The engine behind "swaplab replay --policy linux": real loads and stores on anonymous memory.
 * Opening it takes the calling process into the job's cgroup for good. All that it needs besides
 * the trace's pages, their page tables too, is there before that, and so is charged elsewhere.
 */
#include <sys/mman.h>
#include <sys/resource.h>

#include "engine/driver.h"
#include "engine/page-pattern.h"

#define PAGES_IN_TABLE 512
#define RECLAIM_SLACK 128 /* frames that a round of reclaim may leave empty */

/* What a place of the trace has. It goes with the page when that moves, so no memory does. */
struct content {
	u32 page; /* of the memory */
	u32 writes;
};

struct linux_replay {
	struct engine engine;
	char *memory;
	struct content *content; /* by place */
	u64 pages, peak_pages, major_faults;
	u64 freed; /* pages that were discarded while resident */
};

static struct linux_replay *linux_replay_of(struct engine *engine)
{
	return container_of(engine, struct linux_replay, engine);
}

static void *address_of(const struct linux_replay *replay, u32 place)
{
	return replay->memory + (size_t)replay->content[place].page * PAGE_BYTES;
}

static void linux_replay_close(struct engine *engine)
{
	struct linux_replay *replay = linux_replay_of(engine);

	if (replay->memory != MAP_FAILED)
		munmap(replay->memory, (size_t)engine->layout.size * PAGE_BYTES);
	free(replay->content);
}

static int map_memory(struct linux_replay *replay, struct sl_error *why)
{
	size_t pages = replay->engine.layout.size;

	replay->memory = mmap(NULL, pages * PAGE_BYTES, PROT_READ | PROT_WRITE,
			      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
	replay->content = calloc(pages, sizeof(*replay->content));
	if (replay->memory == MAP_FAILED || !replay->content)
		return sl_fail(why, -ENOMEM, "out of memory for %zu pages", pages);
	madvise(replay->memory, pages * PAGE_BYTES, MADV_NOHUGEPAGE);
	for (size_t page = 0; page < pages; page++) {
		replay->content[page].page = page;
		if (page % PAGES_IN_TABLE == 0 || page == pages - 1)
			(void)*(volatile char *)address_of(replay, page);
	}
	return 0;
}

/*
 * A look at the cgroup changes what its reclaim does. So the resident pages come from the counts,
 * and the limit is set anew only when other charges have taken some of the frames.
 */
static int linux_replay_status(struct engine *engine, struct swaplab_status *status,
			       struct sl_error *why)
{
	struct linux_replay *replay = linux_replay_of(engine);
	struct swaplab_counters *counters = &status->counters;
	struct reclaim *reclaim = engine->job.reclaim;
	bool running = engine->position && engine->position < engine->job.trace->references;
	int err = running ? 0 : reclaim_balance_now(reclaim, why);
	u64 loaded;

	*status = (struct swaplab_status){ .victim = SWAPLAB_NO_PAGE, .policy = LINUX_POLICY };
	err = err ?: reclaim_count(reclaim, replay->major_faults, counters, why);
	loaded = counters->compulsory + counters->store_reads;
	counters->resident = loaded - min(loaded, counters->evictions + replay->freed);
	counters->peak_pages = replay->peak_pages;
	if (!err && running && counters->resident + RECLAIM_SLACK < engine->job.settings.frames)
		err = reclaim_balance(reclaim, why);
	return err;
}

static int linux_replay_open(struct engine *engine, struct sl_error *why)
{
	struct linux_replay *replay = linux_replay_of(engine);
	struct swaplab_status status;
	int err = map_memory(replay, why);

	explicit_bzero(engine->refs, sizeof(engine->refs));
	err = err ?: linux_replay_status(engine, &status, why);
	err = err ?: reclaim_enter(engine->job.reclaim, why);
	if (err)
		linux_replay_close(engine);
	return err;
}

/*
 * A read of untouched memory would map the zero page and take no frame, so it writes.
 * The kernel's choices depend on the pace of the references, so it checks only one word.
 */
static int reference(struct linux_replay *replay, u32 ref, struct sl_error *why)
{
	u32 place = ref_id(ref);
	struct content *content = &replay->content[place];
	bool first = !content->writes;
	int wrong = pattern_access(address_of(replay, place), content->page, &content->writes,
				   first || ref_writes(ref), false);

	if (first) {
		replay->engine.job.reclaim->compulsory++;
		replay->pages++;
		replay->peak_pages = max(replay->peak_pages, replay->pages);
	}
	if (wrong == PATTERN_OK)
		return 0;
	return sl_fail(why, -EILSEQ, "byte %d of page %llu is wrong: swap has lost data", wrong,
		       layout_page(&replay->engine.layout, place));
}

static int linux_replay_run(struct engine *engine, const u32 *refs, const u32 *next_uses, u32 count,
			    struct sl_error *why)
{
	struct linux_replay *replay = linux_replay_of(engine);
	u64 before = major_faults_of(RUSAGE_SELF);
	int err = 0;

	for (u32 i = 0; i < count && !err; i++)
		err = reference(replay, refs[i], why);
	replay->major_faults += major_faults_of(RUSAGE_SELF) - before;
	return err;
}

static int linux_replay_discard(struct engine *engine, u32 place, struct sl_error *why)
{
	struct linux_replay *replay = linux_replay_of(engine);
	unsigned char resident;

	if (replay->content[place].writes && !mincore(address_of(replay, place), 1, &resident))
		replay->freed += resident & 1;
	replay->pages -= !!replay->content[place].writes;
	replay->content[place].writes = 0;
	if (madvise(address_of(replay, place), PAGE_BYTES, MADV_DONTNEED))
		return sl_fail(why, -errno, "cannot free a page: %s", strerror(errno));
	return 0;
}

static int linux_replay_move(struct engine *engine, u32 place, u32 to, struct sl_error *why)
{
	struct content *content = linux_replay_of(engine)->content, moved = content[place];

	content[place] = content[to];
	content[to] = moved;
	return 0;
}

/* It wants no future and no tick, and nothing can show its frames. */
const struct engine_ops linux_engine = {
	.size = sizeof(struct linux_replay),
	.open = linux_replay_open,
	.close = linux_replay_close,
	.run = linux_replay_run,
	.discard = linux_replay_discard,
	.move = linux_replay_move,
	.status = linux_replay_status,
};
