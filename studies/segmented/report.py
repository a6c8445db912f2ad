"""The study's figures, tables and claims."""

from tablebench.report.charts.bounds import bounds_chart
from tablebench.report.charts.lines import Panel, line_chart
from tablebench.report.content import Section
from tablebench.report.study import StudyRuns
from tablebench.studies.segmented import claims, tables
from tablebench.studies.segmented.runs import PAPER_PROOFS, has_own_words, runs_of

_ENGLISH = (
    "The theme is English, so the bounds are not the paper's. "
    "Give other lists with --set main=FILE --set thematic=FILE."
)


def build(study: StudyRuns) -> list[Section]:
    bounds, timed, trees = (runs_of(study, kind) for kind in ("bounds", "time", "nodes"))
    proofs, tree_repeats = (runs_of(study, kind, repeats=True) for kind in ("bounds", "nodes"))
    curves = bounds_chart(
        "bounds",
        "The best bound against time, under dom/wdeg with the largest value first.",
        bounds.assign(panel=[f"n = {size}" for size in bounds["n"]]),
        by="rival",
        panel_by="panel",
    )
    decisions = line_chart(
        "figure-5",
        "Figure 5: wrong decisions taken in equal time under dom. More is faster.",
        timed,
        by="rival",
        panels=[Panel("n", "failures", "n", "wrong decisions", log_y=True)],
    )
    return [
        Section(
            "The six models (Table 1)",
            "SEG is the paper's algorithm, and the claims are tested on it. SEG(CT) keeps the "
            "sub-tables as bit-sets. Diagrams and automata run under DFA.",
            charts=[curves],
            tables=[tables.bounds_table(bounds), tables.memory_table(bounds)],
            claims=[
                *(claims.same_optimum(bounds, size) for size in PAPER_PROOFS),
                *(claims.seg_a_proves_fastest(proofs, size) for size in PAPER_PROOFS),
                claims.segmented_lead_from_ten(bounds),
                claims.stars_fall_behind(bounds),
                claims.mdd_runs_out_of_memory(bounds),
                claims.reduction_beats_ct_on_stars(bounds),
            ],
            notes=[] if bounds.empty or has_own_words(bounds) else [_ENGLISH],
        ),
        Section(
            "Segmented tables against automata (Figure 5)",
            "Equal time includes reading and posting. The claims rest on runs to equal nodes.",
            charts=[decisions],
            tables=[tables.decisions_table(timed), tables.same_tree_table(trees)],
            claims=[claims.same_tree(trees), claims.five_to_twenty_times(tree_repeats)],
            notes=claims.bit_set_gain(bounds, trees),
        ),
    ]
