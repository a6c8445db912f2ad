"""Before and after."""

import numpy as np
import pytest

from tablebench.report.build import build_report
from tests.report.records import campaign, exported, stored


def repeated(label, day, instances, propagator="ct"):
    """`instances` has the seconds of each one's repeats; None is a timeout at 10 s."""
    return [
        run
        for repeat, times in enumerate(zip(*instances, strict=True))
        for run in campaign({propagator: times}, label=label, repeat=repeat, finished=f"day {day}")
    ]


def changes(folder, records, *options):
    rows = exported(stored(folder, records), "--table", "changes", *options)
    return {row["instance"].removesuffix(".xml"): row["change"] for row in rows}


def test_only_changes_beyond_the_noise_are_listed(tmp_path):
    steady, lost = (2, 2.02, 2.04), (None, None, None)
    cases = [
        (steady, (1, 1.01, 1.02), "faster"),
        (steady, (2.4, 2.42, 2.44), "slower"),
        (lost, steady, "newly solved"),
        (steady, lost, "newly lost"),
        (steady, (2.05, 2.07, 2.09), None),
        ((1, 2, 4), (0.9, 1.2, 1.5), None),
        ((2, 2.5, 4), (1.7, 1.8, 1.9), None),
        ((9, None, None), (8, 8.1, 8.2), None),
        (lost, (9.8, 9.9, 9.95), None),
        (lost, lost, None),
    ]
    before, after, kinds = zip(*cases, strict=True)
    records = repeated("old", 1, before) + repeated("new", 2, after)
    assert changes(tmp_path, records) == {str(n): kind for n, kind in enumerate(kinds) if kind}
    assert changes(tmp_path, records, "--baseline", "new") == {
        "0": "slower",
        "1": "faster",
        "2": "newly lost",
        "3": "newly solved",
    }


def test_the_same_build_twice_shows_next_to_no_change(tmp_path):
    before, after = np.random.default_rng(0).lognormal(0, 0.1, (2, 300, 3)).tolist()
    assert len(changes(tmp_path, repeated("old", 1, before) + repeated("new", 2, after))) <= 3


def test_without_repeats_only_large_changes_are_listed(tmp_path):
    records = repeated("old", 1, [[1], [1], [1e-4]]) + repeated("new", 2, [[1.2], [1.3], [5e-4]])
    assert changes(tmp_path, records) == {"1": "slower"}


def test_a_longer_limit_solves_nothing_newly(tmp_path):
    records = campaign({"ct": [None]}, 10, label="a") + campaign({"ct": [50]}, 100, label="b")
    assert changes(tmp_path, records) == {}


@pytest.mark.parametrize(
    ("options", "pairs"),
    [
        ([], [("CT, old", "CT, new"), ("B, old", "B, new")]),
        (["--baseline", "new"], [("CT, new", "CT, old"), ("B, new", "B, old")]),
        (["--label", "new"], [("B", "CT")]),
    ],
)
def test_each_configuration_is_set_against_its_earlier_self(tmp_path, options, pairs):
    records = [
        run
        for propagator, time in (("ct", 1), ("basic", 2))
        for label, day in (("old", 1), ("new", 2))
        for run in repeated(label, day, [[time * day]], propagator)
    ]
    rows = exported(stored(tmp_path, records), "--table", "change-counts", *options)
    assert [(row["baseline"], row["configuration"]) for row in rows] == pairs


def edited(slowdown, gain, control=True):
    """The machine is `slowdown` times slower on the second day, and mine.py `gain` times faster."""
    noise = np.random.default_rng(0).lognormal(0, 0.005, (2, 2, 8, 3))
    records = []
    for day, label in enumerate(("old", "new")):
        mine, ct = noise[day] * slowdown**day
        own = repeated(label, day, (mine / gain**day).tolist(), "mine.py")
        records += [run | {"propagator_hash": label} for run in own]
        records += repeated(label, day, ct.tolist()) * control
    return records


def warned(folder):
    return " ".join(build_report([folder]).report.warnings)


@pytest.mark.parametrize(
    ("slowdown", "gain", "kind"),
    [(1.3, 1, "no clear change"), (0.7, 1, "no clear change"), (1.3, 1.2, "faster")],
)
def test_an_unchanged_configuration_corrects_for_drift(tmp_path, slowdown, gain, kind):
    control, mine = exported(stored(tmp_path, edited(slowdown, gain)), "--table", "change-counts")
    assert (mine[kind], control["no clear change"]) == ("8", "8")
    assert (control["control"], mine["control"]) == ("yes", "")
    assert float(control["speed-up"]) == pytest.approx(1 / slowdown, rel=0.01)
    assert gain * 0.98 < float(mine["95 % low"]) < gain < float(mine["95 % high"]) < gain * 1.02
    for row in exported(tmp_path, "--table", "changes"):
        assert float(row["speed-up"]) == pytest.approx(gain, rel=0.03)
    assert "CT did not change from 'old' to 'new'" in warned(tmp_path)


def test_a_steady_control_draws_no_warning_and_a_missing_one_does(tmp_path):
    assert warned(stored(tmp_path, edited(1, 1.2))) == ""
    assert "There is no control" in warned(stored(tmp_path, edited(1, 1.2, control=False)))
    rebuilt = [run | {"build": run["label"]} for run in edited(1, 1.2)]
    assert "There is no control" in warned(stored(tmp_path, rebuilt))
    same = repeated("old", 1, [[1]]) + repeated("new", 2, [[2]])
    assert "ran the same code" in warned(stored(tmp_path, same))


def test_an_unsteady_control_widens_the_noise(tmp_path):
    records = edited(1, 1.2)
    for run in records:
        if (run["propagator"], run["label"]) == ("ct", "new"):
            run["total_s"] *= 1.5 if run["instance"] < "s/4" else 1 / 1.5
    _, mine = exported(stored(tmp_path, records), "--table", "change-counts")
    assert mine["no clear change"] == "8"


def test_a_propagator_that_never_ran_did_not_get_faster(tmp_path):
    idle = {"own_constraints": 0, "posted_constraints": 2}
    assert changes(tmp_path, [run | idle for run in edited(1, 2, control=False)]) == {}


def test_any_difference_in_a_count_is_a_change(tmp_path):
    records = repeated("old", 1, [[1], [1]]) + repeated("new", 2, [[1], [1]])
    records[-1]["nodes"] += 1
    assert changes(tmp_path, records, "--measure", "nodes") == {"1": "larger"}


def test_reaching_the_node_limit_is_not_called_solving(tmp_path):
    later = [run | {"status": "node-limit"} for run in repeated("new", 2, [[1]])]
    records = repeated("old", 1, [[None]]) + later
    assert changes(tmp_path, records, "--measure", "search") == {"0": "newly finished"}
