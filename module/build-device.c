// SPDX-License-Identifier: GPL-2.0
/* The rest of the kernel's side as one unit, since its headers take most of a build's time. */
#include "swaplab.h"

#include "config.c"
#include "control.c"
#include "debugfs.c"
#include "device.c"
#include "file.c"
#include "inode.c"
#include "ioctl.c"
#include "outside.c"
#include "private.c"
#include "space.c"
#include "store/block.c"
#include "store/file.c"
#include "store/medium.c"
#include "sysfs.c"
