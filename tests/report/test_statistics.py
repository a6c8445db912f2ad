"""The one rule for intervals: its formula, and how often it is right on simulated data."""

import math

import numpy as np
import pandas as pd
import pytest

from tablebench.report.statistics import (
    Ratio,
    all_of,
    comparable,
    count_ratio,
    geometric_mean,
    quotient,
    speed_up,
)
from tests.report.records import campaign, record, runs_of

TRIALS = 1500
LEAST_COVERAGE = 0.93
#: The sizes of the series.
DESIGNS = [
    *([3], [4], [5], [10], [60]),
    *([2, 1], [4, 4], [1, 1, 1], [4] * 3, [4] * 15),
    *([50, 2], [40, 3, 3], [30, 10, 5, 2, 1, 1], [100, *[2] * 14]),
]


def simulated(sizes, between, within, seed=0, heavy_tails=False):
    """For each trial, ratios whose true geometric mean is 1; and the series of each column."""
    random = np.random.default_rng([seed, *sizes])
    draw = random.laplace if heavy_tails else random.normal
    series = np.repeat(np.arange(len(sizes)), sizes)
    # With a single series, the interval is about that series alone.
    shared = draw(0, between * (len(sizes) > 1), (TRIALS, len(sizes)))
    return np.exp(shared[:, series] + draw(0, within, (TRIALS, series.size))), series


def coverage(ratios):
    return np.mean([each.low <= 1 <= each.high for each in ratios])


@pytest.mark.parametrize("sizes", DESIGNS, ids=str)
@pytest.mark.parametrize(
    ("between", "within", "heavy_tails"),
    [(0, 0.3, False), (0.3, 0.3, False), (0.5, 0.05, False), (0.3, 0.3, True)],
)
def test_intervals_cover_the_truth_when_there_is_no_effect(sizes, between, within, heavy_tails):
    trials, series = simulated(sizes, between, within, heavy_tails=heavy_tails)
    means = [geometric_mean(each, series) for each in trials]
    assert coverage(means) >= LEAST_COVERAGE
    assert np.mean([each.exceeds() is True for each in means]) <= 0.04


def test_ignoring_the_series_would_not_cover():
    trials, _ = simulated([4] * 15, 0.3, 0.1)
    assert coverage(map(geometric_mean, trials)) < 0.8


@pytest.mark.parametrize(
    ("first", "second"),
    [([3], [3]), ([3], [40]), ([40], [3]), ([4] * 5, [4] * 8), ([20, 2, 2], [9])],
    ids=str,
)
@pytest.mark.parametrize("spreads", [(0.3, 0.3), (0.03, 0.6), (0.6, 0.03)])
def test_quotients_cover_the_truth_whichever_sample_varies_more(first, second, spreads):
    above, one = simulated(first, spreads[0], spreads[0], seed=1)
    below, other = simulated(second, spreads[1], spreads[1], seed=2)
    found = (quotient(*pair, one, other) for pair in zip(above, below, strict=True))
    assert coverage(found) >= LEAST_COVERAGE


@pytest.mark.parametrize("sizes", [[6], [60], [4] * 15, [30, 10, 5, 2, 1, 1]], ids=str)
def test_equally_likely_counts_are_seldom_told_apart(sizes):
    first, series = simulated(sizes, 1, 0.3, seed=1)
    second, _ = simulated(sizes, 1, 0.3, seed=2)
    pairs = zip(first > 1, second > 1, strict=True)
    assert coverage(count_ratio(*pair, series) for pair in pairs) >= LEAST_COVERAGE


@pytest.mark.parametrize(
    ("sizes", "gain"),
    [([3], 4), ([10], 2), ([4] * 3, 4), ([4] * 15, 1.5), ([30, 10, 5, 2, 1, 1], 3)],
    ids=str,
)
def test_a_clear_gain_or_loss_is_decided(sizes, gain):
    trials, series = simulated(sizes, 0.2, 0.2)
    for factor, verdict in ((gain, True), (1 / gain, False)):
        found = [geometric_mean(each * factor, series).exceeds() for each in trials]
        assert found.count(verdict) >= 0.9 * TRIALS


@pytest.mark.parametrize(
    ("count", "quantile"), [(3, 4.303), (4, 3.182), (5, 2.776), (10, 2.262), (60, 2.001)]
)
def test_intervals_are_students(count, quantile):
    logs = np.arange(count) - (count - 1) / 2
    mean = geometric_mean(2 * np.exp(logs))
    error = logs.std(ddof=1) / math.sqrt(count)
    assert math.log(mean.high / 2) == pytest.approx(quantile * error, rel=0.002)
    assert (mean.mean, mean.low * mean.high, mean.count) == pytest.approx((2, 4, count))


def test_the_interval_over_series_is_that_worked_out_by_hand():
    """The series' means are 1 and 9, with the weights 3/4 and 1/4."""
    mean = geometric_mean(np.exp([9, 0, math.nan, 1, 2]) ** 0.1, list("bacaa"))
    margin = 12.706 * math.sqrt(32 * (9 + 1) / 16)
    assert 10 * np.log([mean.low, mean.mean, mean.high]) == pytest.approx(
        [3 - margin, 3, 3 + margin]
    )
    assert (mean.count, mean.series) == (4, 2)


def test_a_quotient_adds_both_variances_and_has_the_smaller_samples_freedom():
    ratio = quotient(np.exp([2, 3, 4]), np.exp([-1, 1, -1, 1, 3, 3]))
    margin = 4.303 * math.sqrt(1 / 3 + 3.2 / 6)
    assert np.log([ratio.low, ratio.high]) == pytest.approx([2 - margin, 2 + margin])
    assert ratio.count == 3
    assert quotient([1, 2, 3], [1, 2, 3], list("aab"), list("abc")).series == 2
    assert quotient([], [1]) is quotient([1], []) is None
    assert not quotient([1, 2], [1, 2, 3]).has_interval


def test_two_ratios_have_no_interval_and_wild_ones_do_not_overflow():
    assert str(geometric_mean([2, 8], ["a", "b"])) == "4× (no interval, 2 instances in 2 series)"
    assert geometric_mean([1, 2, 4], ["a", None, None]).series == 2
    assert geometric_mean([1e-90, 1e90, 1e90], ["a", "b", "b"]).exceeds() is None


def test_a_ratio_is_shown_with_what_it_rests_on():
    assert str(Ratio(2, 1.5, 3, 10)) == "2× (1.50 to 3, 10 instances)"
    assert Ratio(2, 1.5, 3, 10, wrong=True).brief == "2× (1.50 to 3), but with wrong answers"
    assert str(Ratio.exact(2)) == "2×"


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [(0, 0, None), (51, 50, None), (6, 0, None), (7, 0, True), (9, 0, True), (0, 9, False)],
)
def test_counts_must_differ_by_more_than_chance(first, second, verdict):
    places = np.arange(100)
    assert count_ratio(places < first, places < second).exceeds() is verdict


def test_counts_that_differ_in_one_series_decide_nothing():
    places = np.arange(100)
    ratio = count_ratio(places < 60, places < 50)
    assert (ratio.low, ratio.mean, ratio.high) == pytest.approx((1.057, 1.2, 1.343), abs=0.001)
    assert count_ratio(places < 60, places < 50, places // 10).exceeds() is None
    assert count_ratio(places < 1, places < 5).low == 0


def test_intervals_depend_on_neither_the_run_nor_the_order():
    ratios = [1.5, 2, 9, 0.7, 3, 4, 1.1]
    mean = geometric_mean(ratios)
    assert mean == geometric_mean(ratios[::-1])
    assert min(ratios) < mean.low < mean.mean < mean.high < max(ratios)
    assert geometric_mean([math.inf, math.nan, 0]) is None
    assert quotient([8, 2], [2, 2, 2]).mean == pytest.approx(2)


@pytest.mark.parametrize(
    ("ratio", "verdict"),
    [
        (Ratio(2, 1.5, 3, 10), True),
        (Ratio(2, 1.5, 3, 2), None),
        (Ratio(2, 1.5, 3, 1), None),
        (Ratio(2, 1.5, 3, 3), True),
        (Ratio(1.04, 1.001, 1.08, 10), True),
        (Ratio(1.04, 1, 1.08, 10), None),
        (Ratio(1.02, 1.001, 1.04, 10), None),
        (Ratio(1.01, 1.005, 1.015, 10), False),
        (Ratio(1.2, 0.8, 1.7, 10), None),
        (Ratio(1, 0.99, 1.01, 10), False),
        (Ratio(0.5, 0.4, 0.6, 10), False),
    ],
)
def test_a_verdict_needs_a_clear_interval(ratio, verdict):
    assert ratio.exceeds() is verdict


def test_one_failed_part_decides_a_verdict():
    assert [all_of(each) for each in ([True], [True, None], [None, False], [])] == [
        True,
        None,
        False,
        None,
    ]


def test_speed_up_pairs_what_both_solved():
    runs = runs_of(campaign({"ct": [1, 1, 1], "basic": [3, 3, None]}))
    assert speed_up(runs, "B", "CT").mean == pytest.approx(3)
    assert speed_up(runs, "B", "CT", only_solved=False).count == 3
    assert speed_up(runs, "B", "absent") is speed_up(runs, "B", "CT", value="absent") is None


def test_speed_up_takes_the_median_of_the_rows_that_it_pairs():
    runs = runs_of(campaign({"ct": [1, 2, 9], "basic": [3, 8, 90]}))
    assert speed_up(runs, "B", "CT", on="series").mean == pytest.approx(4)


@pytest.mark.parametrize(
    ("hashes", "compared"), [((None, None), True), ((None, "a"), False), (("a", None), False)]
)
def test_only_the_very_same_propagator_may_have_run_nothing(hashes, compared):
    one, other = (
        pd.DataFrame({"propagator": ["p"], "idle": True, "propagator_hash": each})
        for each in hashes
    )
    assert comparable(one, other).to_list() == [compared]


def test_a_verdict_may_ask_for_more_than_one():
    assert [Ratio(2, 1.5, 3, 10).exceeds(bar) for bar in (1.4, 1.6, 3)] == [True, None, False]


def test_speed_up_obeys_the_rules_of_the_report():
    def verdict(change):
        records = campaign({"ct": [1] * 6, "basic": [9, 9, 9, 1.1, 1.1, 1.1]})
        for at, run in enumerate(records):
            run |= change(at)
        ratio = speed_up(runs_of(records), "B", "CT")
        return ratio and (ratio.exceeds(0.5), ratio.count)

    idle = {"own_constraints": 0, "posted_constraints": 2}
    assert verdict(lambda at: {}) == (True, 6)
    assert verdict(lambda at: {"series": "ab"[at % 6 < 3]}) == (None, 6)
    assert verdict(lambda at: {"status": "wrong"} if at == 5 else {}) == (False, 5)
    assert verdict(lambda at: {"status": "wrong"} if at == 11 else {}) == (True, 5)
    assert verdict(lambda at: idle if at < 6 else {}) is None
    assert verdict(lambda at: idle if at == 11 else {}) == (True, 5)


@pytest.mark.parametrize(
    ("ours", "theirs", "compared"),
    [
        ({}, {}, True),
        ({}, {"status": "sat", "nodes": 3}, True),
        ({}, {"failures": 5}, False),
        ({}, {"nodes": 11}, False),
        ({}, {"encoding": "factor"}, False),
        ({"domain_consistent": False}, {"domain_consistent": False}, False),
    ],
)
def test_speed_up_compares_no_different_trees_at_the_node_limit(ours, theirs, compared):
    records = [record(0, "ct", 1, "node-limit") | ours, record(0, "dfa", 2, "node-limit") | theirs]
    ratio = speed_up(runs_of(records), "dfa", "ct", by="propagator", only_solved=False)
    assert (ratio is not None) is compared
