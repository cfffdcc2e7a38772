# SPDX-License-Identifier: GPL-2.0
#
# The built-in prefetchers, in the order that lists show them. NAME is NAME.c.

prefetchers += next
prefetchers += stride
prefetchers += readahead
prefetchers += leap
