"""How much faster CT(Δ) is than its rivals, group by group."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tablebench.report.content import ReportTable
from tablebench.report.runs.labels import propagator_label
from tablebench.report.study import StudyRuns
from tablebench.studies.compact_table.thesis import DELTA, RIVALS
from tablebench.studies.verdicts.costs import by_instance


def counting_runs(study: StudyRuns) -> pd.DataFrame:
    """The runs of Figure 3, on the instances that pass the thesis's filter."""
    runs = study.compare("propagators").runs
    return runs.assign(rival=runs["propagator"])


def gains(
    runs: pd.DataFrame, rivals: Sequence[str] = RIVALS, measure: str = "total_s"
) -> dict[str, "pd.Series[float]"]:
    """For each group, the gain over the fastest of `rivals` on each instance."""
    ratios = by_instance(runs, measure, rivals, DELTA)
    return {str(group): own for group, own in ratios.groupby("series")}


def gains_table(study: StudyRuns) -> ReportTable:
    runs = counting_runs(study)
    overall = gains(runs)
    columns = {f"over {propagator_label(rival)}": gains(runs, [rival]) for rival in RIVALS}
    columns |= {"over the fastest": overall, "in search alone": gains(runs, measure="search_s")}
    largest = runs.groupby("series")["largest_table"].max()
    rows = [
        {"group": study.label(group), "instances": len(own), "largest table": largest[group]}
        | {name: np.exp(np.log(of[group]).mean()) for name, of in columns.items() if group in of}
        for group, own in overall.items()
    ]
    frame = pd.DataFrame(rows, columns=["group", "instances", "largest table", *columns])
    caption = (
        "The gain of CT(Δ): the geometric mean of a rival's time over its own. A rival's timeout "
        "counts as the time that it had, and one of CT(Δ) as twice the limit. The last column is "
        "the gain over the fastest without reading and posting."
    )
    return ReportTable("gains", caption, frame.sort_values("largest table"))
