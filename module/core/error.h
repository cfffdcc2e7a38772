/* SPDX-License-Identifier: GPL-2.0 */
/* An errno says too little, so whatever refuses input also says why. */
#ifndef _SWAPLAB_CORE_ERROR_H
#define _SWAPLAB_CORE_ERROR_H

#include <swaplab/port.h>

struct sl_error {
	char text[512]; /* one line with no newline: the value, the cause, the way out */
};

/* Set the text, and be @code: "return sl_fail(why, -EINVAL, ...)". */
#define sl_fail(why, code, ...)                                           \
	({                                                                \
		int _code = (code);                                       \
		scnprintf((why)->text, sizeof((why)->text), __VA_ARGS__); \
		_code;                                                    \
	})

static inline __printf(2, 3) void sl_error_add(struct sl_error *why, const char *format, ...)
{
	size_t length = strlen(why->text);
	va_list args;

	va_start(args, format);
	vsnprintf(why->text + length, sizeof(why->text) - length, format, args);
	va_end(args);
}

#endif /* _SWAPLAB_CORE_ERROR_H */
