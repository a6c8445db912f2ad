"""What the engine promises besides the tree: small copies, a true profile, limits and threads."""

import threading
import time
from dataclasses import replace

import numpy as np
import pytest

from tablebench.engine.posting.coded_table import CodedTable
from tablebench.engine.propagators.registry import PROPAGATORS
from tablebench.engine.propagators.support_lists.incremental import Incremental
from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.errors import UnsupportedError
from tablebench.model.model import Model
from tablebench.model.search import VariableOrder
from tablebench.model.table import Relation, Table
from tablebench.plugins.harness.obligations import explore
from tablebench.plugins.harness.random_models import variables_of
from tests.engine.test_orders import hard_network, tree
from tests.engine.test_search import pigeons

ROWS = Relation(np.random.default_rng(0).integers(12, size=(11_000, 5)))
LARGE = Table(tuple(range(5)), ROWS)


def bytes_per_copy(tables, propagator, restoration):
    """`tables` are on five variables, and twenty others are branched on."""
    model = Model(variables_of(*[range(12)] * 5, *[range(2)] * 20), tuple(tables))
    settings = Settings(propagator, restoration, copy_distance=1, node_limit=21)
    outcome = solve(model, settings)
    assert outcome.peak_depth >= 20
    return outcome.restoration_bytes / outcome.peak_depth


def fixing(columns):
    return [Table((at,), Relation(ROWS.rows[:1, at : at + 1])) for at in range(columns)]


@pytest.mark.parametrize("propagator", [entry.name for entry in PROPAGATORS])
def test_a_subsumed_table_adds_little_to_a_copy(propagator):
    for restoration in ("copy", "recompute", "recollect", "hybrid"):
        without = bytes_per_copy(fixing(5), propagator, restoration)
        assert 0 < bytes_per_copy([*fixing(5), LARGE], propagator, restoration) - without < 400


def test_a_copy_leaves_out_the_dead_words_of_compact_table():
    whole, twelfth = (bytes_per_copy([*fixing(n), LARGE], "ct-delta", "copy") for n in (0, 1))
    dead_words = 11_000 / 64 * 11 / 12
    assert whole - twelfth > 8 * dead_words


@pytest.mark.parametrize("search", [VariableOrder.FIRST_FAIL, VariableOrder.DOM_WDEG])
def test_auto_on_the_tabulated_tables_leaves_the_tree_alone(search):
    plain = hard_network(30)
    mixed = [replace(each, tabulated=at % 3 > 0) for at, each in enumerate(plain.constraints)]
    model = replace(plain, constraints=tuple(mixed))
    common = {"propagator": "str2", "search": search, "node_limit": 300}
    assert tree(model, tabulated="auto", **common) == tree(model, **common)
    assert tree(model, **common)[2] > 20


def test_the_named_propagator_gets_only_the_files_own_tables():
    class Counting(Incremental.__base__):
        arities = []  # noqa: RUF012

        @classmethod
        def post_table(cls, store, scope, table):
            cls.arities.append(len(scope))
            Incremental.post_table(store, scope, table)

    tables = LARGE, replace(fixing(1)[0], tabulated=True)
    explore(Model(variables_of(*[range(12)] * 5), tables), Counting, tabulated="auto", node_limit=1)
    assert Counting.arities == [5]


def test_the_profile_shares_out_the_search_time():
    outcome = solve(pigeons(9), Settings("ct", "copy", profile=True))
    parts = outcome.propagation_s, outcome.update_s, outcome.restoration_s
    assert min(parts) > 0
    assert sum(parts) <= outcome.search_s


def test_other_threads_run_during_a_search():
    ticks, searching = [], threading.Event()

    def tick():
        while not searching.wait(0.001):
            ticks.append(time.monotonic())

    thread = threading.Thread(target=tick)
    thread.start()
    try:
        outcome = solve(pigeons(30), timeout=0.6)
        ended = time.monotonic()
    finally:
        searching.set()
        thread.join()
    middle = ended - outcome.search_s / 2
    assert any(abs(each - middle) < outcome.search_s / 4 for each in ticks)


def test_sizes_that_would_overflow_32_bits_are_refused():
    with pytest.raises(UnsupportedError, match="2,147,483,648 values in all its columns"):
        CodedTable(np.zeros((1, 32), np.int32), (2**26,) * 32, positive=False)
    with pytest.raises(UnsupportedError, match="links between supports"):
        Incremental(CodedTable(np.zeros((1, 2**11), np.int32), (2**10,) * 2**11, positive=True))
