# SPDX-License-Identifier: GPL-2.0
#
# The built-in policies, in the order that lists show them. NAME is NAME.c.

policies += fifo
