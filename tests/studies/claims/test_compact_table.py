import random

import pytest

from tablebench.studies.compact_table import thesis
from tablebench.studies.compact_table.claims import claims
from tablebench.studies.compact_table.gains import gains_table
from tests.studies.claims.made_up import (
    DIRECTION,
    FAILED,
    HELD,
    TIMEOUT,
    UNDECIDED,
    about,
    made_up,
    verdicts,
)

VARIANTS = {"ct-delta": 1, "ct": 1.05, "ct-t": 1.2, "ct-b": 1.2}
RIVALS = {"basic": 1, "incremental": 1.5, "dfa": 2}
#: Counts must differ in many series to decide anything.
HARD = [each for each in thesis.TABLE_1 if each.startswith(("kakuro", "crosswords", "nono"))]
BULKY = [each for each in thesis.TABLE_1 if each.startswith(("tsp", "langford", "bdd"))]


def gain_on(group, best=10):
    if group in thesis.RANDS:
        return best * int(group.rpartition("-")[2]) / 10_000
    return 2 if group in thesis.LARGE_TABLES else 1.1


def like_the_thesis(run, best=10):
    if run.node_limit or run.propagator not in ("ct-delta", *RIVALS):
        return {"search_s": 0.1 * VARIANTS[run.propagator]}
    slowness = gain_on(run.series, best) * RIVALS[run.propagator] if run.propagator in RIVALS else 1
    return {"search_s": 0.1 * slowness, "added_memory_mb": 90 if run.propagator == "dfa" else 30}


def with_limits(figures, timing_out, out_of_memory):
    def limited(run):
        if run.node_limit:
            return figures(run)
        if run.series in HARD and run.propagator in timing_out:
            return figures(run) | TIMEOUT
        if run.series in BULKY and run.propagator in out_of_memory:
            return figures(run) | {"status": "memout"}
        return figures(run)

    return limited


def contrary(run):
    own = like_the_thesis(run)
    memory = {"dfa": 5, "ct-delta": 30}.get(run.propagator, 90)
    return {"search_s": 0.01 / own["search_s"], "added_memory_mb": memory}


def decided(figures):
    return claims(made_up("compact-table", figures))


def test_every_claim_holds_on_runs_like_the_thesis():
    found = decided(with_limits(like_the_thesis, RIVALS, ["dfa"]))
    counts = [about(found, "solves the most"), about(found, "out of memory")]
    assert [each.verdict for each in counts] == [
        DIRECTION,
        "the direction held; the size is undecided",
    ]
    # A rival's timeouts make Kakuro the best group, at the limit over 0.1 s.
    assert about(found, "ten times").verdict == DIRECTION
    unlimited = decided(like_the_thesis)
    assert [each.statement for each in unlimited if each.verdict != HELD] == [
        each.statement for each in counts
    ]
    assert about(unlimited, "out of memory").verdict == UNDECIDED
    assert "0 against 0" in about(unlimited, "out of memory").measurement


def test_every_claim_fails_on_contrary_runs():
    def figures(run):
        slower = {"search_s": 0.5} if run.propagator == "ct-delta" and not run.node_limit else {}
        return contrary(run) | slower

    assert verdicts(decided(with_limits(figures, ["ct-delta"], ["basic"]))) == {FAILED}


def test_five_is_not_about_ten():
    assert about(decided(lambda run: like_the_thesis(run, 5.05)), "ten times").verdict == DIRECTION


@pytest.mark.parametrize("absent", [thesis.TABLE_1, ["rands-jc-2500"]])
def test_a_missing_group_decides_nothing(absent):
    found = decided(lambda run: None if run.series in absent else like_the_thesis(run))
    assert verdicts(found) == {UNDECIDED}


@pytest.mark.parametrize(("lead", "verdict"), [(1.05, HELD), (0.95, FAILED)])
def test_the_variants_experiment_decides_five_percent_through_ten_percent_of_noise(lead, verdict):
    noise = random.Random(0)

    def figures(run):
        time = (1 if run.propagator == "ct-delta" else lead) * noise.lognormvariate(0, 0.1)
        return {"search_s": time} if run.node_limit else None

    assert about(decided(figures), "best of the four").verdict == verdict


def test_variants_on_unequal_trees_are_not_compared():
    def figures(run):
        return like_the_thesis(run) | {"failures": len(run.propagator)} if run.node_limit else None

    assert about(decided(figures), "best of the four").verdict == UNDECIDED


def test_the_gain_in_search_alone_leaves_out_the_start():
    def figures(run):
        time = {"ct-delta": 0.2, "basic": 0.9}.get(run.propagator, 2)
        return {"search_s": time - 0.1, "total_s": time} if run.series == "k5" else None

    row = gains_table(made_up("compact-table", figures)).frame.iloc[0]
    assert (row["over the fastest"], row["in search alone"]) == pytest.approx((4.5, 8))
