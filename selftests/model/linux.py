# SPDX-License-Identifier: GPL-2.0
"""The two models of Linux's reclaim, for pools below 1 GiB. Freed pages wait in the queue."""
import collections

from base import Policy, take


def was_young(page):
    young, page.young = page.young, False
    return young


class Reclaim(Policy):
    """Passes at rising priority, until one has freed enough."""

    def evict(self):
        while not self.queue:
            for priority in range(12, -1, -1):
                self.one_pass(priority)
                if len(self.queue) >= self.wanted:
                    break
            self.refaulted = False
        return self.queue.pop(0)


class Lists(Reclaim):
    def __init__(self, frames, refault=1, batch=32, ratio=1):
        super().__init__(frames)
        self.refault, self.wanted, self.ratio = refault, batch, ratio
        self.inactive, self.active, self.shadows, self.age = [], [], {}, 0
        self.refaulted = False

    def is_low(self):
        return len(self.inactive) * self.ratio < len(self.active)

    def activate(self, page):
        self.active.append(page)
        self.age += 1

    def load(self, page):
        page.flag = False
        shadow = self.shadows.pop(page.number, None)
        if self.refault and shadow is not None and self.age - shadow <= len(self.active):
            self.activate(page)
            self.refaulted = True
        else:
            self.inactive.append(page)

    def scan(self, count):
        batch, self.inactive = self.inactive[:count], self.inactive[count:]
        for page in batch:
            if not was_young(page):
                self.shadows[page.number] = self.age
                self.age += 1
                self.queue.append(page)
            elif page.flag:
                self.activate(page)
            else:
                page.flag = True
                self.inactive.append(page)

    def deactivate(self, count):
        batch, self.active = self.active[:count], self.active[count:]
        for page in batch:
            page.young = False
        self.inactive += batch

    def one_pass(self, priority):
        inactive, active = ((len(pages) >> priority) * (7 if priority else 40) // 40
                            for pages in (self.inactive, self.active))
        if not self.refaulted and not self.is_low():
            active = 0
        before = len(self.queue)
        for done in range(0, inactive, self.wanted):
            self.scan(min(self.wanted, inactive - done))
            self.deactivate(max(0, min(self.wanted, active - done)))
            if len(self.queue) - before >= self.wanted:
                break
        if self.is_low():
            self.deactivate(self.wanted)


class Generations(Reclaim):
    """self.lists has the generations, the oldest first. self.tables is None before any walk."""

    def __init__(self, frames, generations=4, batch=64, look_around=64, walk=1, filter=1):
        super().__init__(frames)
        self.most, self.least = generations, max(1, generations - 2)
        self.batch, self.wanted, self.width = batch, batch / 2, look_around
        self.walk, self.filter, self.tables = walk, filter, None
        self.lists = [[] for _ in range(generations)]

    def load(self, page):
        self.lists[-1].append(page)

    def total(self):
        return sum(map(len, self.lists))

    def promote(self, pages, others):
        """Returns the young ones, which have left the other lists for the youngest."""
        young = [page for page in pages if was_young(page)]
        for page in young:
            if any(take(other, page) for other in others):
                self.lists[-1].append(page)
        return young

    def age(self):
        everywhere = self.tables is None or not self.filter
        pages = [page for pages in self.lists for page in pages
                 if self.walk and (everywhere or page.number // 512 in self.tables)]
        young = collections.Counter(page.number // 512
                                    for page in self.promote(pages, self.lists[:-1]))
        self.tables = {table for table in young if young[table] >= 512 / 8}
        self.lists.append([])

    def look_around(self, number, batch):
        table = number // 512
        start = max(512 * table, min(number - self.width // 2, 512 * (table + 1) - self.width))
        near = [page for pages in self.lists + [batch] for page in pages
                if start <= page.number < start + self.width]
        young = self.promote(sorted(near, key=lambda page: page.number), self.lists[:-1] + [batch])
        if self.width and self.tables is not None and 1 + len(young) >= self.width / 8:
            self.tables.add(table)

    def evict_batch(self):
        batch, self.lists[0] = self.lists[0][:self.batch], self.lists[0][self.batch:]
        taken = len(batch)
        while not self.lists[0] and len(self.lists) > self.least:
            self.lists.pop(0)
        while batch:
            page = batch[0]
            if self.promote([page], [batch]):
                self.look_around(page.number, batch)
            else:
                self.queue.append(batch.pop(0))
        return max(1, taken)

    def aging_is_due(self):
        return len(self.lists) < self.most and (
            len(self.lists) == self.least or len(self.lists[-1]) > self.total() / self.least or
            len(self.lists[0]) < self.total() / (self.least + 2))

    def one_pass(self, priority):
        scanned = 0
        while True:
            if priority < 12 and self.aging_is_due():
                self.age()
                return
            if len(self.lists) == self.least or not self.total() >> priority:
                return
            scanned += self.evict_batch()
            if len(self.lists) == self.least or scanned >= self.total() >> priority:
                return
