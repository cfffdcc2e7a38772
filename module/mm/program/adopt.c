// SPDX-License-Identifier: GPL-2.0
/*
 * Replaces a mapping that the kernel has just made with one of the pool's. The call that
 * asked for it has not returned yet. So another thread that touches the range meanwhile
 * races with that call, and what it does may count as having come first.
 */
#include <linux/elf.h>
#include <linux/major.h>

#include "program.h"

#define DEV_ZERO MKDEV(MEM_MAJOR, 5)
#define VM_NOT_FOR_A_FILE (VM_SPECIAL | VM_HUGETLB | VM_GROWSDOWN | VM_WIPEONFORK | VM_MTE)

/* What has to be known of a VMA once the mmap lock is dropped. */
struct candidate {
	vm_flags_t flags;
	int prot;
	bool anonymous;
	bool follows_data; /* as a bss does */
	struct file *file;
};

/* A MAP_FIXED that fails late has unmapped what was there. */
static int replace_mapping(struct sl_process *process, struct file *file, u32 first,
			   unsigned long start, unsigned long end, int prot, int flags)
{
	unsigned long result = vm_mmap(file, start, end - start, prot, MAP_SHARED | flags,
				       (unsigned long)first << PAGE_SHIFT);
	bool lost;

	if (!IS_ERR_VALUE(result))
		return 0;
	mmap_read_lock(process->mm);
	lost = flags & MAP_FIXED && result == -ENOMEM && !vma_lookup(process->mm, end - 1);
	mmap_read_unlock(process->mm);
	if (lost)
		sl_give_up(process, "mmap()", result);
	return result;
}

static void note_failure(struct sl_process *process, int err)
{
	if (err && err != -EINTR)
		sl_note_outside(process->program,
				err == -EFBIG ? SWAPLAB_OUTSIDE_SIZE : SWAPLAB_OUTSIDE_LIMIT);
}

/* Maps free pages of the process's space. @flags has MAP_FIXED or MAP_FIXED_NOREPLACE. */
int sl_map_own(struct sl_process *process, unsigned long start, unsigned long end, int prot,
	       int flags, enum swaplab_kind kind, bool keep_content)
{
	long first, count = (end - start) >> PAGE_SHIFT;
	int err;

	mmap_read_lock(process->mm);
	first = sl_find_place(process, start, end);
	if (first >= 0) {
		sl_free_pages(process, first, first + count, false);
		/* Or another thread's mremap() could take them before they have their VMA. */
		process->promised = (struct sl_run){ first, first + count };
	}
	mmap_read_unlock(process->mm);

	err = first < 0 ? first : sl_set_kind(process, first, first + count, kind);
	if (!err && keep_content)
		err = sl_origins_read(process->kspace, first, first + count, (void __user *)start);
	err = err ?: replace_mapping(process, process->file, first, start, end, prot, flags);
	note_failure(process, err);

	mmap_read_lock(process->mm);
	process->promised = (struct sl_run){};
	mmap_read_unlock(process->mm);
	return err;
}

static void adopt_shared(struct sl_process *process, unsigned long start, unsigned long end,
			 int prot, int flags)
{
	struct file *file = ERR_PTR(-EFBIG);

	if (end - start <= SWAPLAB_SPACE_BYTES)
		file = sl_shared_file(process->program->kpool);
	if (IS_ERR(file)) {
		note_failure(process, PTR_ERR(file));
		return;
	}
	note_failure(process, replace_mapping(process, file, 0, start, end, prot, flags));
	fput(file);
}

static bool is_data(struct sl_process *process, struct vm_area_struct *vma, unsigned long address)
{
	if (sl_owns(process, vma))
		return sl_kind_at(process, sl_page_at(vma, address)) == SWAPLAB_KIND_STATIC;
	return vma && !vma_is_anonymous(vma) &&
	       (vma->vm_flags & (VM_WRITE | VM_SHARED)) == VM_WRITE;
}

/* False if another thread has changed the range. The caller puts the file. */
static bool look_at(struct sl_process *process, unsigned long start, unsigned long end,
		    struct candidate *candidate)
{
	struct vm_area_struct *vma;
	bool whole;

	mmap_read_lock(process->mm);
	vma = vma_lookup(process->mm, start);
	whole = vma && vma->vm_end >= end;
	if (whole)
		*candidate = (struct candidate){
			.flags = vma->vm_flags,
			.prot = sl_prot_of(vma),
			.anonymous = vma_is_anonymous(vma),
			.follows_data = is_data(process, vma_lookup(process->mm, start - 1),
						start - PAGE_SIZE),
			.file = vma->vm_file ? get_file(vma->vm_file) : NULL,
		};
	mmap_read_unlock(process->mm);
	return whole;
}

static bool is_dev_zero(int fd)
{
	struct file *file = fget(fd);
	bool zero = file && S_ISCHR(file_inode(file)->i_mode) &&
		    file_inode(file)->i_rdev == DEV_ZERO;

	if (file)
		fput(file);
	return zero;
}

/* A loader maps each writable segment of a library at a fixed address. */
static bool is_segment(const struct candidate *candidate, int flags)
{
	char magic[SELFMAG];
	loff_t offset = 0;

	return flags & MAP_FIXED && (candidate->flags & (VM_WRITE | VM_MAYSHARE)) == VM_WRITE &&
	       candidate->file && S_ISREG(file_inode(candidate->file)->i_mode) &&
	       candidate->file->f_mode & FMODE_CAN_READ &&
	       kernel_read(candidate->file, magic, SELFMAG, &offset) == SELFMAG &&
	       !memcmp(magic, ELFMAG, SELFMAG);
}

/* SWAPLAB_NR_KINDS for a mapped file, which stays the kernel's. */
static enum swaplab_kind kind_of(const struct candidate *candidate, int flags, int fd)
{
	if (candidate->flags & VM_MAYSHARE)
		return flags & MAP_ANONYMOUS || is_dev_zero(fd) ? SWAPLAB_KIND_SHARED :
								  SWAPLAB_NR_KINDS;
	if (!candidate->anonymous)
		return is_segment(candidate, flags) ? SWAPLAB_KIND_STATIC : SWAPLAB_NR_KINDS;
	if (flags & MAP_STACK)
		return SWAPLAB_KIND_STACK;
	return flags & MAP_FIXED && candidate->follows_data ? SWAPLAB_KIND_STATIC :
							      SWAPLAB_KIND_HEAP;
}

/* @flags and @fd are those with which mmap() made the range, or would have. */
void sl_adopt(struct sl_process *process, unsigned long start, unsigned long end, int flags, int fd)
{
	int our_flags = MAP_FIXED | (flags & (MAP_LOCKED | MAP_POPULATE | MAP_NONBLOCK));
	struct candidate candidate;
	enum swaplab_kind kind;

	if (!look_at(process, start, end, &candidate))
		return;
	/* Another thread has mapped the same addresses, and was quicker. */
	kind = candidate.file && candidate.file->f_op->owner == THIS_MODULE ?
		       SWAPLAB_NR_KINDS :
		       kind_of(&candidate, flags, fd);
	if (candidate.file)
		fput(candidate.file);

	if (candidate.flags & VM_NOT_FOR_A_FILE) {
		if (flags & (MAP_HUGETLB | MAP_GROWSDOWN))
			sl_note_outside(process->program, SWAPLAB_OUTSIDE_SPECIAL);
		return;
	}
	if (kind == SWAPLAB_NR_KINDS || (kind != SWAPLAB_KIND_HEAP && process->program->heap_only))
		return;
	if (kind == SWAPLAB_KIND_SHARED)
		adopt_shared(process, start, end, candidate.prot, our_flags);
	else
		sl_map_own(process, start, end, candidate.prot, our_flags, kind,
			   !candidate.anonymous);
}
