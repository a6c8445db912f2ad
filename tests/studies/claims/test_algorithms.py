import pytest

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
