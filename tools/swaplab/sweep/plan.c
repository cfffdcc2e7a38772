// SPDX-License-Identifier: GPL-2.0
/*
 * Builds a plan from the lists that the user gave, and tries each configuration on a
 * pool, so that a mistake is reported before any long work starts.
 */
#include <ctype.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "compile/loaded.h"
#include "compile/plugin.h"
#include "engine/engine.h"
#include "engine/prefetcher.h"
#include "engine/private-pool.h"
#include "sweep/expand.h"
#include "sweep/plan.h"
#include "util/sysfs.h"
#include "util/units.h"
#include "util/util.h"

#define TRIAL_FRAMES 4096U

/* A share has no size until the trace is read, so one that is sure to fit stands in for it. */
static u32 trial_frames(const struct plan *plan, const struct config *config, size_t size)
{
	if (plan->sizes.share)
		return max(TRIAL_FRAMES, config->settings.buffer + 1);
	return plan->sizes.frames[size];
}

static int ask_simulator(const struct plan *plan, struct config *config, enum swaplab_needs *needs,
			 struct sl_error *why)
{
	struct sl_settings settings = config->settings;
	int err = names_file(settings.policy) ? plugin_add(settings.policy, why) : 0;
	struct sl_policy_spec spec;

	/* The module has been asked about that one. */
	if (!prefetcher_is_here(&settings))
		scnprintf(settings.prefetch, sizeof(settings.prefetch), "none");
	for (size_t i = 0; !err && i < plan->sizes.count; i++) {
		settings.frames = trial_frames(plan, config, i);
		err = engine_check(&settings, needs, why);
	}
	err = err ?: sl_policy_parse(settings.policy, &spec, why);
	if (err)
		return err;
	config->uses_ticks = spec.ops->sample || spec.ops->tick;
	sl_policy_spec_put(&spec);
	return 0;
}

/* Only a pool can tell. Naming the policy there also loads its module, if that is installed. */
static int ask_kernel(const struct plan *plan, const struct config *config,
		      enum swaplab_needs *needs, struct sl_error *why)
{
	struct swaplab_status status = {};
	struct private_pool pool;
	struct sl_settings trial;
	int err, fd;

	sl_settings_init(&trial);
	memcpy(trial.policy, config->settings.policy, sizeof(trial.policy));
	trial.tracking = config->settings.tracking;
	trial.frames = trial_frames(plan, config, 0);
	err = private_pool_add(&pool, SWAPLAB_POOL_TRACE, &trial, why);
	if (err)
		return err;
	fd = private_pool_open(&pool, why);
	if (fd >= 0 && ioctl(fd, SWAPLAB_IOC_STATUS, &status))
		err = sl_fail(why, -errno, "%s gives no status: %s", pool.device, strerror(errno));
	if (fd >= 0)
		close(fd);
	private_pool_remove(&pool);
	*needs = status.needs;
	return fd < 0 ? fd : err;
}

static int check_yardstick(const struct config *config, struct sl_error *why)
{
	if (!config_is_linux(config))
		return 0;
	if (config->engine == ENGINE_SIM)
		return sl_fail(why, -EINVAL,
			       "policy linux is the running kernel itself, which cannot be simulated; use swaplab replay or run");
	return reclaim_check_policy(config->settings.policy, why);
}

static int set_policy(struct plan *plan, struct config *config, const char *name,
		      struct sl_error *why)
{
	enum swaplab_needs needs = SWAPLAB_NEEDS_BITS;
	bool file = names_file(name), in_kernel;
	int err;

	err = sl_setting_parse(&sl_setting_table[SL_SETTING_policy], &config->settings, name, why);
	if (err || !config_has_pool(config))
		return err ?: check_yardstick(config, why);
	if (config_has_policy(config, "none"))
		return sl_fail(why, -EINVAL,
			       "policy none is a program alone, which only swaplab run has");
	/* With no module to ask, the simulator can at least refuse a name. */
	in_kernel = plan->where != IN_SIMULATOR && !sl_builtin(name, strcspn(name, ":")) &&
		    (file || swaplab_is_loaded());
	if (in_kernel)
		err = ask_kernel(plan, config, &needs, why);
	if (!err && in_kernel && file)
		note_if_stale(name);
	if (!err && in_kernel && !file && plan->where == IN_BOTH)
		return sl_fail(why, -EINVAL,
			       "--check simulates %.64s too, and so "
			       "needs its source; name the file instead",
			       name);
	if (!err && (!in_kernel || plan->where == IN_BOTH))
		err = ask_simulator(plan, config, &needs, why);
	if (!err && needs == SWAPLAB_NEEDS_FUTURE)
		plan->needs_future = true;
	return err;
}

static int add_config(struct plan *plan, const struct config *config, struct sl_error *why)
{
	if (plan->configs == PLAN_MAX_CONFIGS)
		return sl_fail(why, -EINVAL,
			       "the policies and settings make more than %d combinations; sweep fewer at once",
			       PLAN_MAX_CONFIGS);
	plan->config = must_grow(plan->config, plan->configs, sizeof(*config));
	plan->config[plan->configs++] = *config;
	return 0;
}

/* Empties the plan's list, and returns what it held for the caller to free. */
static struct config *take_configs(struct plan *plan, size_t *count)
{
	struct config *taken = plan->config;

	*count = plan->configs;
	plan->config = NULL;
	plan->configs = 0;
	return taken;
}

void plan_init(struct plan *plan, const struct config *base)
{
	plan->config = must(malloc(sizeof(*base)));
	plan->configs = 1;
	plan->repeats = 1;
	*plan->config = *base;
	sl_settings_init(&plan->config->settings);
	scnprintf(plan->config->version, sizeof(plan->config->version), "%s", SWAPLAB_VERSION);
}

/* With no module to ask, the simulator can at least refuse a name. */
static int set_prefetcher(const struct plan *plan, struct sl_settings *settings, const char *name,
			  struct sl_error *why)
{
	bool simulated = plan->where != IN_KERNEL, file = names_file(name);
	struct prefetch_needs needs;
	int err = sl_setting_parse(&sl_setting_table[SL_SETTING_prefetch], settings, name, why);

	if (!err && file && simulated)
		err = plugin_add(name, why);
	if (!err && file && plan->where != IN_SIMULATOR)
		note_if_stale(name);
	simulated |= prefetcher_is_here(settings) || (!file && !swaplab_is_loaded());
	return err ?: prefetcher_ask(settings, simulated, &needs, why);
}

static int set_choice(const struct plan *plan, struct config *config, unsigned int id,
		      const char *value, struct sl_error *why)
{
	u64 tick = 0;

	if (id == SL_SETTING_prefetch)
		return set_prefetcher(plan, &config->settings, value, why);
	if (id != CHOICE_TICK)
		return sl_setting_parse(&sl_setting_table[id], &config->settings, value, why);
	config->tick_auto = !strcmp(value, "auto");
	if (!config->tick_auto && parse_count("--tick", value, 0, U32_MAX, &tick, why)) {
		sl_error_add(why, ", or auto");
		return -EINVAL;
	}
	config->tick = tick;
	return 0;
}

int plan_vary(struct plan *plan, unsigned int id, const char *list, struct sl_error *why)
{
	const char *name = config_choice(plan->config, id).name;
	struct name_table values = {};
	size_t count;
	struct config *before = take_configs(plan, &count);
	int err = 0;

	/* A path may hold any character. */
	if (id == SL_SETTING_store)
		name_table_add(&values, list);
	else
		err = expand_list(name, list, id == SL_SETTING_prefetch, &values, why);
	for (size_t i = 0; !err && i < count; i++)
		for (u32 k = 0; !err && k < values.count; k++)
			err = set_choice(plan, &before[i], id, values.name[k], why) ?:
				      add_config(plan, &before[i], why);
	name_table_free(&values);
	free(before);
	return err;
}

/* Adds the policies to one combination of settings. */
struct policy_adder {
	struct plan *plan;
	const struct config *base;
	struct name_table added;
	struct name_table *noted; /* so that each note is made once */
	struct name_table *yardsticks; /* which are not repeated for settings that they ignore */
};

static bool is_new(struct policy_adder *adder, const struct config *config)
{
	char *label;
	bool added;

	if (config_has_pool(config))
		return name_table_add_new(&adder->added, config->settings.policy);
	label = config_label(config, U64_MAX);
	added = name_table_add_new(adder->yardsticks, label);
	free(label);
	return added;
}

static int add_policy(struct policy_adder *adder, const char *name, struct sl_error *why)
{
	struct config config = *adder->base;
	int err = set_policy(adder->plan, &config, name, why);

	if (err || !is_new(adder, &config))
		return err;
	return add_config(adder->plan, &config, why);
}

static int add_all(struct policy_adder *adder, struct sl_error *why)
{
	struct choice tracking = config_choice(adder->base, SL_SETTING_tracking);
	struct sl_error refused = {};

	for (unsigned int i = 0; sl_policy_at(i); i++) {
		const char *name = sl_policy_at(i)->name;
		int err = add_policy(adder, name, why);

		if (err == -EOPNOTSUPP)
			sl_error_add(&refused, "%s%s", *refused.text ? ", " : "", name);
		else if (err)
			return err;
	}
	if (*refused.text && name_table_add_new(adder->noted, tracking.value))
		note("leaving out what needs to see more than tracking '%s' shows: %s",
		     tracking.value, refused.text);
	return 0;
}

/* Textbooks write LRU. Any other name, such as a file's, keeps its capitals. */
static char *lower_builtin_name(char *name)
{
	char *lower = must(strdup(name));

	for (char *at = lower; *at; at++)
		*at = (char)tolower((u8)*at);
	if (!strcmp(lower, "all") || !strcmp(lower, "none") || is_linux_policy(lower) ||
	    sl_builtin(lower, strcspn(lower, ":")))
		memcpy(name, lower, strlen(name));
	free(lower);
	return name;
}

static int add_policies(struct policy_adder *adder, const struct name_table *names,
			struct sl_error *why)
{
	int err = 0;

	for (u32 i = 0; !err && i < names->count; i++) {
		char *name = lower_builtin_name(must(strdup(names->name[i])));

		err = strcmp(name, "all") ? add_policy(adder, name, why) : add_all(adder, why);
		free(name);
	}
	name_table_free(&adder->added);
	return err;
}

int plan_vary_policy(struct plan *plan, const char *list, struct sl_error *why)
{
	struct name_table names = {}, noted = {}, yardsticks = {};
	size_t count;
	struct config *before = take_configs(plan, &count);
	int err = expand_list("--policy", list, true, &names, why);

	for (u32 i = 0; !err && i < names.count; i++)
		if (!*names.name[i])
			err = sl_fail(why, -EINVAL,
				      "--policy '%.200s' has an empty name; write A,B or all",
				      list);
	for (size_t i = 0; !err && i < count; i++) {
		struct policy_adder adder = { .plan = plan,
					      .base = &before[i],
					      .noted = &noted,
					      .yardsticks = &yardsticks };

		err = add_policies(&adder, &names, why);
	}
	name_table_free(&names);
	name_table_free(&noted);
	name_table_free(&yardsticks);
	free(before);
	return err;
}

bool plan_has(const struct plan *plan, bool (*kind)(const struct config *config))
{
	for (size_t i = 0; i < plan->configs; i++)
		if (kind(&plan->config[i]))
			return true;
	return false;
}

int plan_try_linux(const struct plan *plan, struct sl_error *why)
{
	int err = 0;

	for (size_t i = 0; !err && i < plan->configs; i++) {
		const struct reclaim_job job = { .settings = &plan->config[i].settings,
						 .swap = plan->swap };

		if (config_is_linux(&plan->config[i]))
			err = reclaim_try(&job, why);
	}
	return err;
}

void plan_free(struct plan *plan)
{
	free(plan->config);
	sizes_free(&plan->sizes);
}
