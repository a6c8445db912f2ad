"""The claims of the thesis's sections 1 and 3. It prints graphs, and no numbers."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tablebench.report.content import Claim
from tablebench.report.statistics import TIE, Ratio, geometric_mean, quotient
from tablebench.report.study import StudyRuns
from tablebench.report.text import counted, number
from tablebench.studies.tuple_variables.sweeps import (
    APPROXIMATE,
    COST,
    EXACT,
    INTEGER,
    PAIRS,
    STATES,
    STEPS,
    SYMBOLS,
    THESIS,
    Sweep,
    at_end,
    by_model,
    by_seed,
    model_runs,
    ratios,
)
from tablebench.studies.verdicts.costs import gaps
from tablebench.studies.verdicts.findings import (
    ALIKE,
    Finding,
    alike,
    claim_from,
    fact,
    gain,
    missing,
    worst,
)

FIGURES = "Figures 4 to 7."
COLUMNS = [
    *("series", "key", "x", "parameter_seed", "rival", "configuration", "status", "solved"),
    *("timeout_s", "parse_s", "post_s", "search_s", "total_s", "searched"),
    *("solutions", "nodes", "failures", "node_kb"),
]


def claims(study: StudyRuns) -> list[Claim]:
    groups = [sweep.key for sweep in THESIS]
    runs, copies = (model_runs(study, name) for name in ("words", "copies"))
    runs, copies = (
        each[each["series"].isin(groups)].reindex(columns=COLUMNS) for each in (runs, copies)
    )
    lacking = {name: gaps(study, name, groups) for name in ("words", "copies")}

    def claim(statement: str, findings: Sequence[Finding], paper: str = FIGURES) -> Claim:
        return claim_from(statement, [*findings, *lacking["words"]], paper)

    def of_nodes(statement: str, findings: Sequence[Finding]) -> Claim:
        return claim_from(statement, [*findings, *lacking["copies"]], "Argued, not measured.")

    solutions, nodes, failures = (
        by_model(runs, count)[[INTEGER, *PAIRS]] for count in ("solutions", "nodes", "failures")
    )
    by_cost = by_model(COST.of(runs), "nodes")[[INTEGER, *PAIRS]].dropna().groupby("parameter_seed")
    constant = by_cost.nunique().eq(1).all(axis=1)[by_cost.size() > 1]
    return [
        claim(
            "The three models have as many solutions.",
            _always("Equal on", solutions, solutions.nunique(axis=1) == 1),
            "In all tests.",
        ),
        claim(
            "Both kinds of pair have a smaller tree than integers.",
            _always("Smaller on", nodes, nodes[list(PAIRS)].max(axis=1) < nodes[INTEGER]),
            "In all tests.",
        ),
        claim(
            "Exact and approximate pairs have as many nodes.",
            _always("Equal on", nodes, nodes[EXACT] == nodes[APPROXIMATE]),
            "In all tests.",
        ),
        claim(
            "With pairs, the search never fails.",
            _always("No failure on", failures, failures[list(PAIRS)].sum(axis=1) == 0),
            "In all tests.",
        ),
        *(
            claim(
                f"{pairs.capitalize()} are faster than integers.",
                [
                    gain(
                        f"varying the {sweep.key}",
                        _mean(sweep.of(runs), "search_s", INTEGER, pairs),
                    )
                    for sweep in THESIS
                ],
                "In all tests.",
            )
            for pairs in PAIRS
        ),
        claim(
            "Approximate pairs are slightly faster than exact ones.",
            [gain("", _mean(runs, "search_s", EXACT, APPROXIMATE), (TIE, ALIKE))],
        ),
        claim(
            "Of the four parameters, the steps give pairs their greatest advantage.",
            [_steps_give_more(runs, other) for other in (SYMBOLS, STATES, COST)],
        ),
        claim(
            "Pairs are faster by a constant factor, and not asymptotically.",
            [each for pairs in PAIRS for each in _constant_gain(STEPS.of(runs), pairs)],
            "Figure 7.",
        ),
        claim(
            "Except for the cost, nodes and time are close to straight lines on a log axis.",
            [_straightness(sweep.key, sweep.of(runs)) for sweep in (SYMBOLS, STATES, STEPS)],
            "Figures 4, 5 and 7.",
        ),
        claim(
            "The number of nodes does not depend on the cost.",
            _always("Constant on", constant.to_frame(), constant),
            "Figure 6.",
        ),
        claim(
            "The time of approximate pairs hardly depends on the cost.",
            [_cost_growth(COST.of(runs))],
            "Almost constant in Figure 6.",
        ),
        of_nodes(
            "Pairs need more memory for each node than integers.",
            [gain(pairs, _mean(copies, "node_kb", pairs, INTEGER)) for pairs in PAIRS],
        ),
        of_nodes(
            "Approximate pairs need less memory than exact ones.",
            [
                gain(
                    f"varying the {sweep.key}",
                    _mean(sweep.of(copies), "node_kb", EXACT, APPROXIMATE),
                )
                for sweep in THESIS
            ],
        ),
    ]


def _mean(runs: pd.DataFrame, value: str, above: str, below: str) -> Ratio | None:
    return geometric_mean(by_seed(ratios(runs, value, above, below)))


def _always(what: str, counts: pd.DataFrame, holds: "pd.Series[bool]") -> list[Finding]:
    """`holds` is judged where `counts` has a figure for each model."""
    known = holds[counts.notna().all(axis=1)]
    findings = []
    if len(known):
        share = f"{known.sum():,} of {counted(len(known), 'problem')}"
        findings.append(fact("", f"{what} {share}", bool(known.all())))
    if unknown := len(holds) - len(known):
        findings.append(missing(counted(unknown, "unfinished problem")))
    return findings


def _growth(values: "pd.Series[float]") -> Ratio | None:
    """From one end of a sweep to the other, seed by seed."""
    if values.index.get_level_values("x").nunique() < 2:
        return None
    return geometric_mean(at_end(values, "max") / at_end(values, "min"))


def _steps_give_more(runs: pd.DataFrame, other: Sweep) -> Finding:
    """Compares the gain of the faster kind of pair at the end of each sweep."""
    steps, others = (
        pd.concat(at_end(ratios(each.of(runs), "search_s", INTEGER, p), "max") for p in PAIRS)
        .groupby("parameter_seed")
        .max()
        for each in (STEPS, other)
    )
    return gain(f"over the {other.key}", quotient(steps, others))


def _constant_gain(steps: pd.DataFrame, pairs: str) -> list[Finding]:
    """Over the upper half of the sweep: below it, the root weighs too much."""
    upper = steps[steps["x"] >= steps["x"].drop_duplicates().median()] if len(steps) else steps
    gains = ratios(upper, "search_s", INTEGER, pairs)
    span = f"from {number(upper['x'].min())} to {number(upper['x'].max())} steps"
    return [
        gain(f"gain of {pairs}", geometric_mean(by_seed(gains))),
        alike(f"its growth {span}", _growth(gains)),
    ]


def _cost_growth(sweep: pd.DataFrame) -> Finding:
    problem = f"from cost {number(sweep['x'].min())} to {number(sweep['x'].max())}"
    own = sweep[sweep["rival"] == APPROXIMATE]
    if not own["solved"].all():
        return fact(problem, "it did not finish", False)
    return alike(problem, _growth(by_model(own, "search_s")[APPROXIMATE]))


def _straightness(key: str, sweep: pd.DataFrame) -> Finding:
    """The point of any curve that lies furthest from the line fitted to that curve."""
    found: list[Ratio | None] = []
    for value in ("nodes", "search_s"):
        curves = by_model(sweep, value)[[INTEGER, *PAIRS]].astype(float)
        if curves.isna().any(axis=None) or curves.index.get_level_values("x").nunique() < 3:
            return missing(f"varying the {key}")
        for _, curve in curves.items():
            logs = curve.map(np.log).droplevel("series").unstack("parameter_seed").dropna(axis=1)
            x = logs.index.to_numpy(float)
            slopes, heights = np.polyfit(x, logs.to_numpy(), 1)
            found += map(geometric_mean, np.exp(logs.to_numpy() - np.outer(x, slopes) - heights))
    furthest = sorted(filter(None, found), key=lambda each: -abs(np.log(each.mean)))
    return worst(alike(f"varying the {key}, a point over its line", each) for each in furthest)
