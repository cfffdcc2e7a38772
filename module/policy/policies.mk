# SPDX-License-Identifier: GPL-2.0
#
# The built-in policies, in the order that lists show them. NAME is NAME.c.

policies += fifo
policies += random
policies += clock
policies += second-chance
policies += enhanced-clock
policies += nru
policies += nfu
policies += aging
policies += wsclock
policies += two-list
policies += linux-lru
policies += mglru
policies += opt
policies += lru
policies += mru
policies += lfu
policies += mfu
policies += 2q
policies += arc
policies += car
policies += lirs
policies += s3fifo
policies += sieve
policies += gclock
policies += slru
policies += lru-2
policies += mq
policies += clock-pro
policies += clock2q-plus
policies += w-tinylfu
policies += lirs2
