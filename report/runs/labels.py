"""What configurations are called: the literature's spellings, and only what tells them apart."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from tablebench.records.identity import SETTING_FIELDS
from tablebench.report.text import natural_order

# Reports are made from records alone, so these repeat the engine's registries. A test ties them.
PROPAGATORS = {
    "ct": "CT",
    "ct-delta": "CT(Δ)",
    "ct-t": "CT(T)",
    "ct-b": "CT(B)",
    "basic": "B",
    "incremental": "I",
    "dfa": "DFA",
    "str2": "STR2",
    "short-str2": "shortSTR2",
    "str-n": "STR-N",
    "str3": "STR3",
    "strbit": "STRbit",
    "gac4r": "GAC4R",
    "mdd4r": "MDD4R",
    "cd": "CD",
    "seg": "SEG",
    "seg-ct": "SEG(CT)",
    "auto": "auto",
}
RESTORATIONS = {
    "trail": "trailing",
    "copy": "copying",
    "recompute": "recomputation",
    "recollect": "recollection",
    "hybrid": "hybrid",
}
SOLVERS = {"gecode": "Gecode", "ace": "ACE"}

#: How the settings that tune a restoration strategy are written.
TUNINGS = {"copy_distance": "d={:.0f}", "adaptive_distance": "a={:.0f}", "collection": "by {}"}
#: How the others are written. The label of `run --label` comes last.
SEARCHES = {
    "encoding": "{}",
    "search": "{}",
    "value_order": "{}",
    "all_solutions": "all solutions",
    "solution_limit": "≤{:.0f} solutions",
    "node_limit": "≤{:.0f} nodes",
    "tabulated": "tabulated by {}",
    "label": "{}",
}
SETTINGS = tuple(field for field in SETTING_FIELDS if field != "profile")

Configuration = Mapping[str, Any]
#: A record's `propagator`, and whether that is an external solver.
Program = tuple[str, bool]


def propagator_label(name: str) -> str:
    return PROPAGATORS.get(name) or SOLVERS.get(name, name)


def propagator_labels(given: Mapping[Program, str | None]) -> dict[Program, str]:
    """`given` has the labels that users chose. One that clashes gets the file's name added."""
    wanted = {program: own or propagator_label(program[0]) for program, own in given.items()}
    uses = Counter(wanted.values())

    def distinct(name: str, outside: bool) -> str:
        label = wanted[name, outside]
        if uses[label] == 1 or name in (SOLVERS if outside else PROPAGATORS):
            return label
        return f"{label} ({'external' if outside else name})"

    return dict(zip(wanted, told_apart([distinct(*program) for program in wanted]), strict=True))


def told_apart(labels: Sequence[str]) -> list[str]:
    """Adds "#2", "#3" and so on to a repeated label, so that no two share a curve."""
    distinct: list[str] = []
    for label in labels:
        name, copy = label, 1
        while name in distinct:
            copy += 1
            name = f"{label} #{copy}"
        distinct.append(name)
    return distinct


def restoration_label(name: str) -> str:
    return RESTORATIONS.get(name, name)


def strategy_labels(configurations: Sequence[Configuration]) -> list[str]:
    """Each one's restoration strategy with the tunings that vary; empty for an external solver."""
    varying = [
        field for field in TUNINGS if len({each[field] for each in configurations} - {None}) > 1
    ]
    return [
        " ".join(
            [restoration_label(each["restoration"] or "")]
            + [TUNINGS[field].format(each[field]) for field in varying if each[field] is not None]
        )
        for each in configurations
    ]


def search_labels(configurations: Sequence[Configuration]) -> list[str]:
    """Each one's other settings as far as they vary, and its encoding in any case."""
    varying = [
        field
        for field in SEARCHES
        if field == "encoding" or len({each[field] or None for each in configurations}) > 1
    ]
    return [
        joined(SEARCHES[field].format(each[field]) for field in varying if each[field])
        for each in configurations
    ]


def joined(parts: Iterable[str]) -> str:
    return ", ".join(part for part in parts if part)


def in_order(labels: Iterable[str]) -> list[str]:
    """Distinct labels in the order of the registries, then the rest by name."""
    known = [*PROPAGATORS.values(), *RESTORATIONS.values(), *SOLVERS.values()]

    def rank(label: str) -> tuple[list[int], list[str | int], str]:
        words = label.replace(",", " ").split()[:2]
        places = [known.index(word) if word in known else len(known) for word in words]
        return places, natural_order(label), label

    return sorted(set(labels), key=rank)


def as_given(runs: pd.DataFrame, column: str = "configuration") -> list[str]:
    """The distinct labels in `column`, in the order in which the user named the configurations.

    That is the order of `-p`, or of a study file. Records that lack it come last, `in_order`.
    """
    labels = in_order(runs[column].dropna().unique())
    if "position" not in runs:
        return labels
    own = runs["position"].fillna(math.inf)
    # Positions from several commands interleave, so each propagator's rows are kept together.
    lead = own.groupby(runs.get("propagator_label", runs[column]).to_numpy()).transform("min")
    first = [each.groupby(runs[column].to_numpy()).min().to_dict() for each in (lead, own)]
    return sorted(labels, key=lambda label: [each[label] for each in first])
