/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A pool's settings. One table describes them, and the sysfs files, the module
 * parameters and the tool's options all come from it.
 */
#ifndef _SWAPLAB_CORE_SETTINGS_H
#define _SWAPLAB_CORE_SETTINGS_H

#include <swaplab/policy.h>

#include "error.h"

#define SL_MAX_FRAMES 0x8000000U /* 512 GiB */
#define SL_MAX_IO 256U /* pages in one operation on the store */

/* X(name, default, type, the type's limits or words, help), in an order safe to apply. */
#define SL_SETTINGS(X)                                                                          \
	X(frames, "4096", number, SL_RANGE(1, SL_MAX_FRAMES),                                   \
	  "frames in the pool, the page buffer included")                                       \
	X(tracking, "auto", choice,                                                             \
	  SL_WORDS(SL_MAX_FRAMES, "auto", "bits", "exact", "window:N", "sampled", "sampled:N"), \
	  "what the policy gets to see: auto, bits, sampled[:N], window:N or exact")            \
	X(policy, "clock", text, SL_ANY, "the policy, as NAME[:key=value]...")                  \
	X(tick_ms, "20", number, SL_RANGE(0, 3600000), "milliseconds between ticks; 0 is none") \
	X(buffer, "0", number, SL_RANGE(0, SL_MAX_FRAMES - 1), "frames kept as a page buffer")  \
	X(prefetch, "none", text, SL_ANY, "the prefetcher: none, or NAME[:N][:key=value]...")   \
	X(cluster, "1", number, SL_RANGE(1, SL_MAX_IO), "the most pages in one write")          \
	X(batch, "1", number, SL_RANGE(1, 4096), "victims to evict at once")                    \
	X(resident_max, "0", number, SL_RANGE(0, SL_MAX_FRAMES),                                \
	  "frames that one space may hold; 0 is no limit")                                      \
	X(thrashing, "report", choice, SL_WORDS(0, "report", "suspend", "kill"),                \
	  "what to do about thrashing: report, suspend or kill")                                \
	X(store, "ram", text, SL_ANY, "ram, or the path of a prepared file or block device")    \
	X(store_max, "0", number, SL_RANGE(0, 1U << 31),                                        \
	  "the most pages in the store; 0 is its size, or half of memory for ram")              \
	X(store_delay_us, "0", number, SL_RANGE(0, 1000000),                                    \
	  "microseconds added to each operation on the store")                                  \
	X(map_max, "0", number, SL_RANGE(0, 1U << 31),                                          \
	  "pages of kernel memory for the record of used pages; 0 is 1/16 of memory")           \
	X(flush, "exact", choice, SL_WORDS(0, "exact", "sweep"),                                \
	  "when cleared young bits get their TLB flush: exact, or sweep for fewer flushes")

/* In the order of the words above. */
enum {
	SL_TRACK_AUTO,
	SL_TRACK_BITS,
	SL_TRACK_EXACT,
	SL_TRACK_WINDOW,
	SL_TRACK_SAMPLED,
	SL_TRACK_SAMPLED_N
};

enum { SL_THRASHING_REPORT, SL_THRASHING_SUSPEND, SL_THRASHING_KILL };

enum { SL_FLUSH_EXACT, SL_FLUSH_SWEEP };

#define SL_TEXT_SIZE 256

struct sl_choice {
	u32 word;
	u32 n; /* of "word:N" */
};

#define SL_FIELD_number(name) u32 name;
#define SL_FIELD_choice(name) struct sl_choice name;
#define SL_FIELD_text(name) char name[SL_TEXT_SIZE];
#define SL_FIELD(name, initial, type, limits, help) SL_FIELD_##type(name)

struct sl_settings {
	SL_SETTINGS(SL_FIELD)
};

#define SL_SETTING_ID(name, ...) SL_SETTING_##name,
enum { SL_SETTINGS(SL_SETTING_ID) SL_NR_SETTINGS };

struct sl_setting {
	const char *name;
	const char *initial;
	const char *help;
	enum { SL_TYPE_number, SL_TYPE_choice, SL_TYPE_text } type;
	size_t offset;
	u32 min, max;
	const char *words[7];
};

extern const struct sl_setting sl_setting_table[SL_NR_SETTINGS];

static inline bool sl_prefetches(const struct sl_settings *settings)
{
	return strcmp(settings->prefetch, "none") != 0;
}

void sl_settings_init(struct sl_settings *settings);
/* Checks the value on its own. Blanks around it are ignored. */
int sl_setting_parse(const struct sl_setting *setting, struct sl_settings *settings,
		     const char *value, struct sl_error *why);
/* Writes what sl_setting_parse() would take, and returns its length. */
int sl_setting_show(const struct sl_setting *setting, const struct sl_settings *settings, char *buf,
		    size_t size);
int sl_choice_show(const struct sl_setting *setting, const struct sl_choice *choice, char *buf,
		   size_t size);

/* Decimal digits alone, and no overflow. */
bool sl_parse_number(const char *text, size_t length, u64 *number);

#endif /* _SWAPLAB_CORE_SETTINGS_H */
