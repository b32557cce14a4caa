"""What the heads truly have left. One that runs out is dead, until its battery is swapped."""

from collections.abc import Iterable, Mapping

from uav_cluster_collect.model.scenario import Head

ROUNDING = 1e-9  # Of a battery, by which one that is exactly empty may be overdrawn.


class HeadBatteries:
    def __init__(self, heads: Iterable[Head], drain_ratios: Mapping[str, float]) -> None:
        self._heads = {head.id: head for head in heads if head.battery_j is not None}
        self._full_j = {name: head.battery_j or 0.0 for name, head in self._heads.items()}
        self._ratios, self._round = drain_ratios, 0
        self.left_j = dict(self._full_j)
        self.died_in: dict[str, int] = {}  # The round.

    def charges(self) -> dict[str, float]:
        """Return the charge of each living head, from 0 to 1."""
        living = (name for name in self.left_j if name not in self.died_in)
        return {n: min(max(self.left_j[n] / (self._full_j[n] or 1.0), 0.0), 1.0) for n in living}

    def on_round(self, round_: int) -> None:
        """Apply a round's harvest and idle cost. More calls for the same round do nothing."""
        if round_ == self._round:
            return
        self._round = round_
        for name, head in self._heads.items():
            self.left_j[name] = min(self.left_j[name], self._full_j[name]) + head.harvest_j
            self.drain(name, head.idle_j)

    def drain(self, name: str, joules: float) -> None:
        if name in self.left_j and name not in self.died_in:
            self.left_j[name] -= joules * self._ratios.get(name, 1.0)
            if self.left_j[name] < -ROUNDING * self._full_j[name]:
                self.died_in[name] = self._round

    def swap(self, name: str) -> None:
        self.left_j[name] = self._full_j[name]
        self.died_in.pop(name, None)
