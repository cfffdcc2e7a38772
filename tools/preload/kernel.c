// SPDX-License-Identifier: GPL-2.0
/* The system calls themselves, since their usual names lead back to this library. */
#include "internal.h"

void *kernel_mmap(void *address, size_t size, int prot, int flags, int fd, off_t offset)
{
	return (void *)syscall(SYS_mmap, address, size, (long)prot, (long)flags, (long)fd, offset);
}

int kernel_munmap(void *address, size_t size)
{
	return syscall(SYS_munmap, address, size);
}

int kernel_madvise(void *address, size_t size, int advice)
{
	return syscall(SYS_madvise, address, size, (long)advice);
}

void *kernel_mremap(void *address, size_t size, size_t new_size, int flags, void *target)
{
	return (void *)syscall(SYS_mremap, address, size, new_size, (long)flags, target);
}
