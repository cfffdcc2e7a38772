// SPDX-License-Identifier: GPL-2.0
#include <linux/swaplab.h>

#include "cmd/options.h"
#include "live/snapshot.h"
#include "util/output.h"
#include "util/units.h"
#include "util/util.h"

#define LEAST_INTERVAL_NS 1e6
#define MAX_REPEATS 1000

static const char *setting_value[SL_NR_SETTINGS];
static const char *csv, *json, *pool_number, *repeat, *swap;

static const struct cli_option list_options[] = {
	{ "policy", "A,B|all", &setting_value[SL_SETTING_policy],
	  .help = "the policies, each as NAME[:key=value]...; "
		  "see 'swaplab policy list' (default clock). "
		  "A value may be 2..8 or 2/4/8, and a setting's may also be 2,4,8",
	  .list = true, .heading = "Settings" },
	{ "frames", "SIZES", &setting_value[SL_SETTING_frames],
	  .help = "the pool's sizes, with commas: N frames, bytes such as 64M, "
		  "a share of the pages such as 10%, LOW:HIGH or LOW:HIGH:STEP "
		  "(default 4096)",
	  .list = true },
};

static bool has_own_option(unsigned int id)
{
	return id == SL_SETTING_policy || id == SL_SETTING_frames;
}

static bool has_effect(unsigned int id, enum engine_kind engine)
{
	if (id == SL_SETTING_tick_ms || id == SL_SETTING_thrashing || id == SL_SETTING_flush)
		return engine == ENGINE_RUN;
	if (id == SL_SETTING_store || id == SL_SETTING_store_delay_us || id == SL_SETTING_map_max)
		return engine != ENGINE_SIM;
	return true;
}

void add_setting_options(struct cli *cli, enum engine_kind engine, u64 hidden)
{
	static char name[SL_NR_SETTINGS][32], help[SL_NR_SETTINGS][256];

	cli_add(cli, list_options, ARRAY_SIZE(list_options));
	for (unsigned int id = 0; id < SL_NR_SETTINGS; id++) {
		const struct sl_setting *setting = &sl_setting_table[id];
		const struct cli_option option = {
			.name = name[id],
			.value = setting->type == SL_TYPE_number ? "N" : "VALUE",
			.given = &setting_value[id],
			.help = help[id],
			.hidden = !has_effect(id, engine) || hidden & BIT_ULL(id),
		};

		if (has_own_option(id))
			continue;
		scnprintf(name[id], sizeof(name[id]), "%s", setting->name);
		replace_character(name[id], '_', '-');
		scnprintf(help[id], sizeof(help[id]), "%s (default %s)", setting->help,
			  setting->initial);
		cli_add(cli, &option, 1);
	}
}

void add_comparison_options(struct cli *cli)
{
	static const struct cli_option options[] = {
		{ "repeat", "N", &repeat,
		  .help = "make each run N times, in turn with the others, "
			  "and show the median and the spread",
		  .heading = "Comparing with Linux" },
		{ "swap", "ram|PATH", &swap,
		  .help = "swap to add for the policy linux: a RAM disk, a new file, "
			  "or a blank or prepared device (default: the machine's own)" },
	};

	cli_add(cli, options, ARRAY_SIZE(options));
}

static int parse_comparison(struct plan *plan, struct sl_error *why)
{
	u64 repeats = 1;
	int err = repeat ? parse_count("--repeat", repeat, 1, MAX_REPEATS, &repeats, why) : 0;

	plan->repeats = repeats;
	plan->swap = swap;
	if (!err && swap && !*swap)
		return sl_fail(why, -EINVAL, "--swap is empty; give ram or a path");
	if (!err && swap && !plan_has(plan, config_is_linux))
		note("--swap is only for the policy linux, and has no effect here");
	return err;
}

bool setting_given(unsigned int id)
{
	return setting_value[id];
}

static const char *value_of(unsigned int id)
{
	return setting_value[id] ?: sl_setting_table[id].initial;
}

int plan_from_options(struct plan *plan, u64 page_size, struct sl_error *why)
{
	int err = 0;

	for (unsigned int id = 0; !err && id < SL_NR_SETTINGS; id++)
		if (!has_own_option(id) && setting_given(id))
			err = plan_vary(plan, id, setting_value[id], why);
	if (!err)
		err = sizes_parse(&plan->sizes, value_of(SL_SETTING_frames), page_size, why);
	err = err ?: plan_vary_policy(plan, value_of(SL_SETTING_policy), why);
	return err ?: parse_comparison(plan, why);
}

void add_style_options(struct cli *cli)
{
	static const struct cli_option options[] = {
		{ "csv", NULL, &csv, .help = "print CSV with a header", .heading = "Output" },
		{ "json", NULL, &json, .help = "print the same as a JSON array of objects" },
	};

	cli_add(cli, options, ARRAY_SIZE(options));
}

int style_from_options(enum style *style, struct sl_error *why)
{
	if (csv && json)
		return sl_fail(why, -EINVAL,
			       "--csv and --json both go to standard output; keep one");
	*style = STYLE_TABLE;
	if (csv || json)
		*style = csv ? STYLE_CSV : STYLE_JSON;
	return 0;
}

int check_html_name(const char *html, struct sl_error *why)
{
	if (html && *html == '-')
		return sl_fail(why, -EINVAL,
			       "--html needs a file's name, such as report.html, not '%.300s'",
			       html);
	return 0;
}

int check_apart(const char *option, const char *path, const char *other_option,
		const char *other_path, struct sl_error *why)
{
	if (path && other_path && same_file(path, other_path))
		return sl_fail(why, -EINVAL, "%s and %s both name '%.300s'; give each its own",
			       option, other_option, other_path);
	return 0;
}

int check_not_input(const char *output, const char *input, struct sl_error *why)
{
	if (output && strcmp(output, "-") != 0 && same_file(output, input))
		return sl_fail(why, -EINVAL, "'%.300s' is the input; name another file for output",
			       output);
	return 0;
}

void add_pool_option(struct cli *cli)
{
	static const struct cli_option option = {
		"pool",
		"N",
		&pool_number,
		.help = "the pool /dev/swaplabN (default: the one that is busy)",
		.heading = "Options",
	};

	cli_add(cli, &option, 1);
}

int pool_from_options(u32 *pool, struct sl_error *why)
{
	u64 number = 0;
	int err = parse_count("--pool", pool_number ?: "0", 0, SWAPLAB_MAX_POOLS - 1, &number, why);

	*pool = pool_number ? number : find_busy_pool();
	if (!pool_number && *pool)
		note("showing pool %u, which is busy; --pool names another", *pool);
	return err;
}

int parse_interval(const char *text, u64 *interval_ns, struct sl_error *why)
{
	double ns;
	int err = parse_time("the interval", text, NS_PER_SECOND, &ns, why);

	if (err)
		return err;
	if (ns < LEAST_INTERVAL_NS)
		return sl_fail(why, -EINVAL, "the interval '%.64s' is too short; the least is %s",
			       text, time_label(LEAST_INTERVAL_NS).text);
	*interval_ns = (u64)ns;
	return 0;
}
