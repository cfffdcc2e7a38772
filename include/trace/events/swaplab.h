/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM swaplab

#if !defined(_TRACE_SWAPLAB_H) || defined(TRACE_HEADER_MULTI_READ)
#define _TRACE_SWAPLAB_H

#include <linux/tracepoint.h>

/* clang-format off */
TRACE_EVENT(swaplab_miss,
	TP_PROTO(u32 pool, u32 space, u64 page, bool write, bool compulsory),
	TP_ARGS(pool, space, page, write, compulsory),
	TP_STRUCT__entry(
		__field(u32, pool)
		__field(u32, space)
		__field(u64, page)
		__field(u8, write)
		__field(u8, compulsory)
	),
	TP_fast_assign(
		__entry->pool = pool;
		__entry->space = space;
		__entry->page = page;
		__entry->write = write;
		__entry->compulsory = compulsory;
	),
	TP_printk("pool=%u space=%u page=%llu write=%u compulsory=%u", __entry->pool,
		  __entry->space, __entry->page, __entry->write, __entry->compulsory)
);

TRACE_EVENT(swaplab_load,
	TP_PROTO(u32 pool, u32 space, u64 page, u64 ns),
	TP_ARGS(pool, space, page, ns),
	TP_STRUCT__entry(
		__field(u32, pool)
		__field(u32, space)
		__field(u64, page)
		__field(u64, ns)
	),
	TP_fast_assign(
		__entry->pool = pool;
		__entry->space = space;
		__entry->page = page;
		__entry->ns = ns;
	),
	TP_printk("pool=%u space=%u page=%llu ns=%llu", __entry->pool, __entry->space,
		  __entry->page, __entry->ns)
);

TRACE_EVENT(swaplab_evict,
	TP_PROTO(u32 pool, u32 space, u64 page, bool dirty),
	TP_ARGS(pool, space, page, dirty),
	TP_STRUCT__entry(
		__field(u32, pool)
		__field(u32, space)
		__field(u64, page)
		__field(u8, dirty)
	),
	TP_fast_assign(
		__entry->pool = pool;
		__entry->space = space;
		__entry->page = page;
		__entry->dirty = dirty;
	),
	TP_printk("pool=%u space=%u page=%llu dirty=%u", __entry->pool, __entry->space,
		  __entry->page, __entry->dirty)
);

DECLARE_EVENT_CLASS(swaplab_page,
	TP_PROTO(u32 pool, u32 space, u64 page),
	TP_ARGS(pool, space, page),
	TP_STRUCT__entry(
		__field(u32, pool)
		__field(u32, space)
		__field(u64, page)
	),
	TP_fast_assign(
		__entry->pool = pool;
		__entry->space = space;
		__entry->page = page;
	),
	TP_printk("pool=%u space=%u page=%llu", __entry->pool, __entry->space, __entry->page)
);

DEFINE_EVENT(swaplab_page, swaplab_reclaim,
	TP_PROTO(u32 pool, u32 space, u64 page),
	TP_ARGS(pool, space, page)
);

DEFINE_EVENT(swaplab_page, swaplab_track,
	TP_PROTO(u32 pool, u32 space, u64 page),
	TP_ARGS(pool, space, page)
);

DEFINE_EVENT(swaplab_page, swaplab_prefetch,
	TP_PROTO(u32 pool, u32 space, u64 page),
	TP_ARGS(pool, space, page)
);

DECLARE_EVENT_CLASS(swaplab_io,
	TP_PROTO(u32 pool, u32 slot, u32 pages, u64 ns, int error),
	TP_ARGS(pool, slot, pages, ns, error),
	TP_STRUCT__entry(
		__field(u32, pool)
		__field(u32, slot)
		__field(u32, pages)
		__field(int, error)
		__field(u64, ns)
	),
	TP_fast_assign(
		__entry->pool = pool;
		__entry->slot = slot;
		__entry->pages = pages;
		__entry->error = error;
		__entry->ns = ns;
	),
	TP_printk("pool=%u slot=%u pages=%u ns=%llu error=%d", __entry->pool, __entry->slot,
		  __entry->pages, __entry->ns, __entry->error)
);

DEFINE_EVENT(swaplab_io, swaplab_read,
	TP_PROTO(u32 pool, u32 slot, u32 pages, u64 ns, int error),
	TP_ARGS(pool, slot, pages, ns, error)
);

DEFINE_EVENT(swaplab_io, swaplab_write,
	TP_PROTO(u32 pool, u32 slot, u32 pages, u64 ns, int error),
	TP_ARGS(pool, slot, pages, ns, error)
);

TRACE_EVENT(swaplab_tick,
	TP_PROTO(u32 pool, u32 young),
	TP_ARGS(pool, young),
	TP_STRUCT__entry(
		__field(u32, pool)
		__field(u32, young)
	),
	TP_fast_assign(
		__entry->pool = pool;
		__entry->young = young;
	),
	TP_printk("pool=%u young=%u", __entry->pool, __entry->young)
);

TRACE_EVENT(swaplab_thrash,
	TP_PROTO(u32 pool, u32 working_set, u32 waiting_percent),
	TP_ARGS(pool, working_set, waiting_percent),
	TP_STRUCT__entry(
		__field(u32, pool)
		__field(u32, working_set)
		__field(u32, waiting_percent)
	),
	TP_fast_assign(
		__entry->pool = pool;
		__entry->working_set = working_set;
		__entry->waiting_percent = waiting_percent;
	),
	TP_printk("pool=%u working_set=%u waiting_percent=%u", __entry->pool,
		  __entry->working_set, __entry->waiting_percent)
);

TRACE_EVENT(swaplab_suspend,
	TP_PROTO(u32 pool, u32 space, bool suspended, u32 working_set),
	TP_ARGS(pool, space, suspended, working_set),
	TP_STRUCT__entry(
		__field(u32, pool)
		__field(u32, space)
		__field(u32, working_set)
		__field(u8, suspended)
	),
	TP_fast_assign(
		__entry->pool = pool;
		__entry->space = space;
		__entry->working_set = working_set;
		__entry->suspended = suspended;
	),
	TP_printk("pool=%u space=%u suspended=%u working_set=%u", __entry->pool, __entry->space,
		  __entry->suspended, __entry->working_set)
);
/* clang-format on */

#endif /* _TRACE_SWAPLAB_H */

#include <trace/define_trace.h>
