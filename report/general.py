"""The sections that any runs get, and that studies build on."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from tablebench.report.charts.cactus import cactus_chart
from tablebench.report.charts.heat_map import heat_map
from tablebench.report.charts.performance import performance_chart
from tablebench.report.charts.resources import resources_chart
from tablebench.report.charts.scatter import scatter_chart
from tablebench.report.charts.shape import shape_chart
from tablebench.report.charts.solved import solved_chart
from tablebench.report.comparison import Comparison, Filter, compare, grouped
from tablebench.report.content import Chart, Section
from tablebench.report.runs.labels import as_given
from tablebench.report.runs.warnings import measure_warnings
from tablebench.report.tables.answer import answer
from tablebench.report.tables.changes import changes_section
from tablebench.report.tables.summary import (
    default_baseline,
    default_subject,
    score_name,
    scores,
    series_table,
    summary_table,
)
from tablebench.report.text import natural_order


def overall_section(
    title: str,
    comparison: Comparison,
    *,
    prefix: str = "",
    baseline: str | None = None,
    subject: str | None = None,
) -> Section:
    """`prefix` begins the names of its figures and tables.

    Speed-ups are measured against `baseline`, and `subject` is set against each of the others.
    """
    table = summary_table(f"{prefix}summary", comparison, baseline)
    charts, opening = [], None
    if comparison.count:
        charts.append(solved_chart(f"{prefix}overall", "All series", comparison))
        charts.append(cactus_chart(f"{prefix}cactus", comparison))
    if len(comparison.labels) > 1:
        charts.append(performance_chart(f"{prefix}performance-profile", comparison))
        if subject not in comparison.labels:
            subject = default_subject(comparison, baseline)
        if baseline not in comparison.labels:
            baseline = default_baseline(comparison)
        opening = answer(f"{prefix}subject", comparison, subject)
        charts.append(scatter_chart(f"{prefix}scatter", comparison, subject))
        if shape := shape_chart(f"{prefix}table-shape", comparison, baseline):
            charts.append(shape)
    warnings = measure_warnings(comparison)
    return Section(
        title,
        charts=charts,
        tables=[table],
        notes=comparison.notes,
        warnings=warnings,
        answer=opening,
    )


def by_series(runs: pd.DataFrame, keep: Filter) -> dict[str, Comparison]:
    """Each series is compared among the configurations that ran on it."""
    groups = {str(series): own for series, own in runs.groupby("series")}
    return {series: compare(groups[series], keep) for series in sorted(groups, key=natural_order)}


def series_section(
    title: str,
    comparisons: dict[str, Comparison],
    *,
    profiles: pd.DataFrame | None = None,
    prefix: str = "",
    label: Callable[[str], str] = str,
    baseline: str | None = None,
) -> Section:
    """Each figure has a panel of memory and time split, unless `profiles` is None."""
    charts = []
    for series, comparison in comparisons.items():
        name = f"{prefix}series-{series}"
        if not comparison.count:
            continue
        if profiles is not None and comparison.runs["peak_memory_mb"].gt(0).any():
            own = profiles[profiles["series"] == series]
            charts.append(resources_chart(name, label(series), comparison, own))
        else:
            charts.append(solved_chart(name, label(series), comparison))
    counting = [(label(series), each) for series, each in comparisons.items() if each.count]
    empty = [label(series) for series, each in comparisons.items() if not each.count]
    notes = [f"No instance counts in: {', '.join(empty)}."] if empty else []
    tables = [series_table(f"{prefix}series", counting, baseline)]
    return Section(title, charts=charts, tables=tables, notes=notes)


def strategy_heat_map(name: str, comparison: Comparison) -> Chart | None:
    """PAR-2 by propagator and restoration strategy; None unless both vary."""
    pairs = comparison.runs.drop_duplicates("configuration")
    pairs = pairs[pairs["strategy_label"] != ""]
    rows = (pairs["propagator_label"] + " " + pairs["search_label"]).str.strip()
    if pairs["propagator_label"].nunique() < 2 or pairs["strategy_label"].nunique() < 2:
        return None
    grid = pd.DataFrame(
        np.nan, as_given(pairs.assign(row=rows), "row"), as_given(pairs, "strategy_label")
    )
    score, kind = scores(comparison), score_name(comparison)
    for row, column, label in zip(
        rows, pairs["strategy_label"], pairs["configuration"], strict=True
    ):
        grid.loc[row, column] = score[label]
    if grid.isna().all(axis=None):
        return None
    caption = (
        f"The {kind} of each propagator under each restoration strategy, over {comparison.scope}, "
        f"as a multiple of the best pair's. Lighter is better. {comparison.method}"
    )
    value_label = f"{kind} over the best pair's ({comparison.measure.name})"
    return heat_map(name, caption, grid / np.nanmin(grid.to_numpy()), value_label=value_label)


def general_sections(
    runs: pd.DataFrame,
    keep: Filter,
    *,
    by: str | None = None,
    baseline: str | None = None,
    subject: str | None = None,
    part: str = "",
    label: Callable[[str], str] = str,
) -> list[Section]:
    """`by` is the axis to group the curves by; None gives each configuration a curve.

    `part` tells these sections from others of their kind in one report.
    """
    prefix, suffix = (f"{part}-", f" ({part})") if part else ("", "")
    timed, profiles = runs[~runs["profile"]], runs[runs["profile"]]
    overall = compare(timed, keep)
    heat = strategy_heat_map(f"{prefix}heat-map", overall)
    if by:
        timed, profiles = grouped(timed, by), grouped(profiles, by)
        overall = compare(timed, keep)
    changes = changes_section(timed, keep, overall, baseline, prefix=prefix, suffix=suffix)
    first = overall_section(
        f"Overall{suffix}", overall, prefix=prefix, baseline=baseline, subject=subject
    )
    return [
        first,
        *([changes] if changes else []),
        *([Section(f"Propagators and strategies{suffix}", charts=[heat])] if heat else []),
        series_section(
            f"By series{suffix}",
            by_series(timed, keep),
            profiles=profiles,
            prefix=prefix,
            label=label,
            baseline=first.tables[0].baseline,
        ),
    ]
