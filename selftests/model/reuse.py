# SPDX-License-Identifier: GPL-2.0
"""The two descendants of lirs, with a real list and a real stack where the module has times."""
import math

from base import Policy, take
from frequency import GClock


class Entry:
    """A hot page, a cold page or a ghost. Only a ghost has no page."""

    def __init__(self, page):
        self.page, self.number = page, page.number
        self.hot = self.trial = self.used = False


class ClockPro(Policy):
    """The queue is the one list."""

    def __init__(self, frames, history):
        super().__init__(frames)
        self.most_ghosts, self.last, self.loads = history * frames, None, 0
        self.least = self.target = max(2, frames // 100)

    def adapt(self, change):
        most = min(self.frames - self.least, 99 * self.frames // 100)
        self.target = max(self.least, min(most, self.target + change))

    def requeue(self, entry, hot, trial):
        take(self.queue, entry)
        self.queue.append(entry)
        entry.hot, entry.trial, entry.used = hot, trial, False

    def end_trial(self, entry):
        if entry.trial:
            self.adapt(1 if entry.used else -1)
            entry.trial = False
            if not entry.page:
                self.queue.remove(entry)

    def oldest_hot(self):
        return [entry.hot for entry in self.queue].index(True)

    def walk(self, tested):
        for entry in self.queue[self.oldest_hot():self.queue.index(tested)]:
            self.end_trial(entry)
            if entry.hot:
                self.requeue(entry, hot=entry.used, trial=False)
                if not entry.hot:
                    return True
        return False

    def passes(self, tested):
        self.adapt(1)
        tested.used = False
        while sum(entry.hot for entry in self.queue) >= self.frames - self.target:
            if not tested.trial:
                return False
            turned_cold = self.walk(tested)
            for entry in self.queue[:self.oldest_hot()]:
                self.end_trial(entry)
            if not turned_cold:
                return False
        return True

    def evict(self):
        while True:
            entry = next(entry for entry in self.queue if entry.page and not entry.hot)
            if not entry.used:
                break
            hot = entry.trial and self.passes(entry)
            self.requeue(entry, hot, not hot)
        victim, entry.page = entry.page, None
        if not entry.trial:
            self.queue.remove(entry)
        while sum(not entry.page for entry in self.queue) > self.most_ghosts:
            self.end_trial(next(entry for entry in self.queue if entry.trial))
        return victim

    def load(self, page):
        ghost = next((entry for entry in self.queue if entry.number == page.number), None)
        self.loads += 1
        hot = self.passes(ghost) if ghost else self.loads <= self.frames - self.least
        take(self.queue, ghost)
        page.entry, self.last = Entry(page), page
        self.requeue(page.entry, hot, not hot)

    def hit(self, page):
        page.entry.used |= page is not self.last
        self.last = page


def clock_pro(frames, history=2):
    return ClockPro(frames, history) if frames >= 4 else GClock(frames, max=1, load=0)


class Mark:
    def __init__(self, number, dummy=False):
        self.number, self.dummy = number, dummy


class Lirs2(Policy):
    """The queue has the resident HIR pages, and the stack the live marks, the lowest first."""

    def __init__(self, frames, history=2):
        super().__init__(frames)
        self.lir_share = max(0, frames - max(4, frames // 100))
        self.most_evicted = history * frames or math.inf
        self.lir, self.marks, self.stack, self.evicted, self.last = {}, {}, [], [], None

    def evict(self):
        self.evicted.append(self.queue[0].number)
        return self.queue.pop(0)

    def floor(self):
        lir_marks = (at for at, mark in enumerate(self.stack) if mark.number in self.lir)
        return next(lir_marks, len(self.stack))

    def refer(self, page):
        number, self.last = page.number, page
        if number not in self.marks:
            self.marks[number] = None, Mark(number, dummy=True)
            self.stack.append(self.marks[number][1])
        earlier, later = self.marks[number]
        qualifies = take(self.stack, earlier) and not earlier.dummy and number not in self.lir
        self.marks[number] = later, Mark(number)
        self.stack.append(self.marks[number][1])

        take(self.queue, page)
        take(self.evicted, number)
        if qualifies:
            self.queue.append(self.lir.pop(self.stack[self.floor()].number))
        if number in self.lir or len(self.lir) < self.lir_share:
            self.lir[number] = page
        else:
            self.queue.append(page)

        del self.stack[:self.floor()]
        while len(self.stack) > 8 * self.frames:
            self.stack.remove(next(mark for mark in self.stack if mark.number not in self.lir))
        while len(self.evicted) > self.most_evicted:
            for mark in self.marks.pop(self.evicted.pop(0)):
                take(self.stack, mark)

    load = refer

    def hit(self, page):
        if page is not self.last:
            self.refer(page)
