// SPDX-License-Identifier: GPL-2.0
#include <core/machine.h>
#include <swaplab/random.h>
#include <unistd.h>

#include "policy/watch.h"

/* In one hook. A search of all pairs of frames is slow, but no fault. */
#define MOST_CALLS(frames) (20000 + 50 * (frames) * (frames))
#define READ_ONLY offsetof(struct swaplab_policy, frames)
#define TEXT_ROOM 1024
#define GUARD 0x5a

struct watch watch;

static struct swaplab_policy_ops real, watched;
static struct swaplab_policy *running;
static struct swaplab_policy before;
static u32 calls;

void convict(enum fault fault, const char *format, ...)
{
	struct verdict *verdict = watch.verdict;
	int lead = *verdict->hook ?
			   scnprintf(verdict->text, sizeof(verdict->text), "%s() ", verdict->hook) :
			   0;
	va_list args;

	va_start(args, format);
	vsnprintf(verdict->text + lead, sizeof(verdict->text) - lead, format, args);
	va_end(args);
	verdict->fault = fault;
	_exit(EXIT_FAILURE);
}

/* What is wrong with @view, or NULL if the running policy holds it. */
static const char *flaw(struct swaplab_frame *view)
{
	struct sl_frame *frame = view ? sl_frame_of(view) : NULL;

	if (!frame)
		return "NULL";
	/* By then the frames have been taken away, with no remove(). */
	if (!strcmp(watch.verdict->hook, "exit"))
		return NULL;
	if (!sl_frame_exists(watch.pool, frame))
		return "a pointer that is no frame";
	if (frame->place != SL_RESIDENT)
		return "a frame that has left";
	if (&frame->space->policy->view != running)
		return "a frame of another instance";
	if (view->key >> 32 != frame->space->id || sl_lookup(frame->space, sl_page(frame)) != frame)
		convict(FAULT_WRONG_WRITE, "changed frame->key, which is the core's");
	return NULL;
}

static struct swaplab_policy *enter(const char *hook, struct swaplab_policy *policy)
{
	scnprintf(watch.verdict->hook, sizeof(watch.verdict->hook), "%s", hook);
	running = policy;
	memcpy(&before, policy, sizeof(before));
	calls = 0;
	watch.progress++;
	return policy;
}

static void leave(struct swaplab_frame *frame)
{
	if (memcmp((char *)running + READ_ONLY, (char *)&before + READ_ONLY,
		   sizeof(before) - READ_ONLY) != 0)
		convict(FAULT_WRONG_WRITE, "changed the policy's frames, count, "
					   "ticks, param or state, which are the core's");
	if (frame && flaw(frame))
		convict(FAULT_WRONG_FRAME, "returned %s", flaw(frame));
	watch.verdict->hook[0] = '\0';
	watch.progress++;
}

/* Parameters, for the tables below. */
#define POLICY struct swaplab_policy *policy
#define FRAME struct swaplab_frame *frame

#define WATCH_HOOK(hook, parameters, frame, ...)                \
	static void watched_##hook parameters                   \
	{                                                       \
		real.hook(enter(#hook, policy), ##__VA_ARGS__); \
		leave(frame);                                   \
	}

#define WATCH_FRAME_HOOK(hook) WATCH_HOOK(hook, (POLICY, FRAME), frame, frame)

/* clang-format off */
WATCH_HOOK(exit, (POLICY), NULL)
WATCH_HOOK(tick, (POLICY), NULL)
WATCH_HOOK(miss, (POLICY, u64 key), NULL, key)
WATCH_HOOK(remove, (POLICY, FRAME, bool evicted), frame, frame, evicted)
WATCH_FRAME_HOOK(load)
WATCH_FRAME_HOOK(touch)
WATCH_FRAME_HOOK(sample)
WATCH_FRAME_HOOK(cleaned)
/* clang-format on */

static int leave_with(int result)
{
	if (result > 0)
		convict(FAULT_WRONG_CALL, "returned %d, and not 0 or -errno", result);
	leave(NULL);
	return result;
}

static int watched_init(struct swaplab_policy *policy)
{
	return leave_with(real.init(enter("init", policy)));
}

static int watched_resize(struct swaplab_policy *policy)
{
	return leave_with(real.resize(enter("resize", policy)));
}

static struct swaplab_frame *watched_choose(struct swaplab_policy *policy)
{
	struct swaplab_frame *victim = real.choose(enter("choose", policy));

	if (!victim)
		convict(FAULT_NO_VICTIM, "returned NULL, while the policy held %u frame%s",
			before.count, before.count == 1 ? "" : "s");
	leave(victim);
	watch.digest = swaplab_hash(watch.digest + victim->key + 1);
	watch.verdict->victims++;
	return victim;
}

static struct swaplab_frame *watched_hand(struct swaplab_policy *policy)
{
	struct swaplab_frame *hand = real.hand(enter("hand", policy));

	leave(hand);
	return hand;
}

/* The policy writes to a larger buffer, so that an overrun shows and does no harm. */
static char *guarded(char room[TEXT_ROOM])
{
	memset(room, GUARD, TEXT_ROOM);
	room[0] = '\0';
	return room;
}

static void leave_with_text(const char room[TEXT_ROOM], char *buf, size_t size)
{
	for (size_t i = size; i < TEXT_ROOM; i++)
		if (room[i] != GUARD)
			convict(FAULT_WRONG_WRITE, "wrote past the %zu bytes of its buffer", size);
	memcpy(buf, room, size);
	leave(NULL);
}

static void watched_show(struct swaplab_policy *policy, char *buf, size_t size)
{
	char room[TEXT_ROOM];

	real.show(enter("show", policy), guarded(room), size);
	leave_with_text(room, buf, size);
}

static void watched_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame,
			       char *buf, size_t size)
{
	char room[TEXT_ROOM];

	real.show_frame(enter("show_frame", policy), frame, guarded(room), size);
	leave_with_text(room, buf, size);
}

const struct swaplab_policy_entry *watch_policy(const struct swaplab_policy_ops *ops)
{
	static const struct swaplab_policy_entry entry = { SWAPLAB_POLICY_API, sizeof(watched),
							   &watched };

	real = *ops;
	watched = *ops;
#define WRAP(hook) (watched.hook = real.hook ? watched_##hook : NULL)
	WRAP(init);
	WRAP(exit);
	WRAP(resize);
	WRAP(miss);
	WRAP(choose);
	WRAP(remove);
	WRAP(load);
	WRAP(touch);
	WRAP(sample);
	WRAP(tick);
	WRAP(cleaned);
	WRAP(hand);
	WRAP(show_frame);
	WRAP(show);
#undef WRAP
	return &entry;
}

/* These check one argument of the helper @name, and return it. */
static struct swaplab_frame *check_frame(const char *name, struct swaplab_frame *frame)
{
	if (flaw(frame))
		convict(FAULT_WRONG_FRAME, "passed %s to swaplab_%s()", flaw(frame), name);
	return frame;
}

static u32 check_number(const char *name, const char *what, u32 number, u32 bound)
{
	if (number >= bound)
		convict(FAULT_WRONG_CALL, "passed %s %u to swaplab_%s(), and the last is %u", what,
			number, name, bound - 1);
	return number;
}

static const char *begin_call(const char *name)
{
	watch.progress++;
	if (++calls > MOST_CALLS(before.count))
		convict(FAULT_ENDLESS, "does not return%s",
			watch.busy ? " while R is set again and again; give its loop a bound" : "");
	if (!real.ranks && !strcmp(name, "rank"))
		convict(FAULT_WRONG_CALL, "called swaplab_rank(), which needs .ranks = true");
	if (running->needs != SWAPLAB_NEEDS_FUTURE && !strcmp(name, "next_use"))
		convict(FAULT_WRONG_CALL, "called swaplab_next_use(), which "
					  "needs .needs = SWAPLAB_NEEDS_FUTURE");
	return name;
}

#define HELD(frame) check_frame(name, frame)
#define QUEUE check_number(name, "queue", queue, SWAPLAB_QUEUES)
#define HISTORY check_number(name, "history", history, SWAPLAB_HISTORIES)

/* X(type, name, parameters, what it does) for the helpers that can be called wrongly. */
/* clang-format off */
#define HELPERS(X)									\
	X(bool, young, (FRAME), (HELD(frame)) || watch.busy)				\
	X(bool, test_and_clear_young, (FRAME), (HELD(frame)) || watch.busy)		\
	X(bool, dirty, (FRAME), (HELD(frame)))						\
	X(bool, clean_later, (FRAME), (HELD(frame)))					\
	X(u64, next_use, (FRAME), (HELD(frame)))					\
	X(void, push, (POLICY, u32 queue, FRAME), (policy, QUEUE, HELD(frame)))		\
	X(void, push_before, (POLICY, struct swaplab_frame *newer, FRAME),		\
	  (policy, HELD(newer), HELD(frame)))						\
	X(void, unqueue, (POLICY, FRAME), (policy, HELD(frame)))			\
	X(u32, queue_of, (FRAME), (HELD(frame)))					\
	X(u32, length, (POLICY, u32 queue), (policy, QUEUE))				\
	X(struct swaplab_frame *, oldest, (POLICY, u32 queue), (policy, QUEUE))		\
	X(struct swaplab_frame *, newest, (POLICY, u32 queue), (policy, QUEUE))		\
	X(struct swaplab_frame *, newer, (POLICY, FRAME), (policy, HELD(frame)))	\
	X(void, rank, (POLICY, FRAME, u64 rank, u64 tie), (policy, HELD(frame), rank, tie)) \
	X(void, unrank, (POLICY, FRAME), (policy, HELD(frame)))				\
	X(u64, rank_of, (POLICY, FRAME), (policy, HELD(frame)))				\
	X(u64, tie_of, (POLICY, FRAME), (policy, HELD(frame)))				\
	X(void, ghost_add, (POLICY, u32 history, u64 key, u64 value),			\
	  (policy, HISTORY, key, value))						\
	X(bool, ghost_take, (POLICY, u32 history, u64 key), (policy, HISTORY, key))	\
	X(u64, ghost_value, (POLICY, u32 history, u64 key), (policy, HISTORY, key))	\
	X(u32, ghosts, (POLICY, u32 history), (policy, HISTORY))			\
	X(void, ghost_trim, (POLICY, u32 history, u64 count), (policy, HISTORY, count))	\
	X(void, ghost_expire, (POLICY, u32 history, u64 value), (policy, HISTORY, value))

#define DEFINE_HELPER(type, helper, parameters, call)	\
	type swaplab_watched_##helper parameters;	\
	type swaplab_watched_##helper parameters	\
	{						\
		const char *name = begin_call(#helper);	\
							\
		return swaplab_##helper call;		\
	}

HELPERS(DEFINE_HELPER)

#define RENAME(type, helper, parameters, call) "-Dswaplab_" #helper "=swaplab_watched_" #helper,

/* Traps need no library, and so work in a command that has no sanitizer. */
const char *const watch_flags[] = {
	HELPERS(RENAME)
	"-Dcalloc=swaplab_watched_alloc", "-Dfree=swaplab_watched_free",
	"-fsanitize=bounds,shift-exponent,integer-divide-by-zero,null",
	"-fsanitize-undefined-trap-on-error",
	NULL
};

/* clang-format on */

void *swaplab_watched_alloc(size_t count, size_t size)
{
	void *memory = watch.no_memory ? NULL : calloc(count, size);

	watch.no_memory = false;
	watch.allocated += !!memory;
	return memory;
}

void swaplab_watched_free(void *memory)
{
	watch.allocated -= !!memory;
	free(memory);
}
