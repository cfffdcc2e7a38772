/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the core call in each other. The rules of pool.h hold here too. */
#ifndef _SWAPLAB_CORE_INTERNAL_H
#define _SWAPLAB_CORE_INTERNAL_H

#include <trace/events/swaplab.h>

#include "machine.h"

#define sl_for_each_in_batch(frame, batch) for ((frame) = (batch); (frame); (frame) = (frame)->next)

/* frame.c */
struct sl_frame *sl_frame_create(struct sl_space *space, u32 page, int *err);
void sl_move(struct sl_frame *frame, enum sl_place place);
void *sl_entry(u32 slot, u16 epoch);
u32 sl_entry_slot(const void *entry);
u16 sl_entry_epoch(const void *entry);

/* switch.c */
int sl_policy_switch(struct sl_pool *pool, struct sl_policy *policy);

/* victim.c */
struct sl_frame *sl_held_frame(struct sl_pool *pool, struct sl_policy *policy,
			       struct swaplab_frame *answer);
struct sl_frame *sl_choose(struct sl_pool *pool, struct sl_policy *policy);
void sl_note_mistake(struct sl_pool *pool, struct sl_policy *policy, enum sl_mistake mistake);

/* evict.c */
void sl_admit(struct sl_frame *frame);
struct sl_frame *sl_admit_early(struct sl_frame *frame);
void sl_end_eviction(struct sl_frame *victims); /* sleeps */
void sl_dismiss(struct sl_frame *frame, bool chosen);
void sl_frame_destroy(struct sl_frame *frame);
bool sl_evict(struct sl_pool *pool);
void sl_evict_excess(struct sl_pool *pool);

/* fault.c */
void sl_describe_access(struct sl_policy *policy, const struct sl_fault *fault);
void sl_reload(struct sl_frame *frame); /* sleeps */

/* buffer.c */
int sl_give_memory(struct sl_frame *frame); /* sleeps */

/* writeback.c */
void sl_start_writes(struct sl_pool *pool);
bool sl_launder(struct sl_pool *pool); /* sleeps */
void sl_save(struct sl_frame *frame); /* sleeps */
void sl_cancel_cleaning(struct sl_frame *frame);

/* slots.c */
void sl_assign_slots(struct sl_frame *batch);
void sl_free_slot(struct sl_space *space, u32 slot);
void sl_transfer(struct sl_frame *batch, bool write); /* sleeps */

/* prefetch.c */
int sl_prefetcher_prepare(struct sl_pool *pool, const struct sl_settings *settings,
			  struct sl_policy **result, struct sl_error *why);
void sl_prefetcher_set(struct sl_pool *pool, struct sl_policy *prefetcher);
void sl_prefetch_plan(const struct sl_fault *fault);
void sl_prefetch_used(const struct sl_fault *fault);
void sl_prefetch_wasted(struct sl_frame *frame);

/* tracking.c */
int sl_tracking_check(const struct sl_pool *pool, const struct sl_settings *settings,
		      const struct sl_policy *policy, struct sl_error *why);
void sl_set_tracking(struct sl_pool *pool, u32 window_size, u32 sample_size);
void sl_collect_young(const struct sl_group *group);
struct swaplab_frame *sl_group_along(struct sl_group *group, struct swaplab_policy *policy,
				     struct swaplab_frame *view, u32 count);
void sl_look_ahead(struct sl_policy *policy, struct sl_frame *victim);
void sl_window_remove(struct sl_frame *frame);
void sl_window_trim(struct sl_pool *pool);

/* sampling.c */
void sl_sample(struct sl_space *space);
void sl_sample_note_victim(struct sl_frame *victim);

/* workingset.c */
void sl_note_use(struct sl_frame *frame);
void sl_note_miss(struct sl_frame *frame);
bool sl_measure_demand(struct sl_pool *pool, u64 now);
void sl_forget_losses(struct sl_space *space);

#endif /* _SWAPLAB_CORE_INTERNAL_H */
