// SPDX-License-Identifier: GPL-2.0
/* Writes a configuration's choices as text, so that tables and plots can tell two apart. */
#include "sweep/config.h"
#include "util/units.h"
#include "util/util.h"

const char *const engine_names[NR_ENGINES] = { "sim", "replay", "run" };
const struct costs default_costs = { .memory_ns = 100, .store_ns = 100e3 };

static struct choice text_choice(const char *name, const char *value)
{
	struct choice choice = { .name = name };

	scnprintf(choice.value, sizeof(choice.value), "%s", value);
	return choice;
}

struct choice config_choice(const struct config *config, unsigned int id)
{
	struct choice choice;

	switch (id) {
	case CHOICE_TICK:
		return text_choice("tick",
				   config->tick_auto ? "auto" : count_label(config->tick).text);
	case CHOICE_WARMUP:
		return text_choice("warmup", config->warmup_share ?
						     share_label(config->warmup_share).text :
						     count_label(config->warmup).text);
	case CHOICE_SAMPLE:
		return text_choice("sample", share_label(config->sample ?: SHARE_ONE).text);
	case CHOICE_ENGINE:
		return text_choice("engine", engine_names[config->engine]);
	case CHOICE_TM:
		return text_choice("tm", time_label(config->costs.memory_ns).text);
	case CHOICE_TD:
		return text_choice("td", time_label(config->costs.store_ns).text);
	case CHOICE_VERSION:
		return text_choice("version", config->version);
	default:
		choice.name = sl_setting_table[id].name;
		sl_setting_show(&sl_setting_table[id], &config->settings, choice.value,
				sizeof(choice.value));
		return choice;
	}
}

u64 config_differences(const struct config *a, const struct config *b)
{
	u64 choices = 0;

	for (unsigned int id = 0; id < NR_CHOICES; id++)
		if (strcmp(config_choice(a, id).value, config_choice(b, id).value) != 0)
			choices |= BIT_ULL(id);
	return choices & ~(BIT_ULL(SL_SETTING_policy) | BIT_ULL(SL_SETTING_frames));
}

bool config_heeds(const struct config *config, unsigned int id)
{
	return config_has_pool(config) || id > CHOICE_TICK ||
	       (id == SL_SETTING_prefetch && config_is_linux(config));
}

char *config_label(const struct config *config, u64 choices)
{
	struct buffer label;
	FILE *out = buffer_open(&label);

	fputs(config->settings.policy, out);
	for (unsigned int id = 0; id < NR_CHOICES; id++) {
		struct choice choice;

		if (!(choices & BIT_ULL(id)) || !config_heeds(config, id))
			continue;
		choice = config_choice(config, id);
		fprintf(out, " %s=%s", choice.name, choice.value);
	}
	buffer_close(&label);
	return label.data;
}
