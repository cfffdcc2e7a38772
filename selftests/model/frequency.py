# SPDX-License-Identifier: GPL-2.0
"""The policies that count a page's references."""
import collections
import math

from base import Policy, take


class GClock(Policy):
    def __init__(self, frames, max=5, load=1):
        super().__init__(frames)
        self.most, self.first = max, load

    def load(self, page):
        page.count = self.first
        super().load(page)

    def hit(self, page):
        page.count += page.count < self.most

    def evict(self):
        while self.queue[0].count:
            self.queue[0].count -= 1
            self.queue.append(self.queue.pop(0))
        return self.queue.pop(0)


class Slru(Policy):
    """The queue is probation."""

    def __init__(self, frames):
        super().__init__(frames)
        self.protected = []

    def hit(self, page):
        if not take(self.queue, page):
            self.protected.remove(page)
        self.protected.append(page)
        if len(self.protected) > 4 * self.frames // 5:
            self.queue.append(self.protected.pop(0))

    def evict(self):
        return self.queue.pop(0)


class Remembering(Policy):
    """Each page has a list of the times of its references, which its ghost keeps."""

    def __init__(self, frames, most_ghosts):
        super().__init__(frames)
        self.most_ghosts, self.ghosts, self.known, self.now = most_ghosts, {}, [], 0

    def make_room(self, number, full):
        self.known = self.ghosts.pop(number, [])
        victim = super().make_room(number, full)
        if victim:
            self.ghosts[victim.number] = victim.times
        if len(self.ghosts) > self.most_ghosts:
            del self.ghosts[next(iter(self.ghosts))]
        return victim

    def load(self, page):
        page.times = self.known
        super().load(page)
        self.hit(page)

    def hit(self, page):
        page.times.append(self.now)
        self.now += 1


class Lru2(Remembering):
    def __init__(self, frames, history=4, forget=0):
        super().__init__(frames, 0 if forget else history * frames or math.inf)

    def evict(self):
        victim = min(self.queue, key=lambda page: (page.times[-2:-1], page.loaded))
        self.queue.remove(victim)
        return victim


class MultiQueue(Remembering):
    """The queue has all eight, and each page knows which it is on."""

    def __init__(self, frames, lifetime=10000, history=4):
        super().__init__(frames, history * frames)
        self.lifetime = lifetime

    def place(self, page, level):
        page.level, page.deadline = level, self.now + self.lifetime
        self.queue.remove(page)
        self.queue.append(page)

    def hit(self, page):
        self.place(page, min(7, int(math.log2(len(page.times) + 1))))
        super().hit(page)
        for level in range(1, 8):
            oldest = next((page for page in self.queue if page.level == level), None)
            if oldest and oldest.deadline < self.now:
                self.place(oldest, level - 1)

    def evict(self):
        victim = min(self.queue, key=lambda page: page.level)
        self.queue.remove(victim)
        return victim


class WTinyLfu(Policy):
    """The queue is the window."""

    def __init__(self, frames):
        super().__init__(frames)
        self.main, self.counts, self.tally = Slru(99 * frames // 100), collections.Counter(), 0

    def count(self, number):
        self.counts[number] += 1
        self.tally += 1
        if self.tally == 10 * self.frames:
            self.tally //= 2
            self.counts = collections.Counter({n: count // 2 for n, count in self.counts.items()})

    def hit(self, page):
        self.count(page.number)
        if take(self.queue, page):
            self.queue.append(page)
        else:
            self.main.hit(page)

    def make_room(self, number, full):
        self.count(number)
        if len(self.queue) < self.frames - self.main.frames:
            return None
        candidate = self.queue.pop(0)
        if full and (not self.main.frames or
                     self.counts[candidate.number] <= self.counts[self.main.queue[0].number]):
            return candidate
        self.main.load(candidate)
        return self.main.evict() if full else None
