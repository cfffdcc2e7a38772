/* SPDX-License-Identifier: GPL-2.0 */
/* Counts, sizes and times, as people write and read them. */
#ifndef SWAPLAB_UNITS_H
#define SWAPLAB_UNITS_H

#include <core/error.h>

/* These return 0 or -EINVAL. @what names the value in the error, such as "--jobs". */
int parse_count(const char *what, const char *text, u64 least, u64 most, u64 *count,
		struct sl_error *why);
/* Bytes, or with K, M, G or T (and then B or iB, if wished) their powers of 1024. */
int parse_bytes(const char *what, const char *text, u64 *bytes, struct sl_error *why);
/* A number with ns, us, ms or s. A bare number is in units of @bare_ns; 0 refuses it. */
int parse_time(const char *what, const char *text, double bare_ns, double *ns,
	       struct sl_error *why);

/* Short enough to return by value, so that several fit in one printf(). */
struct label {
	char text[32];
};

struct label time_label(double ns);
struct label bytes_label(u64 bytes);

#endif /* SWAPLAB_UNITS_H */
