/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Policies compile unchanged into the kernel, the simulator and BPF, and the
 * paging core into the first two. This is the only place that knows which it is.
 */
#ifndef _SWAPLAB_PORT_H
#define _SWAPLAB_PORT_H

#if defined(__bpf__)
#include <swaplab/bpf.h>
#elif defined(__KERNEL__)
#include <swaplab/kernel.h>
#else
#include <swaplab/host.h>
#endif

#endif /* _SWAPLAB_PORT_H */
