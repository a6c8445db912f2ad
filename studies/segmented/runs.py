"""The study's runs, by model, propagator and size, and the figures that the paper gives."""

import pandas as pd

from tablebench.report.study import StudyRuns

#: What the report calls a model under a propagator. The first six are the columns of Table 1.
SEG_A, MDD_A, REG_A = "seg-a, SEG", "mdd-a", "reg-a"
SEG_B, MDD_B, STAR_B = "seg-b, SEG", "mdd-b", "star-b, SEG"
BITS_A, BITS_B, STAR_CT = "seg-a, SEG(CT)", "seg-b, SEG(CT)", "star-b, CT(Δ)"
IN_PAPER = (SEG_A, MDD_A, REG_A, SEG_B, MDD_B, STAR_B)
RIVALS = (*IN_PAPER, BITS_A, BITS_B, STAR_CT)

#: The best bound in each row of Table 1, with the Romanian word lists.
PAPER_BOUNDS = dict(enumerate((38, 54, 70, 86, 91, 110, 111, 120, 138, 160, 185), start=5))

#: Table 1: the seconds to a proof under each of `IN_PAPER`.
PAPER_PROOFS = {5: (4.9, 9.4, 6.7, 6.1, 87, 55), 6: (64.2, 296, 159, 196, 461, 8200)}

_SUFFIXES = {"seg": ", SEG", "seg-ct": ", SEG(CT)", "ct-delta": ", CT(Δ)", "dfa": ""}
_NUMBERS = ["objective", "nodes", "failures", "search_s", "total_s", "timeout_s", "added_memory_mb"]


def runs_of(study: StudyRuns, kind: str, repeats: bool = False) -> pd.DataFrame:
    """The runs of the experiments `kind`-..., with their `rival`, `n` and `bound_s`.

    That is the time of the proof if there is one, and otherwise of the best solution. With
    `repeats`, each repeat has a row in place of their median.
    """
    read = study.repeats if repeats else study.runs
    frames = [read(name) for name in study.experiments if name.startswith(f"{kind}-")]
    frames = [frame for frame in frames if len(frame) and "parameter_model" in frame]
    if not frames:
        return pd.DataFrame(
            columns=["rival", "n", "repeat", "status", "bounds", "bound_s", *_NUMBERS]
        )
    runs = pd.concat([frame.astype(object) for frame in frames], ignore_index=True)
    # The copy merges the columns into a few blocks, which pandas otherwise warns about.
    runs = runs.astype(dict.fromkeys(_NUMBERS, float)).copy()
    suffixes = [_SUFFIXES.get(name, f", {name}") for name in runs["propagator"]]
    found = [each[-1][0] if isinstance(each, list) and each else None for each in runs["bounds"]]
    last = pd.Series(found, runs.index, dtype=float)
    return runs.assign(
        rival=runs["parameter_model"] + pd.Series(suffixes, dtype=object),
        n=runs["parameter_size"].astype(int),
        bound_s=runs["total_s"].where(runs["status"] == "optimal", last),
    ).sort_values("n", kind="stable")


def grid(runs: pd.DataFrame, column: str) -> pd.DataFrame:
    """A row for each size and a column for each rival; NaN where there is no run or no value."""
    cells = runs.drop_duplicates(["n", "rival"]).pivot(index="n", columns="rival", values=column)
    return cells.reindex(columns=list(dict.fromkeys([*RIVALS, *cells.columns])))


def has_own_words(runs: pd.DataFrame) -> bool:
    return "parameter_thematic" in runs and bool(runs["parameter_thematic"].notna().any())
