/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The header that "swaplab mkstore" writes at the start of a file or block
 * device. It is the owner's consent to have the rest overwritten, and all that
 * outlives a pool: slots mean nothing once their spaces have ended.
 */
#ifndef _UAPI_LINUX_SWAPLAB_STORE_H
#define _UAPI_LINUX_SWAPLAB_STORE_H

#include <linux/types.h>

#define SWAPLAB_STORE_MAGIC "SWAPLAB-STORE\0\0"
#define SWAPLAB_STORE_VERSION 1

/**
 * struct swaplab_store_header - the rest of the first page is zero
 * @magic: SWAPLAB_STORE_MAGIC.
 * @version: SWAPLAB_STORE_VERSION.
 * @page_size: The size of a slot in bytes. Slot N starts at (N + 1) * @page_size.
 * @slots: The number of slots, at least 1.
 */
struct swaplab_store_header {
	__u8 magic[16];
	__le32 version;
	__le32 page_size;
	__le64 slots;
};

#endif /* _UAPI_LINUX_SWAPLAB_STORE_H */
