// SPDX-License-Identifier: GPL-2.0
#include <blkid.h>
#include <endian.h>
#include <linux/swaplab_store.h>
#include <unistd.h>

#include "store/signature.h"
#include "util/output.h"
#include "util/progress-line.h"
#include "util/util.h"

#define SCAN_BYTES (1 << 20)

/* An empty file has no probe, and no signature either. */
static int open_probe(const struct target *target, blkid_probe *probe, struct sl_error *why)
{
	*probe = target->bytes ? must(blkid_new_probe()) : NULL;
	if (!*probe)
		return 0;
	if (blkid_probe_set_device(*probe, target->fd, 0, 0))
		return target_fail(target, "examine", why);
	blkid_probe_set_superblocks_flags(*probe, BLKID_SUBLKS_TYPE | BLKID_SUBLKS_MAGIC |
							  BLKID_SUBLKS_BADCSUM);
	blkid_probe_enable_partitions(*probe, true);
	blkid_probe_set_partitions_flags(*probe, BLKID_PARTS_MAGIC | BLKID_PARTS_FORCE_GPT);
	return 0;
}

static int check_signatures(const struct target *target, struct sl_error *why)
{
	const char *type = "unknown";
	blkid_probe probe;
	int err = open_probe(target, &probe, why);

	if (!err && probe && !blkid_do_probe(probe)) {
		bool table = blkid_probe_lookup_value(probe, "TYPE", &type, NULL) &&
			     !blkid_probe_lookup_value(probe, "PTTYPE", &type, NULL);

		err = sl_fail(why, -EEXIST, "'%.300s' holds %s of type %s", target->path,
			      table ? "a partition table" : "a filesystem or volume", type);
	}
	blkid_free_probe(probe);
	return err;
}

/* The bytes that an earlier store takes up, which mean nothing now. */
static u64 earlier_store_bytes(const struct target *target)
{
	struct swaplab_store_header header;
	u64 bytes;

	if (pread(target->fd, &header, sizeof(header), 0) != sizeof(header) ||
	    memcmp(header.magic, SWAPLAB_STORE_MAGIC, sizeof(header.magic)) != 0 ||
	    le32toh(header.version) != SWAPLAB_STORE_VERSION ||
	    __builtin_mul_overflow(le64toh(header.slots) + 1, le32toh(header.page_size), &bytes))
		return 0;
	return bytes;
}

static u64 skip_hole(const struct target *target, u64 offset)
{
	off_t data = lseek(target->fd, (off_t)offset, SEEK_DATA);

	if (data >= 0)
		return data;
	return errno == ENXIO ? target->bytes : offset;
}

static int check_block(const struct target *target, u64 *offset, char *block, struct sl_error *why)
{
	ssize_t length = pread(target->fd, block, SCAN_BYTES, (off_t)*offset);

	if (length < 0)
		return target_fail(target, "read", why);
	if (length && (*block || memcmp(block, block + 1, length - 1) != 0)) {
		while (!*block++)
			++*offset;
		return sl_fail(why, -EEXIST, "'%.300s' holds data, from byte %llu on", target->path,
			       *offset);
	}
	*offset = length ? skip_hole(target, *offset + length) : target->bytes;
	return 0;
}

/* Most data has no signature, and it may lie anywhere. */
static int check_zeros(const struct target *target, u64 offset, struct sl_error *why)
{
	char *block = must_alloc(SCAN_BYTES, 1);
	struct progress progress;
	int err = 0;

	progress_begin(&progress, target->bytes - offset, true);
	while (!err && offset < target->bytes) {
		u64 before = offset;

		err = check_block(target, &offset, block, why);
		progress_add(&progress, offset - before);
	}
	progress_end(&progress);
	free(block);
	return err;
}

int signature_check(const struct target *target, struct sl_error *why)
{
	int err = check_signatures(target, why);

	err = err ?: check_zeros(target, earlier_store_bytes(target), why);
	if (err == -EEXIST)
		sl_error_add(why, "; to destroy that, add --force");
	return err;
}

int signature_check_blank(const struct target *target, struct sl_error *why)
{
	return check_signatures(target, why) ?: check_zeros(target, 0, why);
}

int signature_wipe(const struct target *target, struct sl_error *why)
{
	blkid_probe probe;
	int err = open_probe(target, &probe, why);

	while (!err && probe && !blkid_do_probe(probe))
		if (blkid_do_wipe(probe, false))
			err = target_fail(target, "erase a signature on", why);
	blkid_free_probe(probe);
	return err;
}

int signature_write(const struct target *target, u32 page_size, u64 slots, struct sl_error *why)
{
	struct swaplab_store_header *header = must_alloc(1, page_size);
	int err = 0;

	*header = (struct swaplab_store_header){
		.magic = SWAPLAB_STORE_MAGIC,
		.version = htole32(SWAPLAB_STORE_VERSION),
		.page_size = htole32(page_size),
		.slots = htole64(slots),
	};
	if (lseek(target->fd, 0, SEEK_SET) || write_all(target->fd, header, page_size) ||
	    fsync(target->fd))
		err = target_fail(target, "write", why);
	free(header);
	return err;
}
