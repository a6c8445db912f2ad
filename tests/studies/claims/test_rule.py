from math import inf
from types import SimpleNamespace

import pytest

from tablebench.report.content import Claim
from tablebench.report.runs.frame import to_frame
from tablebench.report.statistics import Ratio
from tablebench.studies.verdicts.costs import by_instance, gaps, on_problem, speed_ups
from tablebench.studies.verdicts.findings import alike, claim_from, gain, missing, no_gain
from tests.report.records import campaign, record, runs_of
from tests.studies.claims.made_up import DIRECTION


@pytest.mark.parametrize(
    ("test", "figures", "paper", "verdict"),
    [
        (gain, (1.05, 1.02, 1.08), None, "HELD"),
        (gain, (1.05, 0.99, 1.11), None, "UNDECIDED"),
        (gain, (1.01, 1.005, 1.015), None, "FAILED"),
        (gain, (1.015, 1.012, 1.018), 1.016, "HELD"),
        (gain, (1.02, 1.005, 1.035), None, "UNDECIDED"),
        (gain, (1.04, 1.01, 1.07), 10, "DIRECTION"),
        (gain, (1.02, 1.015, 1.025), 10, "FAILED"),
        (gain, (9, 7.01, 14.49), 10, "HELD"),
        (gain, (9, 6.99, 14.49), 10, "SIZE_UNDECIDED"),
        (gain, (9, 7.01, 14.51), 10, "SIZE_UNDECIDED"),
        (gain, (9, 8, 10), 10, "HELD"),
        (gain, (5.05, 5, 5.1), 10, "DIRECTION"),
        (gain, (1 / 0.07, 14, 15), 2, "DIRECTION"),
        (gain, (7.5, 6, 9), 10, "SIZE_UNDECIDED"),
        (gain, (10,), 10, "UNDECIDED"),
        (gain, (4.5, 4.4, 4.6), (5, 20), "DIRECTION"),
        (gain, (25, 24, 26), (5, 20), "DIRECTION"),
        (no_gain, (1.0, 0.98, 1.02), None, "HELD"),
        (no_gain, (1.0, 0.9, 1.1), None, "UNDECIDED"),
        (no_gain, (1.2, 1.1, 1.3), None, "FAILED"),
        (alike, (1.1, 1.0, 1.2), None, "HELD"),
        (alike, (1.0, 0.81, 1.24), None, "HELD"),
        (alike, (1.0, 0.79, 1.24), None, "UNDECIDED"),
        (alike, (1.0, 0.81, 1.26), None, "UNDECIDED"),
        (alike, (1.2, 1.1, 1.3), None, "UNDECIDED"),
        (alike, (0.5, 0.4, 0.6), None, "FAILED"),
    ],
)
def test_the_whole_interval_must_lie_on_one_side(test, figures, paper, verdict):
    assert test("p", Ratio(*figures), paper).verdict.name == verdict


def test_a_missing_problem_leaves_a_claim_undecided_unless_another_refutes_it():
    claim = claim_from("Faster.", [gain("A", Ratio(2, 1.9, 2.1), 2), missing("B", "3×")])
    assert (claim.verdict, claim.held, claim.paper) == ("undecided", None, "A: 2×; B: 3×.")
    assert claim.measurement == "A: 2× (1.90 to 2.10). No data: B. On the rest: held."
    assert claim_from("Faster.", [gain("A", Ratio.exact(0.5)), missing("B")]).held is False


def test_a_claim_of_three_arguments_keeps_its_verdicts():
    found = [Claim("It grows.", "2×", held).verdict for held in (True, False, None)]
    assert found == ["held", "did not hold", "not enough data"]


def test_findings_are_joined_into_one_sentence_and_the_worst_verdict():
    findings = [gain("A", Ratio(2, 1.9, 2.1)), gain("B", Ratio(3, 2.9, 3.1), (5, 20))]
    claim = claim_from("Faster.", findings)
    assert (claim.verdict, claim.held, claim.paper) == (DIRECTION, None, "B: 5× to 20×.")
    assert claim_from("Faster.", findings[:1]).held is True
    assert claim_from("Faster.", []).verdict == "undecided"
    assert claim_from("Faster.", [missing("A")]).measurement == "No data."


def test_missing_groups_are_named_or_counted_and_so_are_missing_runs():
    study = SimpleNamespace(runs=lambda _: {"series": "a"}, label=str.upper, missing_runs=len)
    assert [each.problem for each in gaps(study, "", "abcde")] == list("BCDE")
    found = [each.problem for each in gaps(study, "xy", "abcdef")]
    assert found == ["5 groups", "2 runs of the study"]


@pytest.mark.parametrize("test", [gain, no_gain, alike])
@pytest.mark.parametrize("mean", [1, 2])
def test_no_test_passes_with_a_wrong_answer(test, mean):
    finding = test("p", Ratio(mean, mean * 0.99, mean * 1.01, wrong=True))
    assert finding.verdict.name == "FAILED"
    assert "wrong answers" in finding.measured


#: Runs that did not finish within 10 s, by how far they got.
TIMEOUT = {"status": "timeout", "search_s": 8, "total_s": 10}
KILLED = {"status": "timeout", "parse_s": 1, "post_s": 3, "search_s": None, "total_s": 10}
POSTING = {"status": "timeout", "search_s": None, "nodes": None, "total_s": 10}
MEMOUT = {"status": "memout", "search_s": None, "nodes": None, "total_s": 0.5}
WRONG, ERROR = {"status": "wrong"}, {"status": "error"}


def runs(ours, theirs, repeats=False):
    """Each run is its seconds or its fields. They are repeats, or on instances of their own."""
    frame = to_frame(
        [
            record(0 if repeats else at, rival, 1, timeout_s=10, repeat=at * repeats)
            | (run if isinstance(run, dict) else {"search_s": run, "total_s": run})
            for rival, own in (("ours", ours), ("theirs", theirs))
            for at, run in enumerate(own)
        ]
    )
    return frame.assign(rival=frame["propagator"])


def problem(ours, theirs, measure="search_s"):
    return on_problem(runs(ours, theirs, repeats=True), measure, "theirs", "ours")


def instances(ours, theirs, measure="search_s"):
    return list(by_instance(runs(ours, theirs), measure, ["theirs"], "ours"))


def claimed(ours, theirs, measure="search_s"):
    return claim_from("Faster.", speed_ups(runs(ours, theirs), measure, ["theirs"], "ours"))


@pytest.mark.parametrize(
    ("ours", "theirs", "verdict"),
    [
        ([1, 1, TIMEOUT], [9, 9, 9], "FAILED"),
        ([WRONG], [9], "FAILED"),
        ([WRONG], [TIMEOUT], "FAILED"),
        ([1, WRONG], [TIMEOUT, TIMEOUT], "FAILED"),
        ([TIMEOUT, TIMEOUT], [9, TIMEOUT], "FAILED"),
        ([1, 1, 1, 1], [3, 3, 3, MEMOUT], "UNDECIDED"),
        ([1, 1, 1, 1], [3, 3, 3, 0], "UNDECIDED"),
        ([1, 1, 1, 0], [3, 3, 3, 3], "UNDECIDED"),
        ([4], [TIMEOUT], "SIZE_UNDECIDED"),
        ([1], [TIMEOUT], "DIRECTION"),
        ([1], [MEMOUT], "UNDECIDED"),
        ([1], [POSTING], "UNDECIDED"),
        ([1], [ERROR], "UNDECIDED"),
        ([TIMEOUT], [TIMEOUT], "UNDECIDED"),
        ([1], [3], "UNDECIDED"),
        ([1, 1, 1], [3, 3, 3], "HELD"),
    ],
)
def test_a_run_that_does_not_finish_is_a_loss(ours, theirs, verdict):
    assert gain("p", problem(ours, theirs), 3).verdict.name == verdict


def test_a_timeout_gives_the_least_ratio_that_the_repeats_allow():
    ratio = problem([1, 2, 1], [TIMEOUT, 6, 7])
    assert (ratio.mean, ratio.low, ratio.high) == (3, 3, inf)
    assert str(ratio) == "over 3×, as theirs did not finish (timeout)"


def test_repeats_are_paired_by_their_number_and_counts_are_exact():
    ratio = problem([1, 2, 4], [2, 4, 8])
    assert (ratio.low, ratio.high) == pytest.approx((2, 2))
    ours, theirs = ([{"nodes": each} for each in own] for own in ((10, 10, 11), (30, 30, 99)))
    assert problem(ours, theirs, "nodes") == Ratio.exact(3)
    lost = problem([TIMEOUT], [1])
    assert (lost.mean, lost.low, lost.high) == (0, 0, 0)


def test_one_problem_is_not_compared_on_different_trees():
    ours, theirs = ([{"status": "node-limit", "failures": count}] * 3 for count in (4, 5))
    assert problem(ours, ours).has_interval
    assert str(problem(ours, [*ours[1:], theirs[0]])) == "they did not do the same work"


def test_among_instances_no_unfinished_run_helps_the_claim():
    ours, theirs = [1, TIMEOUT, TIMEOUT, 1, 1], [TIMEOUT, 9, TIMEOUT, ERROR, KILLED]
    assert instances(ours, theirs) == [8, 9 / 20, 6]
    assert instances(ours, theirs, "total_s") == [10, 9 / 20, 10]


def test_the_gain_is_over_the_fastest_rival_and_needs_them_all():
    frame = runs_of(campaign({"ours": [1, 1], "a": [2, 2], "b": [5]}))
    frame = frame.assign(rival=frame["propagator"])
    assert list(by_instance(frame, "search_s", ["a", "b"], "ours")) == [2]


@pytest.mark.parametrize("stopped", [MEMOUT, POSTING])
def test_a_rival_that_never_searched_has_no_search_time_and_is_counted_apart(stopped):
    claim = claimed([0.001] * 3, [stopped] * 3)
    assert claim.verdict == "undecided"
    assert "no figure, without 3 runs" in claim.measurement
    claim = claimed([1] * 5, [2, 2, 2, ERROR, stopped])
    assert claim.held and claim.measurement.startswith("over theirs: 2×, without 1 run")


def test_a_rival_out_of_memory_is_not_charged_the_timeout():
    assert instances([1, 1], [MEMOUT, POSTING], "total_s") == [10]
    assert instances([MEMOUT], [2], "total_s") == [2 / 20]


def test_a_favourite_that_never_searched_does_not_gain_by_it():
    claim = claimed([1, 1, 1, MEMOUT, POSTING], [2] * 5)
    assert claim.verdict == "undecided"
    assert claim.measurement == "over theirs: 2×; ours never searched on 2 instances."


def test_a_claim_fails_if_the_favourite_gave_a_wrong_answer():
    assert claimed([1] * 60, [9] * 60).held is True
    assert claimed([1] * 59 + [WRONG], [9] * 60).held is False
    assert claimed([1] * 60, [9] * 59 + [WRONG]).held is True


def test_an_instance_on_which_a_propagator_ran_nothing_decides_nothing():
    idle = {"own_constraints": 0, "posted_constraints": 5}
    assert instances([1, idle, 1], [2, 9, idle]) == [2]


def test_a_claim_respects_the_series():
    frame = runs([1] * 40, [4] * 20 + [1.1] * 20)
    assert speed_ups(frame, "search_s", ["theirs"], "ours")[0].verdict.name == "HELD"
    frame["series"] = ["a" if time == 4 else "b" for time in frame["search_s"][40:]] * 2
    assert speed_ups(frame, "search_s", ["theirs"], "ours")[0].verdict.name == "UNDECIDED"
