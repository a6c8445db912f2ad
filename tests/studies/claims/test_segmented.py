from tablebench.studies.segmented.report import build
from tablebench.studies.segmented.runs import PAPER_PROOFS
from tests.studies.claims.made_up import (
    DIRECTION,
    FAILED,
    HELD,
    UNDECIDED,
    about,
    made_up,
    verdicts,
)

MODELS = ["seg-a", "mdd-a", "reg-a", "seg-b", "mdd-b", "star-b"]


def in_the_paper(run):
    if run.series.startswith("speed"):
        return {"status": "node-limit", "search_s": 10 if run.model == "reg-a" else 1}
    if run.size in PAPER_PROOFS:
        time = PAPER_PROOFS[run.size][MODELS.index(run.model)]
        return {"status": "optimal", "objective": 38, "search_s": time * len(run.propagator) / 3}
    if run.model == "mdd-a" and run.size >= 8:
        return {"status": "memout"}
    bound = {"seg-a": 110, "seg-b": 92, "star-b": None}.get(run.model, 90)
    return {"status": "timeout", "objective": bound, "search_s": len(run.propagator)}


def contrary(run):
    place = MODELS.index(run.model)
    own = {"objective": place, "failures": place, "search_s": (9 - place) / len(run.propagator)}
    return in_the_paper(run) | own | ({"status": "timeout"} if run.size > 7 else {})


def sections(figures):
    return build(made_up("segmented", figures, "full"))


def decided(figures):
    return [claim for section in sections(figures) for claim in section.claims]


def test_every_claim_holds_on_runs_like_the_papers():
    [open_one] = (each for each in decided(in_the_paper) if each.verdict != HELD)
    # No scale has mdd-b at these sizes.
    assert open_one.measurement.endswith("mdd-b at n = 15. On the rest: held.")


def test_every_claim_fails_on_contrary_runs():
    found = decided(contrary)
    # Times on different trees are not compared.
    speed = about(found, "5 to 20")
    assert speed.verdict == UNDECIDED
    assert verdicts(each for each in found if each != speed) == {FAILED}

    def slower(run):
        return in_the_paper(run) | ({"search_s": 0.5} if run.series == "speed-reg-a" else {})

    assert about(decided(slower), "5 to 20").verdict == FAILED


def test_no_runs_decide_nothing():
    assert verdicts(decided(lambda run: None)) == {UNDECIDED}


def test_better_than_any_other_needs_every_other_and_three_is_not_five():
    def figures(run):
        slower = {"search_s": 3} if run.series == "speed-reg-a" else {}
        return None if run.model == "mdd-b" else in_the_paper(run) | slower

    found = decided(figures)
    assert about(found, "than any other").verdict == UNDECIDED
    assert "mdd-b at n = 10" in about(found, "than any other").measurement
    assert about(found, "5 to 20").verdict == DIRECTION


def test_table_1_marks_proofs_and_limits():
    def figures(run):
        own = in_the_paper(run) | {"bounds": [[0.5, 110]]}
        wanted = run.series in ("seg-a", "mdd-a", "star-b") and run.propagator in ("seg", "dfa")
        return own if wanted and run.size in (5, 8) else None

    assert sections(figures)[0].tables[0].frame.to_numpy().tolist() == [
        [5, "38* in 4.90 s", "38* in 9.40 s", "38* in 55 s"],
        [8, "110 in 0.500 s", "MO", "TO"],
    ]
