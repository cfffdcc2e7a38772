// SPDX-License-Identifier: GPL-2.0
/*
 * All that a miss runs through, as one unit. The compiler then inlines across the
 * boundary between the core and its machine, and reads the kernel's headers once.
 */
#include "swaplab.h"

/* NOLINTBEGIN(bugprone-suspicious-include) */
#include "core/buffer.c"
#include "core/copy.c"
#include "core/evict.c"
#include "core/fault.c"
#include "core/frame.c"
#include "core/ghosts.c"
#include "core/ids.c"
#include "core/instance.c"
#include "core/pool.c"
#include "core/prefetch.c"
#include "core/queues.c"
#include "core/ranks.c"
#include "core/slots.c"
#include "core/space.c"
#include "core/switch.c"
#include "core/thrashing.c"
#include "core/tracking.c"
#include "core/victim.c"
#include "core/writeback.c"
#include "fault.c"
#include "memory.c"
#include "mmu.c"
#include "progress.c"
#include "pte.c"
#include "record.c"
#include "store/ram.c"
#include "store/store.c"
#include "timers.c"
#include "tlb.c"
#include "vma.c"
#include "wait.c"
/* NOLINTEND(bugprone-suspicious-include) */
