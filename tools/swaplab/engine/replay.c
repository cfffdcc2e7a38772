// SPDX-License-Identifier: GPL-2.0
/*
 * The engine behind "swaplab replay": real loads and stores on a mapping, with
 * every count read from the module.
 *
 * The mapping ends in a page that is never touched. The module flushes the TLB
 * by unmapping something, and with this page at hand it costs no fault. It is left
 * out only where it would follow page 2^64 - 1, since prefetch would then load it.
 */
#include <setjmp.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "engine/page-pattern.h"
#include "engine/driver.h"
#include "engine/private-pool.h"

/* What decides a page's bytes. It goes with the page when that moves. */
struct content {
	u32 seed, writes;
};

struct replay {
	struct engine engine;
	struct private_pool pool;
	int fd;
	char *memory;
	size_t bytes;
	struct content *content; /* by page */
	u32 previous; /* the page of the last reference */
	u32 repeats; /* of it, that the module has not been told of */
};

static __thread sigjmp_buf *on_sigbus;
static struct sigaction usual_sigbus; /* replays run one at a time */

static void catch_sigbus(int number)
{
	if (on_sigbus)
		siglongjmp(*on_sigbus, 1);
	sigaction(number, &usual_sigbus, NULL);
	raise(number);
}

static struct replay *replay_of(struct engine *engine)
{
	return container_of(engine, struct replay, engine);
}

/* Returns what the ioctl does, or -errno. */
static int ask(struct replay *replay, unsigned long request, void *argument, struct sl_error *why)
{
	int result = ioctl(replay->fd, request, argument);

	if (result >= 0)
		return result;
	return sl_fail(why, -errno, "%s refuses ioctl %#lx: %s", replay->pool.device, request,
		       strerror(errno));
}

static void replay_close(struct engine *engine)
{
	struct replay *replay = replay_of(engine);

	if (replay->memory != MAP_FAILED)
		munmap(replay->memory, replay->bytes);
	if (replay->fd >= 0)
		close(replay->fd);
	private_pool_remove(&replay->pool);
	free(replay->content);
	sigaction(SIGBUS, &usual_sigbus, NULL);
}

static int map_space(struct replay *replay, struct sl_error *why)
{
	u32 pages = replay->engine.layout.size;

	replay->fd = private_pool_open(&replay->pool, why);
	if (replay->fd < 0)
		return replay->fd;
	replay->bytes = ((size_t)pages + !replay->engine.layout.clipped) * PAGE_BYTES;
	replay->memory = mmap(NULL, replay->bytes, PROT_READ | PROT_WRITE, MAP_SHARED, replay->fd,
			      0);
	if (replay->memory == MAP_FAILED)
		return sl_fail(why, -errno, "cannot map %u pages of %s: %s", pages,
			       replay->pool.device, strerror(errno));
	replay->content = calloc(pages, sizeof(*replay->content));
	return replay->content ? 0 : sl_fail(why, -ENOMEM, "out of memory for %u pages", pages);
}

static int set_keys(struct replay *replay, struct sl_error *why)
{
	const struct layout *layout = &replay->engine.layout;
	struct swaplab_array array = { .count = layout->size,
				       .items = (unsigned long)layout->keys };
	int err = layout->keys ? ask(replay, SWAPLAB_IOC_KEYS, &array, why) : 0;

	if (err == -ENOTTY)
		return sl_fail(why, err,
			       "the loaded module cannot give a policy this trace's page numbers; load the module that was built with this command");
	return err;
}

static int replay_open(struct engine *engine, struct sl_error *why)
{
	static const struct sigaction action = { .sa_handler = catch_sigbus,
						 .sa_flags = SA_NODEFER };
	struct replay *replay = replay_of(engine);
	int err = private_pool_add(&replay->pool, SWAPLAB_POOL_TRACE, &engine->job.settings, why);

	if (err)
		return err;
	sigaction(SIGBUS, &action, &usual_sigbus);
	replay->previous = U32_MAX;
	replay->memory = MAP_FAILED;
	err = map_space(replay, why) ?: set_keys(replay, why);
	if (err)
		replay_close(engine);
	return err;
}

static int replay_foretell(struct engine *engine, u32 place, u32 use, struct sl_error *why)
{
	struct swaplab_use item = { .page = place, .next_use = use == TRACE_NEVER ? ~0ULL : use };
	struct swaplab_array array = { .count = 1, .items = (unsigned long)&item };

	return ask(replay_of(engine), SWAPLAB_IOC_FORETELL, &array, why);
}

static int report_repeats(struct replay *replay, struct sl_error *why)
{
	struct swaplab_pages pages = { .count = replay->repeats, .page = replay->previous };

	replay->repeats = 0;
	return pages.count ? ask(replay, SWAPLAB_IOC_REPEAT, &pages, why) : 0;
}

static int reference(struct replay *replay, u32 ref, u32 next_use, struct sl_error *why)
{
	struct engine *engine = &replay->engine;
	u32 page = ref_id(ref);
	struct content *content = &replay->content[page];
	bool repeat = page == replay->previous;
	int wrong, err = repeat ? 0 : report_repeats(replay, why);

	if (!err && engine->wants_future)
		err = replay_foretell(engine, page, next_use, why);
	if (err)
		return err;

	replay->previous = page;
	replay->repeats += repeat && engine->wants_repeats;
	if (!content->writes)
		content->seed = page;
	wrong = pattern_access((u64 *)(replay->memory + (size_t)page * PAGE_BYTES), content->seed,
			       &content->writes, ref_writes(ref),
			       !repeat && !engine->job.first_word_only);
	if (wrong != PATTERN_OK)
		return sl_fail(why, -EILSEQ,
			       "byte %d of page %llu is wrong: the pool has lost data", wrong,
			       layout_page(&engine->layout, page));
	return 0;
}

static int run_references(struct replay *replay, const u32 *refs, const u32 *next_uses, u32 count,
			  struct sl_error *why)
{
	int err = 0;

	for (u32 i = 0; i < count && !err; i++)
		err = reference(replay, refs[i], next_uses[i], why);
	return err ?: report_repeats(replay, why);
}

static int replay_run(struct engine *engine, const u32 *refs, const u32 *next_uses, u32 count,
		      struct sl_error *why)
{
	struct replay *replay = replay_of(engine);
	sigjmp_buf escape;
	int err;

	on_sigbus = &escape;
	if (sigsetjmp(escape, 0))
		err = sl_fail(why, -EIO,
			      "page %llu could not be loaded: the store is full or failing; the kernel's log has the cause",
			      layout_page(&engine->layout, replay->previous));
	else
		err = run_references(replay, refs, next_uses, count, why);
	on_sigbus = NULL;
	return err;
}

static void forget(struct replay *replay, u32 place)
{
	replay->content[place].writes = 0;
	if (replay->previous == place)
		replay->previous = U32_MAX;
}

static int replay_discard(struct engine *engine, u32 place, struct sl_error *why)
{
	struct swaplab_pages pages = { .count = 1, .page = place };

	forget(replay_of(engine), place);
	return ask(replay_of(engine), SWAPLAB_IOC_DISCARD, &pages, why);
}

static int replay_move(struct engine *engine, u32 place, u32 to, struct sl_error *why)
{
	struct swaplab_move move = { .from = place, .to = to };
	struct replay *replay = replay_of(engine);

	replay->content[to] = replay->content[place];
	forget(replay, place);
	return ask(replay, SWAPLAB_IOC_MOVE, &move, why);
}

static int replay_tick(struct engine *engine, struct sl_error *why)
{
	return ask(replay_of(engine), SWAPLAB_IOC_TICK, NULL, why);
}

static int replay_status(struct engine *engine, struct swaplab_status *status, struct sl_error *why)
{
	struct replay *replay = replay_of(engine);

	return ask(replay, SWAPLAB_IOC_SYNC, NULL, why) ?:
		       ask(replay, SWAPLAB_IOC_STATUS, status, why);
}

static int replay_frames(struct engine *engine, struct swaplab_frame_info *frames, u32 max,
			 struct sl_error *why)
{
	struct swaplab_array array = { .count = max, .items = (unsigned long)frames };
	struct replay *replay = replay_of(engine);

	return ask(replay, SWAPLAB_IOC_SYNC, NULL, why) ?:
		       ask(replay, SWAPLAB_IOC_FRAMES, &array, why);
}

const struct engine_ops replay_engine = {
	.size = sizeof(struct replay),
	.open = replay_open,
	.close = replay_close,
	.foretell = replay_foretell,
	.run = replay_run,
	.discard = replay_discard,
	.move = replay_move,
	.tick = replay_tick,
	.status = replay_status,
	.frames = replay_frames,
};
