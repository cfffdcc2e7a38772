// SPDX-License-Identifier: GPL-2.0
#include <core/machine.h>
#include <swaplab/random.h>
#include <unistd.h>

#include "check/monitor.h"

/* In one hook. A search of all pairs of frames is slow, but no fault. */
#define MOST_CALLS(frames) (20000 + 50 * (frames) * (frames))
#define READ_ONLY offsetof(struct swaplab_policy, frames)
#define TEXT_ROOM 1024
#define GUARD 0x5a

struct monitor monitor;

static struct swaplab_policy_ops real, monitored;
static struct swaplab_policy *running;
static struct swaplab_policy before;
static u32 calls, requests;

void monitor_fail(enum violation violation, const char *format, ...)
{
	struct outcome *outcome = monitor.outcome;
	int lead = *outcome->hook ?
			   scnprintf(outcome->text, sizeof(outcome->text), "%s() ", outcome->hook) :
			   0;
	va_list args;

	va_start(args, format);
	vsnprintf(outcome->text + lead, sizeof(outcome->text) - lead, format, args);
	va_end(args);
	outcome->violation = violation;
	_exit(EXIT_FAILURE);
}

/* What is wrong with @view, or NULL if the running policy holds it. */
static const char *frame_error(struct swaplab_frame *view)
{
	struct sl_frame *frame = view ? sl_frame_of(view) : NULL;

	if (!frame)
		return "NULL";
	/* By then the frames have been taken away, with no remove(). */
	if (!strcmp(monitor.outcome->hook, "exit"))
		return NULL;
	if (!sl_frame_exists(monitor.pool, frame))
		return "a pointer that is no frame";
	if (frame->place != SL_RESIDENT)
		return "a frame that has left";
	if (&frame->space->policy->view != running)
		return "a frame of another instance";
	if (view->key != sl_policy_key(frame->space, sl_page(frame)))
		monitor_fail(VIOLATION_WRONG_WRITE, "changed frame->key, which is the core's");
	return NULL;
}

static struct swaplab_policy *enter(const char *hook, struct swaplab_policy *policy)
{
	scnprintf(monitor.outcome->hook, sizeof(monitor.outcome->hook), "%s", hook);
	running = policy;
	memcpy(&before, policy, sizeof(before));
	calls = 0;
	requests = 0;
	monitor.progress++;
	return policy;
}

static void leave(struct swaplab_frame *frame)
{
	if (memcmp((char *)running + READ_ONLY, (char *)&before + READ_ONLY,
		   sizeof(before) - READ_ONLY) != 0)
		monitor_fail(VIOLATION_WRONG_WRITE,
			     "changed the policy's frames, count, ticks, "
			     "now, access, param or state, which are the core's");
	if (frame && frame_error(frame))
		monitor_fail(VIOLATION_WRONG_FRAME, "returned %s", frame_error(frame));
	monitor.outcome->hook[0] = '\0';
	monitor.progress++;
}

/* Parameters, for the tables below. */
#define POLICY struct swaplab_policy *policy
#define FRAME struct swaplab_frame *frame

#define MONITOR_HOOK(hook, parameters, frame, ...)              \
	static void monitored_##hook parameters                 \
	{                                                       \
		real.hook(enter(#hook, policy), ##__VA_ARGS__); \
		leave(frame);                                   \
	}

#define MONITOR_FRAME_HOOK(hook) MONITOR_HOOK(hook, (POLICY, FRAME), frame, frame)

/* clang-format off */
MONITOR_HOOK(exit, (POLICY), NULL)
MONITOR_HOOK(tick, (POLICY), NULL)
MONITOR_HOOK(miss, (POLICY, u64 key), NULL, key)
MONITOR_HOOK(remove, (POLICY, FRAME, bool evicted), frame, frame, evicted)
MONITOR_HOOK(fetch, (POLICY, u64 key, bool first), NULL, key, first)
MONITOR_HOOK(used, (POLICY, u64 key), NULL, key)
MONITOR_HOOK(wasted, (POLICY, u64 key), NULL, key)
MONITOR_FRAME_HOOK(load)
MONITOR_FRAME_HOOK(touch)
MONITOR_FRAME_HOOK(sample)
MONITOR_FRAME_HOOK(cleaned)
/* clang-format on */

static int leave_with(int result)
{
	if (result > 0)
		monitor_fail(VIOLATION_WRONG_CALL, "returned %d, and not 0 or -errno", result);
	leave(NULL);
	return result;
}

static int monitored_init(struct swaplab_policy *policy)
{
	return leave_with(real.init(enter("init", policy)));
}

static int monitored_resize(struct swaplab_policy *policy)
{
	return leave_with(real.resize(enter("resize", policy)));
}

static struct swaplab_frame *monitored_choose(struct swaplab_policy *policy)
{
	struct swaplab_frame *victim = real.choose(enter("choose", policy));

	if (!victim)
		monitor_fail(VIOLATION_NO_VICTIM, "returned NULL, while the policy held %u frame%s",
			     before.count, before.count == 1 ? "" : "s");
	leave(victim);
	monitor.digest = swaplab_hash(monitor.digest + victim->key + 1);
	monitor.outcome->victims++;
	return victim;
}

static struct swaplab_frame *monitored_hand(struct swaplab_policy *policy)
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
			monitor_fail(VIOLATION_WRONG_WRITE,
				     "wrote past the %zu bytes of its buffer", size);
	memcpy(buf, room, size);
	leave(NULL);
}

static void monitored_show(struct swaplab_policy *policy, char *buf, size_t size)
{
	char room[TEXT_ROOM];

	real.show(enter("show", policy), guarded(room), size);
	leave_with_text(room, buf, size);
}

static void monitored_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame,
				 char *buf, size_t size)
{
	char room[TEXT_ROOM];

	real.show_frame(enter("show_frame", policy), frame, guarded(room), size);
	leave_with_text(room, buf, size);
}

const struct swaplab_policy_entry *monitor_policy(const struct swaplab_policy_ops *ops)
{
	static const struct swaplab_policy_entry entry = { SWAPLAB_POLICY_API, sizeof(monitored),
							   &monitored };

	real = *ops;
	monitored = *ops;
#define WRAP(hook) (monitored.hook = real.hook ? monitored_##hook : NULL)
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
	WRAP(fetch);
	WRAP(used);
	WRAP(wasted);
#undef WRAP
	return &entry;
}

/* These check one argument of the helper @name, and return it. */
static struct swaplab_frame *check_frame(const char *name, struct swaplab_frame *frame)
{
	if (frame_error(frame))
		monitor_fail(VIOLATION_WRONG_FRAME, "passed %s to swaplab_%s()", frame_error(frame),
			     name);
	return frame;
}

static u64 check_number(const char *name, const char *what, u64 number, u64 bound)
{
	if (!bound)
		monitor_fail(VIOLATION_WRONG_CALL,
			     "passed %s %llu to swaplab_%s(), and there is none", what, number,
			     name);
	if (number >= bound)
		monitor_fail(VIOLATION_WRONG_CALL,
			     "passed %s %llu to swaplab_%s(), and the last is %llu", what, number,
			     name, bound - 1);
	return number;
}

static struct swaplab_policy *check_lookup(const char *name, struct swaplab_policy *policy)
{
	if (!real.lookup)
		monitor_fail(VIOLATION_WRONG_CALL,
			     "called swaplab_%s(), which needs .lookup = true", name);
	return policy;
}

static struct swaplab_policy *check_hook(const char *name, const char *hook,
					 struct swaplab_policy *policy)
{
	if (strcmp(monitor.outcome->hook, hook) != 0)
		monitor_fail(VIOLATION_WRONG_CALL, "called swaplab_%s(), which works only in %s()",
			     name, hook);
	return policy;
}

static u64 note_request(u64 key)
{
	if (++requests > SWAPLAB_PREFETCH_MAX)
		monitor_fail(VIOLATION_WRONG_CALL, "asked for more than %d pages for one miss",
			     SWAPLAB_PREFETCH_MAX);
	monitor.digest = swaplab_hash(monitor.digest + key + 1);
	monitor.outcome->victims++;
	return key;
}

/* After the step "nomem", one that is too large to be had. */
static u64 length_to_ask_for(struct swaplab_policy *policy, u32 array, u64 length)
{
	if (!monitor.no_memory || length <= swaplab_array_length(policy, array))
		return length;
	monitor.no_memory = false;
	return U64_MAX;
}

static const char *begin_call(const char *name)
{
	monitor.progress++;
	if (++calls > MOST_CALLS(before.count))
		monitor_fail(VIOLATION_ENDLESS, "does not return%s",
			     monitor.busy ?
				     " while R is set again and again; give its loop a bound" :
				     "");
	if (!real.ranks && !strcmp(name, "rank"))
		monitor_fail(VIOLATION_WRONG_CALL,
			     "called swaplab_rank(), which needs .ranks = true");
	if (running->needs != SWAPLAB_NEEDS_FUTURE && !strcmp(name, "next_use"))
		monitor_fail(VIOLATION_WRONG_CALL, "called swaplab_next_use(), which "
						   "needs .needs = SWAPLAB_NEEDS_FUTURE");
	return name;
}

#define HELD(frame) check_frame(name, frame)
#define QUEUE check_number(name, "queue", queue, SWAPLAB_QUEUES)
#define HISTORY check_number(name, "history", history, SWAPLAB_HISTORIES)
#define LOOKUP check_lookup(name, policy)
#define CURSOR check_number(name, "cursor", cursor, SWAPLAB_CURSORS)
#define WORD check_number(name, "word", word, real.words)
#define ARRAY check_number(name, "array", array, SWAPLAB_ARRAYS)
#define INDEX check_number(name, "index", index, swaplab_array_length(policy, ARRAY))

/* X(type, name, parameters, what it does) for the helpers that can be called wrongly. */
/* clang-format off */
#define HELPERS(X)									\
	X(bool, young, (FRAME), (HELD(frame)) || monitor.busy)				\
	X(bool, test_and_clear_young, (FRAME), (HELD(frame)) || monitor.busy)		\
	X(bool, dirty, (FRAME), (HELD(frame)))						\
	X(bool, clean_later, (FRAME), (HELD(frame)))					\
	X(u64, next_use, (FRAME), (HELD(frame)))					\
	X(void, push, (POLICY, u32 queue, FRAME), (policy, QUEUE, HELD(frame)))		\
	X(void, push_oldest, (POLICY, u32 queue, FRAME), (policy, QUEUE, HELD(frame)))	\
	X(void, push_before, (POLICY, struct swaplab_frame *newer, FRAME),		\
	  (policy, HELD(newer), HELD(frame)))						\
	X(void, unqueue, (POLICY, FRAME), (policy, HELD(frame)))			\
	X(u32, queue_of, (FRAME), (HELD(frame)))					\
	X(u32, length, (POLICY, u32 queue), (policy, QUEUE))				\
	X(struct swaplab_frame *, oldest, (POLICY, u32 queue), (policy, QUEUE))		\
	X(struct swaplab_frame *, newest, (POLICY, u32 queue), (policy, QUEUE))		\
	X(struct swaplab_frame *, newer, (POLICY, FRAME), (policy, HELD(frame)))	\
	X(struct swaplab_frame *, older, (POLICY, FRAME), (policy, HELD(frame)))	\
	X(struct swaplab_frame *, cursor, (POLICY, u32 cursor), (policy, CURSOR))	\
	X(void, cursor_set, (POLICY, u32 cursor, FRAME), (policy, CURSOR, HELD(frame)))	\
	X(void, cursor_after, (POLICY, u32 cursor, FRAME), (policy, CURSOR, HELD(frame))) \
	X(void, cursor_clear, (POLICY, u32 cursor), (policy, CURSOR))			\
	X(struct swaplab_frame *, find, (POLICY, u64 key), (LOOKUP, key))		\
	X(struct swaplab_frame *, frame_at, (POLICY, u32 number), (LOOKUP, number))	\
	X(u64, word, (POLICY, FRAME, u32 word), (policy, HELD(frame), WORD))		\
	X(void, word_set, (POLICY, FRAME, u32 word, u64 value),				\
	  (policy, HELD(frame), WORD, value))						\
	X(void, rank, (POLICY, FRAME, u64 rank, u64 tie), (policy, HELD(frame), rank, tie)) \
	X(void, unrank, (POLICY, FRAME), (policy, HELD(frame)))				\
	X(u64, rank_of, (POLICY, FRAME), (policy, HELD(frame)))				\
	X(u64, tie_of, (POLICY, FRAME), (policy, HELD(frame)))				\
	X(void, ghost_add, (POLICY, u32 history, u64 key, u64 value),			\
	  (policy, HISTORY, key, value))						\
	X(bool, ghost_take, (POLICY, u32 history, u64 key), (policy, HISTORY, key))	\
	X(u64, ghost_value, (POLICY, u32 history, u64 key), (policy, HISTORY, key))	\
	X(bool, ghost_set, (POLICY, u32 history, u64 key, u64 value),			\
	  (policy, HISTORY, key, value))						\
	X(u64, ghost_oldest, (POLICY, u32 history), (policy, HISTORY))			\
	X(u64, ghost_newer, (POLICY, u32 history, u64 key), (policy, HISTORY, key))	\
	X(u32, ghosts, (POLICY, u32 history), (policy, HISTORY))			\
	X(void, ghost_trim, (POLICY, u32 history, u64 count), (policy, HISTORY, count))	\
	X(void, ghost_expire, (POLICY, u32 history, u64 value), (policy, HISTORY, value)) \
	X(int, array_resize, (POLICY, u32 array, u64 length),				\
	  (policy, ARRAY, length_to_ask_for(policy, array, length)))			\
	X(u64, array_length, (POLICY, u32 array), (policy, ARRAY))			\
	X(u64, array_get, (POLICY, u32 array, u64 index), (policy, ARRAY, INDEX))	\
	X(void, array_set, (POLICY, u32 array, u64 index, u64 value),			\
	  (policy, ARRAY, INDEX, value))						\
	X(bool, prefetch, (POLICY, u64 key),						\
	  (check_hook(name, "fetch", policy), note_request(key)))			\
	X(void, set_reach, (POLICY, u32 pages),						\
	  (check_hook(name, "init", policy),						\
	   check_number(name, "reach", pages, SWAPLAB_REACH_MAX + 1)))			\
	X(void, array_fill, (POLICY, u32 array, u64 value), (policy, ARRAY, value))

#define DEFINE_HELPER(type, helper, parameters, call)	\
	type swaplab_monitored_##helper parameters;	\
	type swaplab_monitored_##helper parameters	\
	{						\
		const char *name = begin_call(#helper);	\
							\
		return swaplab_##helper call;		\
	}

HELPERS(DEFINE_HELPER)

#define RENAME(type, helper, parameters, call) "-Dswaplab_" #helper "=swaplab_monitored_" #helper,

/* Traps need no library, and so work in a command that has no sanitizer. */
const char *const monitor_flags[] = {
	HELPERS(RENAME)
	"-Dcalloc=swaplab_monitored_alloc", "-Dfree=swaplab_monitored_free",
	"-fsanitize=bounds,shift-exponent,integer-divide-by-zero,null",
	"-fsanitize-undefined-trap-on-error",
	NULL
};

/* clang-format on */

void *swaplab_monitored_alloc(size_t count, size_t size)
{
	void *memory = monitor.no_memory ? NULL : calloc(count, size);

	monitor.no_memory = false;
	monitor.allocated += !!memory;
	return memory;
}

void swaplab_monitored_free(void *memory)
{
	monitor.allocated -= !!memory;
	free(memory);
}
