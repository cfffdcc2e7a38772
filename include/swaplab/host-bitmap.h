/* SPDX-License-Identifier: GPL-2.0 */
/* Bitmaps with the interface of <linux/bitmap.h>, for a user-space build. */
#ifndef _SWAPLAB_HOST_BITMAP_H
#define _SWAPLAB_HOST_BITMAP_H

#define BITS_PER_LONG (CHAR_BIT * sizeof(long))
#define BITS_TO_LONGS(bits) DIV_ROUND_UP(bits, BITS_PER_LONG)

static inline void __set_bit(unsigned long bit, unsigned long *map)
{
	map[bit / BITS_PER_LONG] |= BIT(bit % BITS_PER_LONG);
}

static inline void __clear_bit(unsigned long bit, unsigned long *map)
{
	map[bit / BITS_PER_LONG] &= ~BIT(bit % BITS_PER_LONG);
}

static inline bool test_bit(unsigned long bit, const unsigned long *map)
{
	return map[bit / BITS_PER_LONG] & BIT(bit % BITS_PER_LONG);
}

/* The first bit from @bit on that differs from @skip, or @size. */
static inline unsigned long bitmap_skip(const unsigned long *map, unsigned long size,
					unsigned long bit, unsigned long skip)
{
	while (bit < size) {
		unsigned long rest = (map[bit / BITS_PER_LONG] ^ skip) >> (bit % BITS_PER_LONG);

		if (rest)
			return min(size, bit + __builtin_ctzl(rest));
		bit += BITS_PER_LONG - bit % BITS_PER_LONG;
	}
	return size;
}

#define find_next_bit(map, size, bit) bitmap_skip(map, size, bit, 0)
#define find_next_zero_bit(map, size, bit) bitmap_skip(map, size, bit, ~0UL)

#endif /* _SWAPLAB_HOST_BITMAP_H */
