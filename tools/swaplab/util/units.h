/* SPDX-License-Identifier: GPL-2.0 */
/* Counts, sizes and times, as people write and read them. */
#ifndef SWAPLAB_UNITS_H
#define SWAPLAB_UNITS_H

#include <core/error.h>

#define MAX_TIME_NS 86400e9
#define SHARE_ONE 1000000 /* a share is a whole number of these parts */
#define MAX_FRACTION_PARTS 1000000

/* These return 0 or -EINVAL. @what names the value in the error, such as "--jobs". */
int parse_count(const char *what, const char *text, u64 least, u64 most, u64 *count,
		struct sl_error *why);
/* Bytes, or with K, M, G or T (and then B or iB, if wished) their powers of 1024. */
int parse_bytes(const char *what, const char *text, u64 *bytes, struct sl_error *why);
/* A number with ns, us, ms or s. A bare number is in units of @bare_ns; 0 refuses it. */
int parse_time(const char *what, const char *text, double bare_ns, double *ns,
	       struct sl_error *why);
/* A percentage above 0 and up to 100, such as "0.5%". */
int parse_share(const char *what, const char *text, u32 *share, struct sl_error *why);
/* "I/N", where I is from 1 to N. */
int parse_fraction(const char *what, const char *text, u32 *part, u32 *parts, struct sl_error *why);

static inline bool is_share(const char *text)
{
	return strchr(text, '%');
}

/* To the nearest whole number. @count is at most 2^32. */
static inline u64 share_of(u64 count, u32 share)
{
	return (count * share + SHARE_ONE / 2) / SHARE_ONE;
}

/* Short enough to return by value, so that several fit in one printf(). */
struct label {
	char text[32];
};

struct label count_label(u64 count);
struct label share_label(u32 share);
struct label time_label(double ns);
/* A rough time for someone who waits: whole seconds, minutes or hours. */
struct label wait_label(double ns);
struct label bytes_label(u64 bytes);
/* Writes "3 to 7", or just "3" if the range holds no other number. */
void name_range(char *text, size_t size, u64 low, u64 high);

#endif /* SWAPLAB_UNITS_H */
