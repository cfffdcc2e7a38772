/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A configuration is all that decides a result besides the trace and the pool's size:
 * the policy, the settings, and how the run is made and counted.
 */
#ifndef SWAPLAB_SWEEP_CONFIG_H
#define SWAPLAB_SWEEP_CONFIG_H

#include <core/settings.h>

#include "reclaim/reclaim.h"

enum engine_kind { ENGINE_SIM, ENGINE_REPLAY, ENGINE_RUN, NR_ENGINES };

/* The commands' names, by &enum engine_kind. */
extern const char *const engine_names[NR_ENGINES];

/* A hit takes @memory_ns, and each read or write of the store adds @store_ns. */
struct costs {
	double memory_ns;
	double store_ns;
};

extern const struct costs default_costs;

#define DEFAULT_TICK "100"

/* Shares are in parts of SHARE_ONE, and 0 where none was asked for. */
struct config {
	struct sl_settings settings; /* its frames mean nothing */
	enum engine_kind engine;
	u32 tick; /* unless @tick_auto */
	bool tick_auto;
	bool uses_ticks; /* the policy has a hook for them, as far as the simulator knows */
	u64 warmup; /* in references, unless there is a @warmup_share */
	u32 warmup_share;
	u32 sample;
	struct costs costs;
	char version[32]; /* of swaplab */
};

/* The options in which two configurations can differ. The settings come first. */
enum {
	CHOICE_TICK = SL_NR_SETTINGS,
	CHOICE_WARMUP,
	CHOICE_SAMPLE,
	CHOICE_ENGINE,
	CHOICE_TM,
	CHOICE_TD,
	CHOICE_VERSION,
	NR_CHOICES
};

_Static_assert(NR_CHOICES <= 64, "a set of choices is a u64");

struct choice {
	const char *name;
	char value[SL_TEXT_SIZE]; /* as an option would give it */
};

struct choice config_choice(const struct config *config, unsigned int id);
/* A bit for each choice in which the two differ, other than the policy and the frames. */
u64 config_differences(const struct config *a, const struct config *b);
/* The policy, and then the @choices, as in "aging tick=10". The caller frees it. */
char *config_label(const struct config *config, u64 choices);

static inline bool config_has_policy(const struct config *config, const char *policy)
{
	return !strcmp(config->settings.policy, policy);
}

static inline bool config_is_linux(const struct config *config)
{
	return is_linux_policy(config->settings.policy);
}

/* The program alone. */
static inline bool config_is_none(const struct config *config)
{
	return config->engine == ENGINE_RUN && config_has_policy(config, "none");
}

/* opt beside a program: it is simulated on a recording of one run. */
static inline bool config_is_bound(const struct config *config)
{
	return config->engine == ENGINE_RUN && config_has_policy(config, "opt");
}

/* Those three are yardsticks, and run in no pool with the settings. */
static inline bool config_has_pool(const struct config *config)
{
	return !config_is_linux(config) && !config_is_none(config) && !config_is_bound(config);
}

/* Whether the choice numbered @id makes any difference to @config. */
bool config_heeds(const struct config *config, unsigned int id);

#endif /* SWAPLAB_SWEEP_CONFIG_H */
