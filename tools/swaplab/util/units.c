// SPDX-License-Identifier: GPL-2.0
#include <core/settings.h>
#include <ctype.h>
#include <math.h>
#include <strings.h>

#include "util/units.h"

#define DIGITS "0123456789"

static const char size_letters[] = "KMGT";

static const struct {
	const char *name;
	double ns;
} time_units[] = {
	{ "s", 1e9 }, { "ms", 1e6 }, { "us", 1e3 }, { "ns", 1 }, { "µs", 1e3 },
};

int parse_count(const char *what, const char *text, u64 least, u64 most, u64 *count,
		struct sl_error *why)
{
	if (sl_parse_number(text, strlen(text), count) && *count >= least && *count <= most)
		return 0;
	return sl_fail(why, -EINVAL, "%s '%.64s' is not a whole number from %llu to %llu", what,
		       text, least, most);
}

/* The power of two that a suffix such as "MiB" stands for, or -1. */
static int size_shift(const char *suffix)
{
	const char *letter;

	if (!*suffix || !strcasecmp(suffix, "B"))
		return 0;
	letter = strchr(size_letters, toupper((unsigned char)*suffix++));
	if (!letter || (*suffix && strcasecmp(suffix, "B") != 0 && strcasecmp(suffix, "iB") != 0))
		return -1;
	return 10 * (int)(letter - size_letters + 1);
}

int parse_bytes(const char *what, const char *text, u64 *bytes, struct sl_error *why)
{
	size_t digits = strspn(text, DIGITS);
	int shift = size_shift(text + digits);

	if (!digits || shift < 0)
		return sl_fail(why, -EINVAL,
			       "%s '%.64s' is not a size; give a whole number, with K, M, G or T if wished",
			       what, text);
	if (!sl_parse_number(text, digits, bytes) || *bytes > (u64)LLONG_MAX >> shift)
		return sl_fail(why, -EINVAL, "%s '%.64s' is too large; a size is less than 2^63",
			       what, text);
	*bytes <<= shift;
	return 0;
}

int parse_time(const char *what, const char *text, double bare_ns, double *ns, struct sl_error *why)
{
	const char *suffix = text + strspn(text, DIGITS ".");
	double unit = *suffix ? 0 : bare_ns;
	char *end;

	for (size_t i = 0; i < ARRAY_SIZE(time_units); i++)
		if (!strcmp(suffix, time_units[i].name))
			unit = time_units[i].ns;
	*ns = strtod(text, &end) * unit;
	if (end == text || end != suffix || !unit)
		return sl_fail(why, -EINVAL,
			       "%s '%.64s' is not a time; give a number with ns, us, ms or s", what,
			       text);
	if (*ns > MAX_TIME_NS)
		return sl_fail(why, -EINVAL, "%s '%.64s' is too long; the most is a day", what,
			       text);
	return 0;
}

int parse_share(const char *what, const char *text, u32 *share, struct sl_error *why)
{
	const char *suffix = text + strspn(text, DIGITS ".");
	char *end;
	double parts = round(strtod(text, &end) / 100 * SHARE_ONE);

	if (end != suffix || strcmp(suffix, "%") != 0 || parts < 1 || parts > SHARE_ONE)
		return sl_fail(why, -EINVAL, "%s '%.64s' is not a share from %s to 100%%", what,
			       text, share_label(1).text);
	*share = (u32)parts;
	return 0;
}

int parse_fraction(const char *what, const char *text, u32 *part, u32 *parts, struct sl_error *why)
{
	const char *slash = strchr(text, '/');
	u64 above, below;

	if (!slash || !sl_parse_number(text, slash - text, &above) ||
	    !sl_parse_number(slash + 1, strlen(slash + 1), &below) || !above || above > below ||
	    below > MAX_FRACTION_PARTS)
		return sl_fail(why, -EINVAL,
			       "%s '%.64s' is not I/N, with I from 1 to N and N at most %d", what,
			       text, MAX_FRACTION_PARTS);
	*part = above;
	*parts = below;
	return 0;
}

struct label count_label(u64 count)
{
	struct label label;

	scnprintf(label.text, sizeof(label.text), "%llu", count);
	return label;
}

struct label share_label(u32 share)
{
	struct label label;

	scnprintf(label.text, sizeof(label.text), "%g%%", 100.0 * share / SHARE_ONE);
	return label;
}

struct label time_label(double ns)
{
	struct label label;
	size_t i = 0;

	while (time_units[i].ns > 1 && ns < time_units[i].ns * 0.9995)
		i++;
	ns /= time_units[i].ns;
	scnprintf(label.text, sizeof(label.text), "%.*f%s", (ns < 99.95) + (ns < 9.995), ns,
		  time_units[i].name);
	return label;
}

struct label wait_label(double ns)
{
	double seconds = fmax(ns / 1e9, 1);
	struct label label;

	if (seconds < 100)
		scnprintf(label.text, sizeof(label.text), "%.0f s", seconds);
	else if (seconds < 6000)
		scnprintf(label.text, sizeof(label.text), "%.0f min", seconds / 60);
	else
		scnprintf(label.text, sizeof(label.text), "%.1f h", seconds / 3600);
	return label;
}

struct label bytes_label(u64 bytes)
{
	struct label label;
	int power = 0;

	while (size_letters[power] && bytes >> (10 * (power + 1)))
		power++;
	if (power)
		scnprintf(label.text, sizeof(label.text), "%.4g %ciB",
			  (double)bytes / (double)BIT_ULL(10 * power), size_letters[power - 1]);
	else
		scnprintf(label.text, sizeof(label.text), "%llu bytes", bytes);
	return label;
}

void name_range(char *text, size_t size, u64 low, u64 high)
{
	if (low == high)
		scnprintf(text, size, "%llu", low);
	else
		scnprintf(text, size, "%llu to %llu", low, high);
}
