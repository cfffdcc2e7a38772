// SPDX-License-Identifier: GPL-2.0
/* The settings' table, and their values as text. */
#include "settings.h"

#define SL_RANGE(low, high) .min = (low), .max = (high)
#define SL_WORDS(high, ...) .min = 1, .max = (high), .words = { __VA_ARGS__ }
#define SL_ANY .max = SL_TEXT_SIZE - 1
#define SL_ROW(field, value, kind, limits, text) \
	{ #field, value, text, SL_TYPE_##kind, offsetof(struct sl_settings, field), limits },

const struct sl_setting sl_setting_table[SL_NR_SETTINGS] = { SL_SETTINGS(SL_ROW) };

/* Enough of a bad value to know it by, with room left for the reason. */
#define QUOTED 64UL

bool sl_parse_number(const char *text, size_t length, u64 *number)
{
	u64 sum = 0;

	for (size_t i = 0; i < length; i++) {
		unsigned int digit = text[i] - '0';

		if (digit > 9 || sum > (U64_MAX - digit) / 10)
			return false;
		sum = sum * 10 + digit;
	}
	*number = sum;
	return length > 0;
}

static bool parse_in_range(const struct sl_setting *setting, const char *text, size_t length,
			   u32 *field)
{
	u64 number;

	if (!sl_parse_number(text, length, &number) || number < setting->min ||
	    number > setting->max)
		return false;
	*field = number;
	return true;
}

/* The length of "word:" in "word:N", or 0 for a plain word. */
static size_t prefix_length(const char *word)
{
	const char *colon = strchr(word, ':');

	return colon ? colon - word + 1 : 0;
}

static bool parse_choice(const struct sl_setting *setting, const char *text, size_t length,
			 struct sl_choice *field)
{
	for (u32 i = 0; setting->words[i]; i++) {
		const char *word = setting->words[i];
		size_t prefix = prefix_length(word), fixed = prefix ?: strlen(word);
		u32 n = 0;

		if (length < fixed || strncmp(text, word, fixed) != 0)
			continue;
		if (prefix ? parse_in_range(setting, text + fixed, length - fixed, &n) :
			     length == fixed) {
			*field = (struct sl_choice){ .word = i, .n = n };
			return true;
		}
	}
	return false;
}

static bool parse_text(const struct sl_setting *setting, const char *text, size_t length,
		       char *field)
{
	if (!length || length > setting->max)
		return false;
	memset(field, 0, SL_TEXT_SIZE);
	memcpy(field, text, length);
	return true;
}

static void explain(const struct sl_setting *setting, struct sl_error *why)
{
	switch (setting->type) {
	case SL_TYPE_number:
		sl_error_add(why, "a number from %u to %u", setting->min, setting->max);
		break;
	case SL_TYPE_choice:
		for (u32 i = 0; setting->words[i]; i++)
			sl_error_add(why, "%s%s", i ? ", " : "one of ", setting->words[i]);
		if (setting->max)
			sl_error_add(why, ", with N from %u to %u", setting->min, setting->max);
		break;
	case SL_TYPE_text:
		sl_error_add(why, "1 to %u characters long", setting->max);
		break;
	}
}

int sl_setting_parse(const struct sl_setting *setting, struct sl_settings *settings,
		     const char *value, struct sl_error *why)
{
	static const char blanks[] = " \t\r\n";
	void *field = (char *)settings + setting->offset;
	size_t length;
	bool parsed;

	value += strspn(value, blanks);
	for (length = strlen(value); length && strchr(blanks, value[length - 1]);)
		length--;

	if (setting->type == SL_TYPE_number)
		parsed = parse_in_range(setting, value, length, field);
	else if (setting->type == SL_TYPE_choice)
		parsed = parse_choice(setting, value, length, field);
	else
		parsed = parse_text(setting, value, length, field);
	if (parsed)
		return 0;

	why->text[0] = '\0';
	sl_error_add(why, "%s '%.*s' is not ", setting->name, (int)min(length, QUOTED), value);
	explain(setting, why);
	return -EINVAL;
}

int sl_choice_show(const struct sl_setting *setting, const struct sl_choice *choice, char *buf,
		   size_t size)
{
	const char *word = setting->words[choice->word];

	if (!prefix_length(word))
		return scnprintf(buf, size, "%s", word);
	return scnprintf(buf, size, "%.*s%u", (int)prefix_length(word), word, choice->n);
}

int sl_setting_show(const struct sl_setting *setting, const struct sl_settings *settings, char *buf,
		    size_t size)
{
	const void *field = (const char *)settings + setting->offset;

	if (setting->type == SL_TYPE_number)
		return scnprintf(buf, size, "%u", *(const u32 *)field);
	if (setting->type == SL_TYPE_text)
		return scnprintf(buf, size, "%s", (const char *)field);
	return sl_choice_show(setting, field, buf, size);
}

void sl_settings_init(struct sl_settings *settings)
{
	struct sl_error never;

	for (int i = 0; i < SL_NR_SETTINGS; i++)
		sl_setting_parse(&sl_setting_table[i], settings, sl_setting_table[i].initial,
				 &never);
}
