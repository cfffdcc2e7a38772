// SPDX-License-Identifier: GPL-2.0
/* A store on a block device: one bio for each operation. */
#include <linux/bio.h>

#include "compat.h"
#include "store/store.h"

static_assert(SL_MAX_IO <= BIO_MAX_VECS);

struct block_store {
	struct sl_medium medium;
	struct sl_bdev open;
};

static struct block_store *block_of(struct sl_medium *medium)
{
	return container_of(medium, struct block_store, medium);
}

static int block_transfer(struct sl_medium *medium, loff_t offset, struct bio_vec *pages, u32 count,
			  bool write)
{
	struct bio *bio = bio_alloc(block_of(medium)->open.bdev, count,
				    write ? REQ_OP_WRITE : REQ_OP_READ, GFP_KERNEL);
	int err;

	bio->bi_iter.bi_sector = offset >> SECTOR_SHIFT;
	for (u32 i = 0; i < count; i++)
		__bio_add_page(bio, pages[i].bv_page, PAGE_SIZE, 0);
	err = submit_bio_wait(bio);
	bio_put(bio);
	return err;
}

static void block_release(struct sl_medium *medium)
{
	sl_bdev_close(&block_of(medium)->open);
	kfree(block_of(medium));
}

struct sl_medium *sl_block_open(const char *path)
{
	struct block_store *block = kzalloc(sizeof(*block), GFP_KERNEL);
	int err = block ? sl_bdev_open(&block->open, path) : -ENOMEM;

	if (err) {
		kfree(block);
		return ERR_PTR(err);
	}
	block->medium.bytes = bdev_nr_bytes(block->open.bdev);
	block->medium.transfer = block_transfer;
	block->medium.release = block_release;
	return &block->medium;
}
