// SPDX-License-Identifier: GPL-2.0
#include <core/settings.h>
#include <ctype.h>
#include <math.h>

#include "sweep/sizes.h"
#include "util/units.h"
#include "util/util.h"

static int add_size(struct sizes *sizes, u32 frames, struct sl_error *why)
{
	size_t at = sizes->count;

	while (at && sizes->frames[at - 1] > frames)
		at--;
	if (at && sizes->frames[at - 1] == frames)
		return 0;
	if (sizes->count == SIZES_MAX)
		return sl_fail(why, -EINVAL,
			       "--frames names more than %d sizes; take a larger step", SIZES_MAX);
	memmove(sizes->frames + at + 1, sizes->frames + at, (sizes->count - at) * sizeof(u32));
	sizes->frames[at] = frames;
	sizes->count++;
	return 0;
}

static int parse_frames(const char *text, u64 page_size, u64 *frames, struct sl_error *why)
{
	size_t length = strlen(text);
	u64 bytes;
	int err;

	if (!isdigit((unsigned char)text[0]) || !isalpha((unsigned char)text[length - 1]))
		return parse_count("--frames", text, 1, SL_MAX_FRAMES, frames, why);
	err = parse_bytes("--frames", text, &bytes, why);
	if (err)
		return err;
	*frames = bytes / page_size;
	if (bytes % page_size || !*frames || *frames > SL_MAX_FRAMES)
		return sl_fail(why, -EINVAL,
			       "--frames '%.64s' is %llu bytes, which is not 1 to %u whole pages of %llu; a number with no unit counts frames",
			       text, bytes, SL_MAX_FRAMES, page_size);
	note("--frames %s is %llu frame%s of %llu bytes", text, *frames, plural(*frames),
	     page_size);
	return 0;
}

static int add_spread(struct sizes *sizes, u32 low, u32 high, struct sl_error *why)
{
	u32 frames = 0;
	int err = 0;

	for (int i = 0; !err && i < SIZES_SPREAD; i++) {
		double exact = low * pow((double)high / low, i / (SIZES_SPREAD - 1.0));

		frames = max((u32)lround(exact), frames + 1);
		err = add_size(sizes, frames, why);
	}
	note("taking %d sizes from %u to %u frames, at equal ratios; LOW:HIGH:STEP sets a step",
	     SIZES_SPREAD, low, high);
	return err;
}

static int add_item(struct sizes *sizes, char *item, u64 page_size, struct sl_error *why)
{
	enum { LOW, HIGH, STEP, PARTS };
	u64 part[PARTS] = { [STEP] = 1 };
	int parts, err = 0;

	for (parts = 0; !err && item && parts < PARTS; parts++)
		err = parse_frames(strsep(&item, ":"), page_size, &part[parts], why);
	if (err)
		return err;
	if (item)
		return sl_fail(why, -EINVAL, "--frames has ':%.64s' after LOW:HIGH:STEP; drop it",
			       item);
	if (parts == 1)
		return add_size(sizes, part[LOW], why);
	if (part[LOW] > part[HIGH])
		return sl_fail(why, -EINVAL, "--frames %llu:%llu runs backwards; write %llu:%llu",
			       part[LOW], part[HIGH], part[HIGH], part[LOW]);
	if (parts == 2 && part[HIGH] - part[LOW] >= SIZES_EVERY)
		return add_spread(sizes, part[LOW], part[HIGH], why);
	for (u64 frames = part[LOW]; !err && frames <= part[HIGH]; frames += part[STEP])
		err = add_size(sizes, frames, why);
	return err;
}

int sizes_parse(struct sizes *sizes, const char *text, u64 page_size, struct sl_error *why)
{
	char *copy = must(strdup(text));
	char *rest = copy;
	int err = 0;

	sizes->frames = must_alloc(SIZES_MAX, sizeof(*sizes->frames));
	sizes->count = 0;
	while (!err && rest)
		err = add_item(sizes, next_item(&rest), page_size, why);
	free(copy);
	return err;
}
