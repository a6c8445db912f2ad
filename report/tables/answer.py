"""What a page opens with: who is best, by how much, and how sure that is."""

import numpy as np
import pandas as pd

from tablebench.report.comparison import Comparison
from tablebench.report.content import Answer, ReportTable
from tablebench.report.statistics import TIE
from tablebench.report.tables.summary import ranking, ratio_cells, ratio_columns, score_name, scores
from tablebench.report.text import counted, number

#: With this many series or fewer, the page says why the intervals are wide.
FEW_SERIES = 3


def _verdict(comparison: Comparison, label: str, rival: str) -> str:
    """On `label`, as the interval of its ratio to `rival` decides it."""
    ratio, inverse = comparison.speed_up(label, rival), comparison.speed_up(rival, label)
    better, worse = ("faster", "slower") if comparison.measure.is_time else ("better", "worse")
    if label in comparison.wrong or rival in comparison.wrong:
        return "wrong answers"
    if not ratio or not inverse:
        return "not comparable"
    if ratio.exceeds():
        return better
    if inverse.exceeds():
        return worse
    return "tie" if ratio.has_interval and ratio.within(1 / TIE, TIE) else "not clear"


def subject_table(name: str, comparison: Comparison, subject: str) -> ReportTable:
    """The subject's speed-up over each of the other configurations."""
    gain, word = comparison.measure.gain, comparison.solved_word
    rows = [
        {
            "rival": rival,
            **ratio_cells(comparison, comparison.ratios(subject, rival)),
            "verdict": _verdict(comparison, subject, rival),
        }
        for rival in comparison.labels
        if rival != subject
    ]
    caption = (
        f"The {gain} of {subject} over each rival, in {comparison.measure.name}: a geometric mean "
        f"over the instances that both {word}, with its 95 % interval. Above 1, {subject} "
        f"{comparison.measure.better}."
    )
    looks = ratio_columns(comparison, f"{gain} of {subject}")
    return ReportTable(name, caption, pd.DataFrame(rows), looks=looks)


def answer(name: str, comparison: Comparison, subject: str) -> Answer | None:
    """`name` is that of its table. None if there is nothing to compare."""
    if len(comparison.labels) < 2 or not comparison.count:
        return None
    measure, word = comparison.measure, comparison.solved_word
    table = subject_table(name, comparison, subject)
    ranked = ranking(comparison)
    best = ranked[0]
    counts = np.isfinite(comparison.times).sum()
    if not counts[best] or best in (*comparison.wrong, *comparison.idle):
        return Answer("No configuration has valid results to compare.", "", subject, table)
    # A rival that finished nothing, gave a wrong answer or never ran cannot take the lead.
    out = (*comparison.wrong, *comparison.idle)
    rivals = [label for label in ranked[1:] if counts[label] and label not in out]
    ratios = [comparison.speed_up(best, rival) for rival in rivals]
    if not rivals:
        headline = f"Only {best} has valid results."
    elif all(ratio and ratio.exceeds() for ratio in ratios):
        headline = f"{best} is fastest." if measure.is_time else f"{best} does best."
    else:
        headline = f"{best} comes first, but its lead is not certain."
    score = score_name(comparison)
    if measure.is_time:
        score += f" (the mean {measure.name}, with twice the timeout for an un{word} instance)"
    sentences = [f"It {word} {counts[best]:,} of {comparison.scope}."]
    if rivals and np.isfinite(scores(comparison)[best]):
        sentences.append(f"It has the lowest {score}.")
    if rivals and (lead := ratios[0]):
        gain = f"Its {measure.gain} over the next best, {rivals[0]}, is {number(lead.mean)}×"
        if lead.has_interval:
            gain += f", with a 95 % interval of {number(lead.low)} to {number(lead.high)}."
        else:
            gain += f", on only {counted(lead.count, 'instance')}."
        sentences.append(gain)
        if lead.has_interval and 1 < lead.series <= FEW_SERIES:
            sentences.append(f"With only {lead.series} series, intervals are wide.")
    if subject != best:
        sentences.append(f"{subject} is number {ranked.index(subject) + 1} of {len(ranked)}.")
    return Answer(headline, " ".join(sentences), subject, table)
