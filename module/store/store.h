/* SPDX-License-Identifier: GPL-2.0 */
/* Where evicted pages are kept. The core hands out the slots; a store only moves pages. */
#ifndef _SWAPLAB_STORE_H
#define _SWAPLAB_STORE_H

#include <linux/bvec.h>
#include <linux/page-flags.h>
#include <linux/xarray.h>

#include "core/settings.h"

#define SL_RAM_STORE "ram"

struct sl_store {
	const struct sl_store_ops *ops;
	u32 slots; /* 0 for RAM, which has no size of its own */
	struct xarray by_slot; /* RAM: the page; a file or device: the page's checksum */
};

/**
 * struct sl_store_ops - a kind of store
 * @io: Read or write @count whole pages, from @slot on. Runs without the pool's
 *	lock, may sleep, and may overlap with calls for other slots.
 * @drop: The slot's content is no longer needed. Under the pool's lock.
 * @alias: Optional. Returns the folio that holds the slot, marked as aliased and with a reference.
 *	Under the pool's lock.
 * @unalias: With @alias. If the slot's folio is aliased, leave it to the frame and keep a copy.
 *	Under the pool's lock.
 * @close: Free the store. All its slots have been dropped.
 */
struct sl_store_ops {
	int (*io)(struct sl_store *store, u32 slot, struct bio_vec *pages, u32 count, bool write);
	void (*drop)(struct sl_store *store, u32 slot);
	struct folio *(*alias)(struct sl_store *store, u32 slot);
	int (*unalias)(struct sl_store *store, u32 slot, gfp_t gfp);
	void (*close)(struct sl_store *store);
};

/* Whether both a frame and its slot have the folio. The first to let go clears the mark. */
static inline bool sl_is_aliased(struct folio *folio)
{
	return folio_test_mappedtodisk(folio);
}

static inline void sl_clear_aliased(struct folio *folio)
{
	folio_clear_mappedtodisk(folio);
}

/*
 * A file or a block device: pages at offsets, after a header. While it takes no writes,
 * @transfer gives -EAGAIN, or -EDEADLK if waiting might keep it so.
 */
struct sl_disk {
	struct sl_store store;
	struct sl_store *spill; /* a store in RAM for those writes */
	u64 bytes;
	int (*transfer)(struct sl_disk *disk, loff_t offset, struct bio_vec *pages, u32 count,
			bool write);
	void (*release)(struct sl_disk *disk);
};

/* store.c */
int sl_store_open(const char *name, struct sl_store **store, struct sl_error *why);
void sl_store_close(struct sl_store *store); /* takes NULL too */
u32 sl_store_size(const struct sl_store *store, const struct sl_settings *settings);

/* These return an ERR_PTR() on failure. */
struct sl_store *sl_ram_open(struct sl_error *why);
struct sl_store *sl_disk_open(const char *path, struct sl_error *why);
struct sl_disk *sl_block_open(const char *path);
struct sl_disk *sl_file_open(const char *path);

int sl_file_stores_init(void);
void sl_file_stores_exit(void);

#endif /* _SWAPLAB_STORE_H */
