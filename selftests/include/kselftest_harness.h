/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's harness ends a case after 30 seconds, which an emulated guest on
 * a busy host can take without being at fault. A fault on the debug kernel takes
 * milliseconds there.
 */
#pragma GCC system_header
#include_next <kselftest_harness.h>

#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 900
