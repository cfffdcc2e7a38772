// SPDX-License-Identifier: GPL-2.0
/*
 * Belady's optimum with no pool around it, since nearly every result is compared with that.
 * The resident pages are words in a heap, and the greatest is the victim. A hit adds a new
 * word for its page and leaves the old one, which names the past and so never comes to the
 * top. Those are swept out when the heap is full.
 *
 * It chooses as policy/opt.c does, and a selftest holds every counter against that.
 */
#include "sweep/job.h"

#define BLOCK 4096
#define CHILDREN 4
#define ID_BITS 28
#define STATE_SHIFT (ID_BITS + 32)

/*
 * A word has a state, a time and a page's id. A page that has no next use is done, and its time is
 * that of its miss. If it comes to the top dirty, it gives way to those that may be clean.
 */
enum state { NEEDED, DONE_AND_DIRTY, DONE };

struct page {
	u32 loaded;
	bool resident, dirty, stored;
};

struct belady {
	struct page *page;
	u64 *heap;
	size_t count, room;
	u32 frames, previous;
	struct swaplab_counters *counters;
};

_Static_assert(TRACE_MAX_PAGES <= 1U << ID_BITS, "an id fits in a word");

static u64 make_word(enum state state, u32 time, u32 id)
{
	return (u64)state << STATE_SHIFT | (u64)time << ID_BITS | id;
}

static u32 id_of(u64 word)
{
	return word % BIT_ULL(ID_BITS);
}

static void push(struct belady *opt, u64 word)
{
	size_t at = opt->count++;

	for (; at && opt->heap[(at - 1) / CHILDREN] < word; at = (at - 1) / CHILDREN)
		opt->heap[at] = opt->heap[(at - 1) / CHILDREN];
	opt->heap[at] = word;
}

/* The words past the heap's end are zero, so the last node needs no case of its own. */
static void replace_top(struct belady *opt, u64 word)
{
	u64 *heap = opt->heap;
	size_t at = 0;

	for (size_t first = 1; first < opt->count; first = CHILDREN * at + 1) {
		size_t left = first + (heap[first + 1] > heap[first]);
		size_t right = first + 2 + (heap[first + 3] > heap[first + 2]);
		size_t child = heap[right] > heap[left] ? right : left;

		if (heap[child] < word)
			break;
		heap[at] = heap[child];
		at = child;
	}
	heap[at] = word;
}

static void sweep_out(struct belady *opt, u32 now)
{
	size_t count = opt->count;

	opt->count = 0;
	for (size_t i = 0; i < count; i++)
		if (opt->heap[i] >= make_word(NEEDED, now + 1, 0))
			push(opt, opt->heap[i]);
	memset(opt->heap + opt->count, 0, (count - opt->count) * sizeof(*opt->heap));
}

/* The victim's word stays at the top, for the caller to replace. */
static void evict(struct belady *opt)
{
	struct swaplab_counters *counters = opt->counters;
	struct page *victim = &opt->page[id_of(*opt->heap)];

	while (*opt->heap >> STATE_SHIFT == DONE && victim->dirty) {
		u64 word = make_word(DONE_AND_DIRTY, victim->loaded, id_of(*opt->heap));

		replace_top(opt, word);
		counters->scanned += *opt->heap != word;
		victim = &opt->page[id_of(*opt->heap)];
	}
	counters->scanned++;
	counters->writebacks += victim->dirty;
	counters->stored += victim->dirty && !victim->stored;
	*victim = (struct page){ .stored = victim->stored || victim->dirty };
}

static void refer(struct belady *opt, u32 now, u32 ref, u32 next_use)
{
	struct swaplab_counters *counters = opt->counters;
	struct page *page = &opt->page[ref_id(ref)];
	bool evicts = !page->resident && counters->misses >= opt->frames;
	u64 word;

	if (evicts)
		evict(opt);
	if (!page->resident) {
		page->resident = true;
		page->loaded = now;
		counters->misses++;
		counters->store_reads += page->stored;
	}
	page->dirty |= ref_writes(ref);
	counters->faults += ref_id(ref) != opt->previous;
	opt->previous = ref_id(ref);

	word = next_use == TRACE_NEVER ? make_word(DONE, page->loaded, ref_id(ref)) :
					 make_word(NEEDED, next_use, ref_id(ref));
	if (evicts) {
		replace_top(opt, word);
		return;
	}
	if (opt->count == opt->room)
		sweep_out(opt, now);
	push(opt, word);
}

static int refer_to_all(struct belady *opt, const struct run *run, struct sl_error *why)
{
	const struct trace *trace = run->job.trace;
	u32 refs[BLOCK], next_uses[BLOCK];

	for (u64 first = 0; first < trace->references; first += BLOCK) {
		size_t count = min(trace->references - first, (u64)BLOCK);
		int err = *run->stop ? sl_fail(why, -ECANCELED, "stopped") : 0;

		err = err ?: trace_read(trace, first, count, refs, why);
		err = err ?: trace_read_next_uses(trace, first, count, next_uses, why);
		if (err)
			return err;
		for (size_t i = 0; i < count; i++)
			refer(opt, first + i, refs[i], next_uses[i]);
		progress_add(run->progress, count);
	}
	return 0;
}

int run_opt_job(const struct run *run, struct result *result, struct sl_error *why)
{
	struct swaplab_counters counters = {};
	u32 pages = run->job.trace->pages, frames = min(run->job.settings.frames, pages);
	struct belady opt = {
		.page = calloc(pages, sizeof(*opt.page)),
		.room = 2UL * frames + BLOCK,
		.frames = frames,
		.previous = U32_MAX,
		.counters = &counters,
	};
	int err;

	opt.heap = calloc(opt.room + CHILDREN, sizeof(*opt.heap));
	if (opt.page && opt.heap)
		err = refer_to_all(&opt, run, why);
	else
		err = sl_fail(why, -ENOMEM, "out of memory for %u pages", pages);
	free(opt.page);
	free(opt.heap);

	counters.compulsory = pages;
	counters.resident = frames;
	result_finish_plain(result, &counters);
	return err;
}
