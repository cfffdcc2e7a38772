/* SPDX-License-Identifier: GPL-2.0 */
/*
 * This folder pages a whole program that knows nothing of it. The kernel serves each of the
 * program's system calls as usual, and so chooses the addresses and checks the limits. On
 * the way back to user space, the thread then finishes the call for the pool: it replaces a
 * new anonymous mapping with one of its space, or frees the pages of one that has gone.
 *
 * Each file calls only those that are listed before it here.
 */
#ifndef _SWAPLAB_PROGRAM_H
#define _SWAPLAB_PROGRAM_H

#include <linux/file.h>

#include "mm/internal.h"

/* A larger mapping would leave its space too little for the others. */
#define SL_MAX_MAPPING (SL_SPACE_PAGES / 2)

/* Some pages of a space, from @first to @end - 1. */
struct sl_run {
	u32 first, end;
};

/* All processes that descend from one SWAPLAB_PROGRAM_JOIN. Each holds its file. */
struct sl_program {
	struct sl_kpool *kpool;
	struct file *file;
	bool heap_only;

	/* Under processes_lock: */
	struct list_head processes;
	unsigned long outside; /* the sum of theirs */
	struct swaplab_usage usage;
};

/*
 * An address space of a program. It has a file of its own, and ends with the last VMA of
 * that. ->close() could tell us the same, but the kernel merges no VMAs that have one.
 */
struct sl_process {
	struct sl_program *program;
	struct sl_kspace *kspace;
	struct mm_struct *mm;
	struct file *file;
	struct callback_head birth;
	bool dormant; /* none of its memory is managed, but that of its next program will be */
	bool counted; /* in the program's usage, which the launcher is not */

	/* Under processes_lock: */
	struct hlist_node node;
	struct list_head link;
	unsigned long outside; /* its anonymous pages that are the kernel's */

	atomic_t populating; /* calls that have the kernel fill a mapping, which we will replace */
	bool watches_writes; /* its VMAs have a ->page_mkwrite(); under its mmap lock */
	bool displaced; /* some VMA has had other pages than its addresses suggest */

	struct mutex layout_lock; /* for finishing one call at a time, and for the rest */
	struct sl_run promised; /* to a mapping that is being made; under the mmap lock too */
	unsigned long stack_start, stack_end; /* the part of the main stack that is ours */
};

static inline bool sl_owns(const struct sl_process *process, const struct vm_area_struct *vma)
{
	return vma && vma->vm_file == process->file && vma->vm_private_data;
}

/* The page that @vma has at @address, which may be its end. */
static inline u32 sl_page_at(const struct vm_area_struct *vma, unsigned long address)
{
	return min_t(pgoff_t, vma->vm_pgoff + ((address - vma->vm_start) >> PAGE_SHIFT),
		     SL_SPACE_PAGES);
}

/* layout.c. All but the functions for kinds need the mmap lock. */
bool sl_overlaps_another(struct sl_process *process, struct vm_area_struct *vma);
long sl_find_place(struct sl_process *process, unsigned long start, unsigned long end);
void sl_free_pages(struct sl_process *process, u32 first, u32 end, bool mapped);
void sl_free_unmapped(struct sl_process *process, unsigned long start, unsigned long end);
int sl_unshare_pages(struct sl_process *process, u32 first, u32 end);
int sl_set_kind(struct sl_process *process, u32 first, u32 end, enum swaplab_kind kind);
enum swaplab_kind sl_kind_at(struct sl_process *process, u32 page);
int sl_copy_kinds(struct sl_process *child, struct sl_process *parent);

/* remap.c */
void sl_give_up(struct sl_process *process, const char *what, int err);
int sl_vm_mremap(struct vm_area_struct *vma);
long sl_finish_growth(struct sl_process *process, unsigned long old_end, unsigned long end);

/* process.c. The first four do not sleep, and the first takes a reference to the file. */
struct sl_process *sl_process_get(struct mm_struct *mm);
void sl_note_outside(struct sl_program *program, u32 reason);
void sl_measure(struct mm_struct *mm);
void sl_program_usage(struct sl_program *program, struct swaplab_usage *usage);
struct sl_process *sl_process_create(struct sl_program *program);
void sl_stop_watching(struct sl_process *process);

/* adopt.c. From here on, a thread of the process calls, and no other changes its layout. */
int sl_map_own(struct sl_process *process, unsigned long start, unsigned long end, int prot,
	       int flags, enum swaplab_kind kind, bool keep_content);
void sl_adopt(struct sl_process *process, unsigned long start, unsigned long end, int flags,
	      int fd);

/* advice.c. Returns what madvise() should have, given what it has. */
bool sl_advice_frees(int advice);
long sl_finish_advice(struct sl_process *process, unsigned long start, unsigned long length,
		      int advice, long result);
void sl_finish_advices(struct sl_process *process, const struct iovec __user *ranges, int advice,
		       long bytes);

/* exec.c */
int sl_join(struct sl_program *program);
void sl_finish_exec(struct sl_program *program);
void sl_grow_stack(struct sl_process *process);
long sl_protect_stack(struct sl_process *process, unsigned long start, unsigned long end, int prot);

/* calls.c: system calls are seen only between a get and its put. */
int sl_calls_get(void);
void sl_calls_put(void);

#endif /* _SWAPLAB_PROGRAM_H */
