"""Before and after: the instances on which a configuration differs from its baseline."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from tablebench.report.comparison import Comparison, Filter, compare
from tablebench.report.content import Column, ReportTable, Section
from tablebench.report.runs.labels import as_given
from tablebench.report.runs.measures import Measure
from tablebench.report.statistics import TIE
from tablebench.report.tables.drift import Drift, Pair, measure_drift, without_control
from tablebench.report.tables.summary import default_baseline

LOST, SOLVED = "newly lost", "newly solved"
#: Without repeats, a change must exceed this factor, and this much in the unit of the axes.
UNREPEATED_FACTOR, UNREPEATED_DIFFERENCE = 1.25, 1


def _kinds(measure: Measure) -> list[str]:
    """In the order in which they are listed: bad news first."""
    worse, better = ("slower", "faster") if measure.is_time else ("larger", "smaller")
    return [LOST, worse, SOLVED, better]


def pairs(runs: pd.DataFrame, chosen: str | None, default: str | None) -> list[tuple[str, str]]:
    """Pairs of a baseline and the configuration that is compared with it.

    Where the runs have several labels, a configuration's baseline is the one with the same
    settings: under the label of the baseline that the user has `chosen`, or else under the label
    that ran first.
    """
    ordered, baseline = as_given(runs), chosen or default
    runs = runs[["configuration", "label", "finished"]].fillna("")
    first = runs.sort_values("finished", kind="stable").drop_duplicates("configuration")
    sets = dict(zip(first["configuration"], first["label"], strict=True))
    if len(set(sets.values())) == 1:
        return [(baseline, each) for each in ordered if baseline and each != baseline]
    home = sets.get(chosen, next(iter(sets.values()), None))
    settings = {each: each.removesuffix(f", {label}") for each, label in sets.items()}
    found = []
    for after in ordered:
        alike = [each for each in sets if settings[each] == settings[after]]
        before = min(alike, key=lambda each: sets[each] != home)
        if len(alike) == 1 and baseline and sets[after] != home:
            before = baseline
        if before != after:
            found.append((before, after))
    return found


def changes(pair: Pair, drift: Drift | None = None) -> pd.DataFrame:
    """A row for each instance, with the kind of its `change`, or "" if that is within the noise."""
    measure, runs, ratios = pair.comparison.measure, pair.comparison.runs, pair.ratios
    old, new = (
        runs[runs["configuration"] == label].set_index("key").sort_index()
        for label in (pair.before, pair.after)
    )
    was, now = (each["time"].replace(np.inf, np.nan) for each in (old, new))
    lowest, highest = measure.extremes
    if drift:
        ratios = ratios / drift.mean.mean
        new = new.assign(
            **{name: new[name] * drift.mean.mean for name in ("time", lowest, highest)}
        )
    repeated = (old["repeats"] > 1) | (new["repeats"] > 1)
    spreads = pd.concat(
        [
            (each[highest].clip(lower=measure.least) / each[lowest].clip(lower=measure.least))
            .where(each["solved"] & (each["repeats"] > 1))
            .replace(np.inf, np.nan)
            for each in (old, new)
        ],
        axis=1,
    )
    # Two or three repeats can agree by chance, so the median spread of all runs sets a minimum.
    typical = np.fmax(TIE, pd.Series(spreads.to_numpy().ravel()).dropna().median() ** 2)
    noise = spreads.max(axis=1).fillna(1).clip(lower=typical).where(repeated, UNREPEATED_FACTOR)
    noise *= drift.uncertainty if drift else 1

    def ahead(one: pd.DataFrame, other: pd.DataFrame) -> "pd.Series[bool]":
        large = (other["time"] - one["time"]) * measure.scale > UNREPEATED_DIFFERENCE
        apart = (one[highest] < other[lowest]) & (other["time"] > one["time"] * noise)
        clear = other["time"] > one["time"] if measure.is_count else apart & (repeated | large)
        return ratios.notna() & clear

    def alone(one: pd.DataFrame, other: pd.DataFrame) -> "pd.Series[bool]":
        # Just within the limit, against just beyond it, is noise too.
        narrow = (other["status"] == "timeout") & (one["total_s"] * noise > one["limit"])
        clear = (one[highest] < np.inf) & ~(other[lowest] < np.inf) & ~(repeated & narrow)
        return one["solved"] & ~other["solved"] & (clear | (other["status"] == "wrong"))

    tests = [alone(old, new), ahead(old, new), alone(new, old), ahead(new, old)]
    counted = f" ({measure.name})" * measure.is_count
    columns = {
        "change": np.select(tests, _kinds(measure), ""),
        "series": new["series"],
        "instance": new["name"],
        "configuration": pair.after,
        "baseline": pair.before,
        "was": old["status"],
        "is": new["status"],
        measure.heading(f"was{counted}"): was,
        measure.heading(f"is{counted}"): now,
        measure.gain: ratios,
        "noise %": (100 * (noise - 1)).where(repeated & (not measure.is_count)),
    }
    return pd.DataFrame(columns)


def changes_section(
    runs: pd.DataFrame,
    keep: Filter,
    overall: Comparison,
    baseline: str | None,
    *,
    prefix: str = "",
    suffix: str = "",
) -> Section | None:
    """Each pair is compared on all the instances that both ran. None if there is no pair."""
    default = default_baseline(overall) if overall.count else None
    measure, kinds = overall.measure, _kinds(overall.measure)
    compared = []
    for before, after in pairs(runs, baseline, default):
        comparison = compare(runs[runs["configuration"].isin([before, after])], keep)
        if len(comparison.labels) == 2:
            compared.append(Pair(before, after, comparison))
    if not compared:
        return None
    drifts, warnings = _drifts(compared)
    counts, lists = [], []
    for pair in compared:
        lists.append(found := changes(pair, drifts.get(pair.labels)))
        counts.append(_counts(pair, found, drifts.get(pair.labels)))
    every = pd.concat(lists, ignore_index=True)
    listed = every[every["change"] != ""]
    order = np.lexsort(
        (-np.abs(np.log(listed[measure.gain])), listed["change"].map(kinds.index).to_numpy(int))
    )
    labelled = runs["label"].nunique(dropna=False) > 1
    title = ("Before and after" if labelled else "Against the baseline") + suffix
    # The column keeps its name in CSV, and only its heading changes.
    gained = "newly finished" if any(each.comparison.at_node_limit for each in compared) else SOLVED
    words = {kind: gained if kind == SOLVED else kind for kind in kinds[::-1]}
    notes = [
        f"{row['configuration']} against {row['baseline']}: "
        f"{', '.join(f'{row[kind]:,} {word}' for kind, word in words.items())}."
        for row in counts
        if labelled
    ]
    tables = [
        ReportTable(
            f"{prefix}change-counts",
            f"How many instances changed against the baseline. {measure.includes}",
            pd.DataFrame(counts).rename(columns={"": "no clear change"}),
            looks={SOLVED: Column(gained, gained)},
        ),
        ReportTable(
            f"{prefix}changes",
            "The instances that changed: losses first, and the largest changes first.",
            listed.iloc[order].replace({"change": words}),
        ).with_latex_columns("change", "instance", "configuration", measure.gain),
    ]
    for drift in drifts.values():
        (warnings if drift.matters else notes).append(str(drift))
    return Section(title, _method(every, measure), tables=tables, notes=notes, warnings=warnings)


def _counts(pair: Pair, found: pd.DataFrame, drift: Drift | None) -> dict[str, Any]:
    """A row of `change-counts`. A control shows the drift, and the others are corrected."""
    measure, ratios = pair.comparison.measure, pair.ratios
    row = {"configuration": pair.after, "baseline": pair.before, "instances": pair.comparison.count}
    row |= {kind: int((found["change"] == kind).sum()) for kind in (*_kinds(measure)[::-1], "")}
    if len(set(pair.labels)) == 1:
        return row
    control = drift is not None and pair in drift.controls
    if drift and not control:
        ratios = ratios / drift.by_instance.reindex(ratios.index)
    mean = pair.comparison.mean(ratios)
    bounded = mean if mean and mean.has_interval else None
    return row | {
        measure.gain: mean.mean if mean else np.nan,
        "95 % low": bounded.low if bounded else np.nan,
        "95 % high": bounded.high if bounded else np.nan,
        "control": "yes" if control else None,
    }


def _drifts(compared: list[Pair]) -> tuple[dict[tuple[str, str], Drift], list[str]]:
    """The drift between each two labels that have a control, and warnings for those without."""
    by_labels = defaultdict(list)
    for pair in compared:
        if len(set(pair.labels)) > 1 and pair.comparison.measure.is_time:
            by_labels[pair.labels].append(pair)
    drifts = {labels: drift for labels, own in by_labels.items() if (drift := measure_drift(own))}
    return drifts, [without_control(own) for each, own in by_labels.items() if each not in drifts]


def _method(every: pd.DataFrame, measure: Measure) -> str:
    if measure.is_count:
        return "A count has no noise, so every difference is listed."
    sentences = []
    if every["noise %"].notna().any():
        sentences.append(
            "A change counts if the repeats of the two runs do not overlap, and their medians "
            "differ by more than the noise: the spread of either run's repeats, twice the typical "
            f"spread, or {100 * (TIE - 1):.0f} %, whichever is most."
        )
    if every["noise %"].isna().any():
        sentences.append(
            "Runs without repeats show no noise, so among them a change counts from a factor of "
            f"{UNREPEATED_FACTOR} and {UNREPEATED_DIFFERENCE} {measure.axis_unit}, and may still "
            "be chance. Use run --repeat 3 to tell."
        )
    return " ".join(sentences)
