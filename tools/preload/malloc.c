// SPDX-License-Identifier: GPL-2.0
/*
 * The malloc family, with the edge cases of glibc's. C++ comes here by itself.
 *
 * A program that brings an allocator of its own keeps it, since it may also use
 * that by other names. Its memory reaches the pool through mmap().
 */
#include <dlfcn.h>
#include <jemalloc/jemalloc.h>
#include <malloc.h>
#include <stdlib.h>

#include "internal.h"

struct allocator {
	void *(*malloc)(size_t size);
	void *(*calloc)(size_t count, size_t size);
	void *(*realloc)(void *memory, size_t size);
	void *(*memalign)(size_t alignment, size_t size);
	void (*free)(void *memory);
	size_t (*usable_size)(void *memory);
};

/* jemalloc would give 8 bytes an alignment of 8, where glibc gives 16. */
#define LEAST_SIZE 16

static int arena;

static void *or_enomem(void *memory)
{
	if (!memory)
		errno = ENOMEM;
	return memory;
}

static void *allocate(size_t size, int flags)
{
	return or_enomem(mallocx(size < LEAST_SIZE ? LEAST_SIZE : size, arena | flags));
}

static void *pool_malloc(size_t size)
{
	return allocate(size, 0);
}

static void *pool_calloc(size_t count, size_t size)
{
	if (__builtin_mul_overflow(count, size, &size))
		return or_enomem(NULL);
	return allocate(size, MALLOCX_ZERO);
}

static void pool_free(void *memory)
{
	if (memory)
		dallocx(memory, 0);
}

static void *pool_realloc(void *memory, size_t size)
{
	if (!memory)
		return allocate(size, 0);
	if (size)
		return or_enomem(rallocx(memory, size < LEAST_SIZE ? LEAST_SIZE : size, arena));
	dallocx(memory, 0);
	return NULL;
}

/* An alignment that is no power of two counts as the next one. */
static void *pool_memalign(size_t alignment, size_t size)
{
	if (alignment > SIZE_MAX / 2 + 1) {
		errno = EINVAL;
		return NULL;
	}
	if (alignment <= LEAST_SIZE)
		return allocate(size, 0);
	return allocate(size, MALLOCX_LG_ALIGN(64 - __builtin_clzl(alignment - 1)));
}

static size_t pool_usable_size(void *memory)
{
	return memory ? sallocx(memory, 0) : 0;
}

static const struct allocator in_pool = {
	pool_malloc, pool_calloc, pool_realloc, pool_memalign, pool_free, pool_usable_size,
};

static bool is_in_libc(void *function)
{
	Dl_info its, libc;

	return dladdr(function, &its) && dladdr(dlsym(RTLD_NEXT, "gnu_get_libc_version"), &libc) &&
	       its.dli_fbase == libc.dli_fbase;
}

static const struct allocator *chosen;

/* The first call comes before any thread. Since glibc 2.34, dlsym() allocates only to fail. */
static __attribute__((noinline)) void choose(void)
{
	static struct allocator next;
	int saved = errno;

	next = (struct allocator){
		.malloc = dlsym(RTLD_NEXT, "malloc"),
		.calloc = dlsym(RTLD_NEXT, "calloc"),
		.realloc = dlsym(RTLD_NEXT, "realloc"),
		.memalign = dlsym(RTLD_NEXT, "memalign"),
		.free = dlsym(RTLD_NEXT, "free"),
		.usable_size = dlsym(RTLD_NEXT, "malloc_usable_size"),
	};
	chosen = region_start() && is_in_libc(next.malloc) ? &in_pool : &next;
	if (chosen == &in_pool)
		arena = heap_start();
	errno = saved;
}

static const struct allocator *allocator(void)
{
	if (__builtin_expect(!chosen, 0))
		choose();
	return chosen;
}

void *malloc(size_t size)
{
	return allocator()->malloc(size);
}

void *calloc(size_t nmemb, size_t size)
{
	return allocator()->calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size)
{
	return allocator()->realloc(ptr, size);
}

void *reallocarray(void *ptr, size_t nmemb, size_t size)
{
	if (__builtin_mul_overflow(nmemb, size, &size))
		return or_enomem(NULL);
	return allocator()->realloc(ptr, size);
}

void free(void *ptr)
{
	allocator()->free(ptr);
}

void free_sized(void *memory, size_t size)
{
	allocator()->free(memory);
}

void free_aligned_sized(void *memory, size_t alignment, size_t size)
{
	allocator()->free(memory);
}

void *memalign(size_t alignment, size_t size)
{
	return allocator()->memalign(alignment, size);
}

static bool is_power_of_two(size_t value)
{
	return value && !(value & (value - 1));
}

static void *allocate_aligned(size_t alignment, size_t size)
{
	if (is_power_of_two(alignment))
		return allocator()->memalign(alignment, size);
	errno = EINVAL;
	return NULL;
}

void *aligned_alloc(size_t alignment, size_t size)
{
	return allocate_aligned(alignment, size);
}

int posix_memalign(void **memptr, size_t alignment, size_t size)
{
	void *memory = allocate_aligned(alignment < sizeof(void *) ? 0 : alignment, size);

	if (!memory)
		return errno;
	*memptr = memory;
	return 0;
}

void *valloc(size_t size)
{
	return allocator()->memalign(getpagesize(), size);
}

/* jemalloc rounds the size up too, but the next allocator may not. */
void *pvalloc(size_t size)
{
	size_t page = getpagesize(), rounded = align_up(size, page);

	return rounded < size ? or_enomem(NULL) : allocator()->memalign(page, rounded);
}

size_t malloc_usable_size(void *ptr)
{
	return allocator()->usable_size(ptr);
}
