// SPDX-License-Identifier: GPL-2.0
/* The 32-bit caller. It is freestanding, so that building it takes no 32-bit libc. */
#include "caller.h"

enum { I386_EXIT = 1, I386_IOCTL = 54 };

static long call_kernel(long number, long first, long second, long third)
{
	asm volatile("int $0x80" : "+a"(number) : "b"(first), "c"(second), "d"(third) : "memory");
	return number;
}

static long call_ioctl(int fd, unsigned int command, void *argument)
{
	return call_kernel(I386_IOCTL, fd, command, (long)argument);
}

void start(void);

void start(void)
{
	call_kernel(I386_EXIT, sizeof(long) == 4 ? call_all() : 100, 0, 0);
}
