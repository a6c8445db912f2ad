import pytest

from tablebench.report.content import Claim, Section
from tablebench.report.study import find_report
from tablebench.studies.algorithms.claims import claims
from tests.studies.claims.made_up import FAILED, HELD, TIMEOUT, UNDECIDED, made_up


@pytest.mark.parametrize(
    ("changed", "figures", "expected"),
    [
        ("", None, [HELD] * 3),
        ("mdd4r", {"search_s": 0.1}, [FAILED, FAILED, HELD]),
        ("strbit", {"search_s": 0.1}, [HELD, HELD, FAILED]),
        ("ct-delta", {"search_s": 0.1, "total_s": 1.9}, [HELD, FAILED, HELD]),
        ("ct-delta", TIMEOUT, [FAILED] * 3),
        ("ct-delta", TIMEOUT | {"retry": True}, [UNDECIDED] * 3),
        ("ct-delta", {"status": "wrong", "search_s": 0.2}, [FAILED] * 3),
        ("str3", {"status": "memout", "search_s": None}, [UNDECIDED, UNDECIDED, HELD]),
        ("gac4r", None, [UNDECIDED] * 3),
    ],
)
def test_ct_must_beat_each_rival(changed, figures, expected):
    def decide(run):
        usual = {"search_s": 0.2 if run.propagator == "ct-delta" else 0.5}
        return figures if run.propagator == changed else usual

    assert [each.verdict for each in claims(made_up("algorithms", decide, "smoke"))] == expected


def test_no_claim_of_any_report_holds_beside_a_wrong_answer():
    def build(study):
        return [Section("S", claims=[Claim("C.", "2×.", held) for held in (True, False)])]

    def decided(status):
        def figures(run):
            return {"status": status} if (run.propagator, run.series) == ("cd", "a5") else {}

        [section] = find_report("any", lambda name: build)(made_up("algorithms", figures, "smoke"))
        return [(each.verdict, each.measurement) for each in section.claims]

    assert decided("sat") == [(HELD, "2×."), (FAILED, "2×.")]
    assert decided("wrong") == [(UNDECIDED, "2×. Wrong answers: 1 run of CD."), (FAILED, "2×.")]


def test_the_configurations_have_the_order_of_the_study_file():
    labels = made_up("restoration", lambda run: {}, "smoke").compare("propagators").labels
    assert labels[:2] == ["auto, trailing", "auto, copying"]
