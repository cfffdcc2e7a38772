#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""prefetchers.py NAME FRAMES <PAGES: fifo with readahead or leap, by their definitions.

Prints the misses, the pages prefetched and those of them that were used.
"""
import sys
from collections import Counter, deque

MOST = 8


def power_of_two(least: int) -> int:
    return 1 << (least - 1).bit_length()


class Readahead:
    def __init__(self) -> None:
        self.last, self.window, self.hits = 0, 0, 4

    def hit(self, page: int) -> None:
        self.last, self.hits = page, min(self.hits + 1, 63)

    def miss(self, page: int) -> list[int]:
        step = page - self.last
        window = power_of_two(self.hits + 2) if self.hits else 2 if abs(step) == 1 else 1
        window = max(min(window, MOST), self.window // 2)
        self.last, self.window, self.hits = page, window, 0
        left = page - {1: 0, -1: window - 1}.get(step, (window - 1) // 2)
        table = page - page % 512
        return list(range(max(left, table), min(left + window, table + 512)))


class Leap:
    def __init__(self) -> None:
        self.steps, self.last, self.window, self.hits = [0] * 32, -1, 0, 4

    def fault(self, page: int) -> None:
        self.steps.append(page - self.last if self.last >= 0 else 0)
        self.last = page

    def hit(self, page: int) -> None:
        self.fault(page)
        self.hits += 1

    def miss(self, page: int) -> list[int]:
        self.fault(page)
        window = max(min(max(power_of_two(self.hits + 2), 4), MOST), self.window // 2)
        self.window, self.hits = window, 0
        for count in 8, 16, 32:
            step, votes = Counter(self.steps[-count:]).most_common(1)[0]
            if 2 * votes > count:
                return [page + i * step for i in range(window)]
        return [page - page % window + i for i in range(window)]


def main() -> None:
    prefetcher = Leap() if sys.argv[1] == "leap" else Readahead()
    resident: deque[int] = deque(maxlen=int(sys.argv[2]))
    seen: set[int] = set()
    unused: set[int] = set()
    misses = prefetched = used = 0

    for page in map(int, sys.stdin):
        if page not in resident:
            misses += 1
            # A victim keeps its frame until the miss ends, and so is not prefetched.
            in_memory = {page, *resident}
            resident.append(page)
            for wanted in prefetcher.miss(page) if page in seen else []:
                if wanted in seen and wanted not in in_memory:
                    resident.append(wanted)
                    unused.add(wanted)
                    prefetched += 1
        elif page in unused:
            used += 1
            prefetcher.hit(page)
        unused.discard(page)
        seen.add(page)
    print(misses, prefetched, used)


main()
