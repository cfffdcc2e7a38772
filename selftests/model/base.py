# SPDX-License-Identifier: GPL-2.0
"""What the models of all the policies are made of."""
import math


class Page:
    """A resident page: its bits, and what has happened to it since it was loaded."""

    def __init__(self, number, now):
        self.number, self.loaded, self.used = number, now, now
        self.young = self.dirty = False
        self.uses = self.young_ticks = self.register = 0
        self.next_use = math.inf


class Policy:
    """make_room() is called at each miss, and returns a victim if memory is full."""

    ticks_clear_young = False
    load_sets_young = True

    def __init__(self, frames):
        self.frames = frames
        self.queue = []

    def make_room(self, number, full):
        return self.evict() if full else None

    def load(self, page):
        self.queue.append(page)

    def hit(self, page):
        pass


def take(queue, item):
    """Removes the item, and says whether it was there."""
    found = item in queue
    if found:
        queue.remove(item)
    return found
