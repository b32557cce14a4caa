"""The moats that are known, and each head's stakes in them."""

import numpy as np

from uav_cluster_collect.model.problem import Flags, Floats, Ints
from uav_cluster_collect.solvers.moats.hints import Dual
from uav_cluster_collect.solvers.moats.kernels.ascent import Stakes, affordable, owed
from uav_cluster_collect.solvers.moats.kernels.growth import Envelope, Tastes, depths, promising

PATIENCE = 2  # A moat is forgotten after this many rounds in a row with next to no width.


class Pool:
    """The known moats. A stake is one head's share of one moat.

    `members` holds the heads of one moat after another. `paid` and `width` have an entry for each
    member.
    """

    def __init__(self, tastes: Tastes, rng: np.random.Generator) -> None:
        self._tastes, self._size = tastes, len(tastes.weight)
        # Summed over a moat's members, they hash it.
        self._marks = rng.integers(2**40, size=self._size)
        self._sizes, self._keys, self._idle = (np.zeros(0, int) for _ in range(3))
        self.members = np.zeros(0, int)
        self._depth, self.paid, self.width = (np.zeros(0) for _ in range(3))
        self.staked = np.zeros(0, int)  # The members that are stakes, in the order of `Stakes`.

    @property
    def first(self) -> Ints:
        return np.append(0, np.cumsum(self._sizes))

    def add(self, sizes: Ints, members: Ints) -> None:
        """Add those of these moats that are new."""
        if not len(sizes):
            return
        keys = np.add.reduceat(self._marks[members], np.cumsum(sizes) - sizes)
        is_new = np.zeros(len(keys), bool)
        is_new[np.unique(keys, return_index=True)[1]] = True
        is_new &= ~np.isin(keys, self._keys)
        sizes, members = sizes[is_new], members[np.repeat(is_new, sizes)]
        depth = depths(self._tastes, np.append(0, np.cumsum(sizes)), members)
        self._sizes, self._keys = np.append(self._sizes, sizes), np.append(self._keys, keys[is_new])
        self._idle = np.pad(self._idle, (0, len(sizes)))
        self.members, self._depth = np.append(self.members, members), np.append(self._depth, depth)
        self.paid, self.width = (np.pad(old, (0, len(members))) for old in (self.paid, self.width))

    def stakes(self) -> Stakes:
        first = np.searchsorted(self.members[self.staked], np.arange(self._size + 1))
        moat = np.repeat(np.arange(len(self._sizes), dtype=np.uint32), self._sizes)
        return Stakes(first.astype(np.uint32), moat[self.staked], self._depth[self.staked])

    def envelope(self, times: Floats) -> Envelope:
        """Return what each head is left to pay. `times` is how often the tour enters each moat."""
        stakes = self.stakes()
        return Envelope(stakes.first.astype(int), stakes.depth, owed(stakes, times))

    def restake(self, times: Floats, least_miss: float) -> None:
        """Keep the stakes in use, and add each that raises a head's share by over `least_miss`."""
        missed = np.repeat(1 - least_miss - times, self._sizes)
        wanted = promising(self.envelope(times), self.members, self._depth, missed)
        staked = np.flatnonzero(wanted | (self.width > 0) | (self.paid > 0))
        staked = staked[np.argsort(self._depth[staked])]
        heads = self.members[staked].astype(np.uint16 if self._size < 2**16 else int)
        self.staked = staked[np.argsort(heads, kind="stable")]  # By radix, for 16 bits.

    def prune(self, is_wide: Flags) -> Flags:
        """Forget the moats that have long been narrow, and return which are kept."""
        self._idle = np.where(is_wide, 0, self._idle + 1)
        kept = self._idle < PATIENCE
        stays = np.repeat(kept, self._sizes)
        self.staked = (np.cumsum(stays) - 1)[self.staked[stays[self.staked]]]
        self._sizes, self._keys, self._idle = self._sizes[kept], self._keys[kept], self._idle[kept]
        self.members, self._depth = self.members[stays], self._depth[stays]
        self.paid, self.width = self.paid[stays], self.width[stays]
        return kept

    def dual(self, price: float) -> tuple[Dual, Floats]:
        """Return the present dual with its bound still 0, and every moat's width."""
        stakes = self.stakes()
        each = affordable(stakes, self.width[self.staked])
        widths = np.bincount(stakes.moat, each, len(self._sizes)).astype(float)
        has, used = widths > 0, each > 0
        first, members = (
            np.append(0, np.cumsum(self._sizes[has])),
            self.members[np.repeat(has, self._sizes)],
        )
        heads, moats = self.members[self.staked[used]], (np.cumsum(has) - 1)[stakes.moat[used]]
        return Dual(0.0, price, first, members, widths[has], heads, moats, each[used]), widths
