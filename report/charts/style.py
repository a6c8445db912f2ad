"""The look of each curve. Dash and marker tell curves apart without colour."""

import itertools
import math
import zlib
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from tablebench.report.comparison import Comparison
from tablebench.report.runs.labels import PROPAGATORS, RESTORATIONS, SOLVERS, joined

# The first seven are Okabe and Ito's, which stay distinct under the common colour blindnesses.
COLOURS = (
    *("#0072B2", "#D55E00", "#56B4E9", "#CC79A7", "#009E73", "#E69F00", "#000000"),
    *("#6A3D9A", "#7F7F7F", "#8C510A", "#999933", "#B2182B", "#01665E", "#E7298A"),
    *("#4B6A00", "#1B2A78", "#A000C8", "#00A5B5", "#2F4F4F", "#5FB800"),
)
OTHER_COLOURS = (
    *("#332288", "#CC6677", "#117733", "#AA4499", "#44AA99", "#882255"),
    *("#C9A800", "#4C8BD9", "#555555", "#EE7733"),
)
#: A new curve avoids the colours within this distance in RGB of a known rival's.
CLOSE_COLOURS = 125
DASHES: tuple[tuple[float, ...], ...] = (
    (7, 1.5),
    (),
    (1, 1),
    (5, 1.5, 1, 1.5),
    (3, 2),
    (4, 1.2, 1, 1.2, 1, 1.2),
    (1, 2.4),
    (8, 1.5, 2.5, 1.5),
    (2, 1),
)
#: A letter, or a star by its points and its angle, as matplotlib takes them.
Marker = str | tuple[int, int, int]
MARKERS: tuple[Marker, ...] = (
    *"so^vDP*Xph<>dH",
    *((4, 1, 0), (6, 1, 0), (3, 1, 0), (4, 1, 45), (3, 1, 180), (8, 1, 0)),
)
#: These propagators get their looks last, so that the others keep those of earlier releases.
LATER = ("STR3", "STRbit", "GAC4R", "MDD4R", "CD", "shortSTR2", "STR-N")
#: In points, on the page. The setting lines.markersize scales all markers from this.
MARKER_SIZE = 5
#: Which part of a propagator's marker is filled under each restoration strategy.
FILLS = ("full", "left", "top", "right", "bottom")


class Look(NamedTuple):
    colour: str
    dash: tuple[float, ...]
    marker: Marker
    filled: bool = True
    part: str = "full"


def _known_looks() -> dict[str, Look]:
    ring = [
        Look(COLOURS[place % len(COLOURS)], DASHES[place % len(DASHES)], marker)
        for place, marker in enumerate(MARKERS * 3)
    ]
    first = [label for label in (*PROPAGATORS.values(), *SOLVERS.values()) if label not in LATER]
    looks = {
        label: look
        for labels in ([*first, *LATER], RESTORATIONS.values())
        for label, look in zip(labels, ring, strict=False)
    }
    for strategy, part in zip(RESTORATIONS.values(), itertools.cycle(FILLS)):
        for propagator in PROPAGATORS.values():
            look = looks[propagator]._replace(dash=looks[strategy].dash, part=part)
            looks[joined([propagator, strategy])] = look
    return looks


#: A new label is added when it is first asked for, so that it looks the same in every figure.
_looks = _known_looks()


def _are_close(one: str, other: str) -> bool:
    return math.dist(bytes.fromhex(one[1:]), bytes.fromhex(other[1:])) < CLOSE_COLOURS


def _new_look(label: str, rivals: Sequence[Look]) -> Look:
    """A hollow marker, with the colour, dash and shape that new labels have used least.

    A hash of the label breaks ties.
    """
    start = zlib.crc32(label.encode(errors="backslashreplace"))
    given = [look for look in _looks.values() if not look.filled]

    def least_used(options: Iterable[Any], used: list[Any]) -> Any:
        ring = list(options)
        turn = start % len(ring)
        return min(ring[turn:] + ring[:turn], key=used.count)

    marker = least_used(MARKERS, [look.marker for look in given])
    beside = {look.dash for look in given if look.marker == marker}
    dashes = [dash for dash in DASHES if dash not in beside] or DASHES
    taken = [look.colour for look in rivals if look.filled]
    apart = [one for one in OTHER_COLOURS if not any(_are_close(one, each) for each in taken)]
    return Look(
        least_used(
            apart if len(apart) > len(given) else OTHER_COLOURS, [look.colour for look in given]
        ),
        least_used(dashes, [look.dash for look in given]),
        marker,
        filled=False,
    )


def line_styles(labels: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Arguments of `Axes.plot` for each label. Call it when a chart is made, not when drawn."""
    styles = {}
    labels = list(labels)
    rivals = [_looks[label] for label in labels if label in _looks]
    for label in labels:
        if label not in _looks:
            _looks[label] = _new_look(label, rivals)
        look = _looks[label]
        styles[label] = {
            "color": look.colour,
            "linestyle": (0, look.dash) if look.dash else "-",
            "marker": look.marker,
            "markersize": 1.5 * MARKER_SIZE
            if look.marker == "*" or isinstance(look.marker, tuple)
            else MARKER_SIZE,
            "markerfacecolor": look.colour if look.filled else "white",
            "markerfacecoloralt": "white",
            "fillstyle": look.part,
        }
    return styles


def curve_styles(comparison: Comparison) -> dict[str, dict[str, Any]]:
    """Each also has a `label` for legends, which tells of wrong answers and of mixed builds."""
    styles = line_styles(comparison.labels)
    builds = comparison.runs.groupby("configuration")["program"].nunique()
    for label, style in styles.items():
        wrong = comparison.wrong.get(label, 0)
        remarks = joined(
            [f"{wrong:,} wrong" * (wrong > 0), f"{builds[label]} builds" * int(builds[label] > 1)]
        )
        style["label"] = f"{label} ({remarks})" if remarks else label
    return styles
