# SPDX-License-Identifier: GPL-2.0
"""The policies, each as literally as its definition allows, and sharing no code with swaplab.

Speed is no aim: a victim is found by looking at every page. random, wsclock and two-list are
missing, since their definitions leave choices open. host/policy-models.c has lirs.
"""
import math

import frequency
import linux
import reuse
from base import Page, Policy, take


def lowest(rank, ticks=False):
    """A policy that evicts the page of the lowest rank."""

    class Ranked(Policy):
        ticks_clear_young = ticks

        def evict(self):
            victim = min(self.queue, key=rank)
            self.queue.remove(victim)
            return victim

    return Ranked


class Clock(Policy):
    """The queue is the ring, starting at the hand."""

    def evict(self):
        while self.queue[0].young:
            self.queue[0].young = False
            self.queue.append(self.queue.pop(0))
        return self.queue.pop(0)


class SecondChance(Clock):
    ticks_clear_young = True


class ClockWithoutLoadBit(Clock):
    load_sets_young = False


class EnhancedClock(Policy):
    def one_round(self):
        noted = None
        for page in self.queue:
            if not page.young and not page.dirty:
                return page
            if not noted and not page.young:
                noted = page
            if not noted:
                page.young = False
        return noted

    def evict(self):
        victim = self.one_round() or self.one_round()
        at = self.queue.index(victim)
        self.queue = self.queue[at + 1:] + self.queue[:at]
        return victim


class Sieve(Policy):
    load_sets_young = False
    hand = 0

    def evict(self):
        while self.queue[self.hand].young:
            self.queue[self.hand].young = False
            self.hand = (self.hand + 1) % len(self.queue)
        victim = self.queue.pop(self.hand)
        if self.hand == len(self.queue):
            self.hand = 0
        return victim


class Probation(Policy):
    """New pages go to the queue, and those whose ghost is found go to main."""

    def __init__(self, frames):
        super().__init__(frames)
        self.main, self.ghosts, self.known = [], [], False

    def make_room(self, number, full):
        self.known = take(self.ghosts, number)
        return super().make_room(number, full)

    def load(self, page):
        page.count = 0
        (self.main if self.known else self.queue).append(page)

    def remember(self, page, most):
        self.ghosts.append(page.number)
        if len(self.ghosts) > most:
            self.ghosts.pop(0)
        return page


class TwoQ(Probation):
    def hit(self, page):
        if take(self.main, page):
            self.main.append(page)

    def evict(self):
        if len(self.queue) > self.frames // 4:
            return self.remember(self.queue.pop(0), self.frames // 2)
        return self.main.pop(0)


class S3Fifo(Probation):
    def hit(self, page):
        page.count = min(3, page.count + 1)

    def evict(self):
        if len(self.main) <= self.frames - self.frames // 10:
            while self.queue:
                page = self.queue.pop(0)
                if page.count < 2:
                    return self.remember(page, 9 * self.frames // 10)
                page.count = 0
                self.main.append(page)
        while self.main[0].count:
            self.main[0].count -= 1
            self.main.append(self.main.pop(0))
        return self.main.pop(0)


class Clock2QPlus(Probation):
    entries, has_evicted = 0, False

    def __init__(self, frames, ghost=50):
        super().__init__(frames)
        self.share, self.most_ghosts = frames // 10, frames * ghost // 100

    def load(self, page):
        self.known |= not self.has_evicted and len(self.queue) >= self.share
        self.entries += not self.known
        page.entry = self.entries
        super().load(page)

    def hit(self, page):
        if page in self.main or 2 * (self.entries - page.entry) >= self.share:
            page.count = 1

    def first_clear(self, queue):
        while queue:
            page = queue.pop(0)
            if not page.count:
                return page
            page.count = 0
            self.main.append(page)
        return None

    def evict(self):
        self.has_evicted = True
        page = len(self.main) <= self.frames - self.share and self.first_clear(self.queue)
        return self.remember(page, self.most_ghosts) if page else self.first_clear(self.main)


class Adaptive(Policy):
    """What ARC and CAR share, under the names of their papers."""

    def __init__(self, frames):
        super().__init__(frames)
        self.t1, self.t2, self.b1, self.b2, self.p = [], [], [], [], 0

    def adapt(self, number):
        if number in self.b1:
            self.p = min(self.frames, self.p + max(1, len(self.b2) // len(self.b1)))
        elif number in self.b2:
            self.p = max(0, self.p - max(1, len(self.b1) // len(self.b2)))

    def demote(self, from_t1):
        page = (self.t1 if from_t1 else self.t2).pop(0)
        (self.b1 if from_t1 else self.b2).append(page.number)
        return page

    def trim_ghosts(self):
        if len(self.t1 + self.b1) == self.frames:
            self.b1.pop(0)
        elif len(self.t1 + self.t2 + self.b1 + self.b2) == 2 * self.frames:
            self.b2.pop(0)

    def load(self, page):
        known = take(self.b1, page.number) or take(self.b2, page.number)
        (self.t2 if known else self.t1).append(page)


class Arc(Adaptive):
    def hit(self, page):
        if not take(self.t1, page):
            self.t2.remove(page)
        self.t2.append(page)

    def make_room(self, number, full):
        if not full:
            return None
        self.adapt(number)
        if number not in self.b1 + self.b2:
            if len(self.t1) == self.frames:
                return self.t1.pop(0)
            self.trim_ghosts()
        size = len(self.t1)
        return self.demote(size > self.p or (size == self.p > 0 and number in self.b2))


class Car(Adaptive):
    load_sets_young = False

    def evict(self):
        while True:
            from_t1 = len(self.t1) >= max(1, self.p)
            clock = self.t1 if from_t1 else self.t2
            if not clock[0].young:
                return self.demote(from_t1)
            clock[0].young = False
            self.t2.append(clock.pop(0))

    def make_room(self, number, full):
        victim = super().make_room(number, full)
        if full and number not in self.b1 + self.b2:
            self.trim_ghosts()
        self.adapt(number)
        return victim


POLICIES = {
    "fifo": lowest(lambda page: page.loaded),
    "clock": Clock,
    "second-chance": SecondChance,
    "enhanced-clock": EnhancedClock,
    "nru": lowest(lambda page: (page.young, page.dirty, page.loaded), ticks=True),
    "nfu": lowest(lambda page: (page.young_ticks + page.young, page.loaded), ticks=True),
    "aging": lowest(lambda page: (page.young, page.register, page.loaded), ticks=True),
    "clock:load_bit=0": ClockWithoutLoadBit,
    "opt": lowest(lambda page: (-page.next_use, page.dirty, -page.loaded)),
    "lru": lowest(lambda page: page.used),
    "mru": lowest(lambda page: -page.used),
    "lfu": lowest(lambda page: (page.uses, page.used)),
    "mfu": lowest(lambda page: (-page.uses, page.used)),
    "2q": TwoQ,
    "arc": Arc,
    "car": Car,
    "s3fifo": S3Fifo,
    "sieve": Sieve,
    "gclock": frequency.GClock,
    "slru": frequency.Slru,
    "lru-2": frequency.Lru2,
    "mq": frequency.MultiQueue,
    "w-tinylfu": frequency.WTinyLfu,
    "clock2q-plus": Clock2QPlus,
    "clock-pro": reuse.clock_pro,
    "lirs2": reuse.Lirs2,
    "linux-lru": linux.Lists,
    "mglru": linux.Generations,
}


def create(name, frames):
    if name in POLICIES:
        return POLICIES[name](frames)
    name, *settings = name.split(":")
    pairs = (setting.split("=") for setting in settings)
    return POLICIES[name](frames, **{key: int(value) for key, value in pairs})


def next_uses(trace):
    """For each reference, the time of the next one to its page."""
    coming, times = {}, []
    for now in reversed(range(len(trace))):
        times.append(coming.get(trace[now][0], math.inf))
        coming[trace[now][0]] = now
    return times[::-1]


def count(name, frames, trace, tick=100):
    """Returns the misses and writebacks of a trace, which is a list of (page, is_write)."""
    policy, resident, misses, writebacks = create(name, frames), {}, 0, 0
    for now, ((number, is_write), next_use) in enumerate(zip(trace, next_uses(trace))):
        page = resident.get(number)
        if page:
            page.young = True
            policy.hit(page)
        else:
            misses += 1
            victim = policy.make_room(number, len(resident) == frames)
            if victim:
                writebacks += resident.pop(victim.number).dirty
            page = resident[number] = Page(number, now)
            page.young = policy.load_sets_young
            policy.load(page)
        page.dirty |= is_write
        page.used, page.next_use = now, next_use
        page.uses += 1
        if policy.ticks_clear_young and (now + 1) % tick == 0:
            for page in resident.values():
                page.young_ticks += page.young
                page.register = page.young << 7 | page.register >> 1
                page.young = False
    return misses, writebacks
