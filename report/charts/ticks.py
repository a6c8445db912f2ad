"""The ticks of a logarithmic axis. Unlike the charts, this module imports matplotlib at once."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.ticker import Locator, MaxNLocator

from tablebench.report.charts.axes import compact
from tablebench.report.charts.layout import em

MOST_TICKS = 10
#: The multiples of each power of ten that get a tick, from the densest choice to the sparsest.
MULTIPLES = ((1, 1.2, 1.5, 2, 3, 5, 7), (1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,))


class RoundLogLocator(Locator):
    """As many round ticks as have room for their labels, at the length that the axis then has."""

    def __init__(self, preferred: Sequence[float] = ()) -> None:
        self._preferred = list(preferred)

    def __call__(self) -> list[float]:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        across = axis.axis_name == "x"
        inches = axis.axes.bbox.size[0 if across else 1] / axis.figure.dpi
        ems_per_unit = inches / em(f"{axis.axis_name}tick.labelsize") / math.log(high / low)

        def apart(one: float, other: float) -> bool:
            characters = (len(compact(one)) + len(compact(other))) / 2
            needed = 0.64 * characters + 0.6 if across else 1.6
            return math.log(other / one) * ems_per_unit >= needed

        def fit(ticks: list[float]) -> bool:
            pairs = itertools.pairwise(ticks)
            return 0 < len(ticks) <= MOST_TICKS and all(itertools.starmap(apart, pairs))

        if fit(self._preferred):
            return self._preferred
        # The densest choice that fits wins, unless it has under three ticks and another has more.
        inside = ([tick for tick in each if low <= tick <= high] for each in _choices(low, high))
        return max(filter(fit, inside), key=lambda ticks: min(len(ticks), 3), default=[])


def _choices(low: float, high: float) -> Iterator[list[float]]:
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    for multiples in MULTIPLES:
        yield [multiple * 10.0**power for power in powers for multiple in multiples]
    for stride in range(2, len(powers) + 1):
        for offset in range(stride):
            yield [10.0**power for power in powers if power % stride == offset]
    if high < 3 * low:
        for bins in (4, 2):
            yield list(MaxNLocator(bins, steps=[1, 2, 5, 10]).tick_values(low, high))
