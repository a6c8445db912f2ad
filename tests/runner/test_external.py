"""External solvers: the real Gecode and ACE, and scripts that misbehave."""

import json
import re
from pathlib import Path

import pytest

from tablebench.model.errors import InputError
from tablebench.runner.external.descriptions import find_solvers, read_solvers
from tablebench.runner.external.output import matched_statistics
from tests.runner import support
from tests.runner.support import ask, pigeons, script_solver, shell_solver, table, tiny, xcsp

CAT = '[a]\nformat = "fzn"\ncommand = ["cat", "{file}"]\n'


def installed(name):
    try:
        return find_solvers([name])[0]
    except InputError as error:
        pytest.skip(str(error))


@pytest.fixture(params=["gecode", pytest.param("ace", marks=pytest.mark.slow)])
def solver(request):
    return installed(request.param)


def test_counts_agree_on_awkward_tables(launcher, tmp_path, solver):
    """A variable twice in a scope, starred conflicts, auxiliary variables, and a free x[5]."""
    constraints = table((0, 1, 0), "(1,2,0)(2,0,2)(0,1,0)") + table((1, 2), "(0,*)", "conflicts")
    constraints += "<sum><list> x[0..4] </list><condition> (le,4) </condition></sum>"
    file = xcsp(tmp_path / "a.xml", 6, 3, constraints)
    record = ask(launcher, file, solver=solver, all_solutions=True)
    assert (record["status"], record["propagator"]) == ("sat", solver.name)
    assert record["solutions"] == ask(launcher, file, all_solutions=True)["solutions"] == 17 * 3
    assert record["version"][0].isdigit() and record["restoration"] is None


def test_an_automaton_over_unequal_domains(launcher, tmp_path, solver):
    (file := tmp_path / "a.xml").write_text(
        '<instance format="XCSP3" type="CSP"><variables><var id="a"> 1..3 </var>'
        '<var id="b"> 3 </var></variables><constraints><regular><list> a b </list>'
        "<transitions> (p,1,q)(p,2,q)(q,2,r)(q,3,r) </transitions>"
        "<start> p </start><final> r </final></regular></constraints></instance>"
    )
    record = ask(launcher, file, solver=solver, all_solutions=True)
    assert (record["status"], record["solutions"]) == ("sat", 2)


def test_refutation_and_optimum(launcher, tmp_path, solver):
    assert ask(launcher, pigeons(tmp_path / "a.xml", 4), solver=solver)["status"] == "unsat"
    file = tiny(tmp_path / "b.xml", objective='<maximize type="sum"><list> x[] </list></maximize>')
    record = ask(launcher, file, solver=solver, memory=1000)
    assert (record["status"], record["objective"]) == ("optimal", 3)


def test_real_solvers_meet_the_limits(launcher, tmp_path, solver):
    file = pigeons(tmp_path / "a.xml")
    assert ask(launcher, file, solver=solver, timeout=0.3)["status"] == "timeout"
    assert ask(launcher, file, solver=solver, timeout=30, memory=12)["status"] == "memout"


@pytest.mark.slow
def test_gecode_explores_the_same_tree_and_keeps_its_bound(launcher, tmp_path):
    gecode, file = installed("gecode"), pigeons(tmp_path / "a.xml", 6)
    ours, theirs = (
        ask(launcher, file, solver=each, search="input-order") for each in (None, gecode)
    )
    assert (theirs["nodes"], theirs["failures"]) == (ours["nodes"], ours["failures"]) == (239, 120)
    assert ask(launcher, file, solver=gecode, node_limit=20)["status"] == "node-limit"
    record = ask(
        launcher, support.endless_optimisation(tmp_path / "b.xml"), solver=gecode, timeout=1
    )
    assert (record["status"], record["objective"]) == ("timeout", 120)


def test_an_order_is_passed_on_or_refused(launcher, tmp_path, solver):
    record = ask(launcher, pigeons(tmp_path / "a.xml", 4), solver=solver, search="dom-ddeg")
    assert record["search"] == "dom-ddeg"
    if solver.name == "ace":
        assert record["status"] == "unsat" and "-varh=DdegOnDom" in record["command"]
    else:
        assert record["message"].endswith("gecode has no search by dom-ddeg")


def instantiation(values):
    return (
        f"v <instantiation>\nv <list> v0 v1 </list>\nv <values> {values} </values></instantiation>"
    )


@pytest.mark.parametrize(
    ("form", "output", "status"),
    [
        ("xcsp3", f"s SATISFIABLE\n{instantiation('1 2')}", "sat"),
        ("xcsp2", "\x1b[92ms SATISFIABLE\x1b[0m\r\nv 0\r\nv 1", "sat"),
        ("xcsp3", "s UNSATISFIABLE", "unsat"),
        ("xcsp3", "s UNSUPPORTED", "unsupported"),
        ("xcsp3", "s SATISFIABLE", "error"),
        ("xcsp3", "s UNKNOWN", "error"),
        ("xcsp3", "java.lang.OutOfMemoryError: Java heap space", "memout"),
        ("xcsp3", f"s SATISFIABLE\n{instantiation('1x2')}", "wrong"),
        ("xcsp3", f"s SATISFIABLE\n{instantiation('0 1 2')}", "wrong"),
        ("xcsp3", f"s SATISFIABLE\n{instantiation('0 one')}", "wrong"),
        ("xcsp3", f"s UNSATISFIABLE\n{instantiation('0 1')}", "wrong"),
        ("fzn", "=====UNSATISFIABLE=====", "unsat"),
        ("fzn", "=====UNKNOWN=====", "error"),
        ("fzn", "----------", "wrong"),
    ],
)
def test_answers_are_checked(launcher, tmp_path, form, output, status):
    solver = script_solver(f"print({output!r})", form)
    assert ask(launcher, tiny(tmp_path / "a.xml"), solver=solver)["status"] == status


ONE = "echo s SATISFIABLE; echo v 0 1"


@pytest.mark.parametrize(
    ("code", "status", "retry"),
    [
        (ONE, "sat", False),
        (f"{ONE}; exit 10", "sat", False),
        (f"{ONE}; echo c never out of memory", "sat", False),
        ("echo c never out of memory; echo s UNSATISFIABLE", "unsat", False),
        (f"{ONE}; exit 1", "error", False),
        (f"{ONE}; kill -SEGV $$", "error", False),
        (f"{ONE}; sh -c 'kill -SEGV $$'; exit $?", "error", False),
        (f"{ONE}; sh -c 'kill -SEGV $$'; true", "error", False),
        (f"{ONE}; echo std::bad_alloc >&2; exit 1", "memout", False),
        (f"{ONE}; sh -c 'kill -KILL $$'; exit $?", "error", True),
        ("sh -c 'kill -TERM $$'; exit $?", "error", True),
        ("sh -c 'kill -KILL $$'; echo done", "error", True),
        ("exec no-such-program", "error", True),
        ("echo 'ModuleNotFoundError: No module named x' >&2; exit 1", "error", True),
        ("echo 'write: No space left on device' >&2; exit 1", "error", True),
    ],
)
def test_how_a_listing_of_all_solutions_ends(launcher, tmp_path, code, status, retry):
    solver = shell_solver(tmp_path / "x", code, all_solutions=())
    record = ask(launcher, tiny(tmp_path / "a.xml"), solver=solver, all_solutions=True)
    assert (record["status"], record["retry"]) == (status, retry)


def test_placeholders_statistics_and_a_bounded_log(launcher, tmp_path):
    code = 'echo "$2 $3 $4"; seq 100000; echo "c nodes 1"; echo "c nodes 1,234 in 250 ms"'
    shell_solver(tmp_path / "x", f"{code}; echo failed: 7 >&2; {ONE}")
    (description := tmp_path / "solvers.toml").write_text(
        f"""[x]
        format = "xcsp2"
        command = ["{tmp_path}/x", "{{file}}", "{{timeout}}", "{{timeout_ms}}", "{{seed}}"]
        [x.statistics]
        nodes = '^c nodes ([\\d,]+)'
        failures = 'failed: (\\d+)'
        search_ms = '(\\d+) ms'
        """
    )
    (solver,) = read_solvers(description)
    record = ask(launcher, tiny(tmp_path / "a.xml"), solver=solver, timeout=100, repeat=2)
    assert [record[name] for name in ("nodes", "failures", "search_s")] == [1234, 7, 0.25]
    log = record["log"]
    assert log.startswith("100 100000 3\n") and log.endswith("v 0 1\nfailed: 7\n")
    assert len(log) < 4100 and "bytes left out" in log and record["source"] == str(description)


def test_a_solver_that_stops_itself_at_the_timeout_has_timed_out(launcher, tmp_path):
    solver = shell_solver(tmp_path / "x", "sleep 0.46; echo s UNKNOWN", arguments=["{timeout}"])
    assert (
        ask(launcher, tiny(tmp_path / "a.xml"), solver=solver, timeout=0.5)["status"] == "timeout"
    )


@pytest.mark.parametrize("setting", ["all_solutions", "node_limit", "solution_limit"])
def test_a_setting_that_cannot_be_passed_on_is_refused(launcher, tmp_path, setting):
    record = ask(launcher, tiny(tmp_path / "a.xml"), solver=script_solver(""), **{setting: 1})
    assert record["status"] == "unsupported"


def test_arguments_reach_the_solver_untouched(launcher, tmp_path):
    command = ["printf", "%s|", "$(touch a); *", "-m={memory_mb}", "-n={node_limit}", "{file}"]
    description = tmp_path / "solvers.toml"
    description.write_text(
        f'[echo]\r\nformat = "xcsp3"\r\ncommand = {json.dumps(command)}', "utf-16"
    )
    record = ask(launcher, tiny(tmp_path / "a.xml"), solver=read_solvers(description)[0], memory=99)
    assert "$(touch a); *|-m=99|/" in record["message"] and record["command"] == command


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[a", "not valid TOML"),
        ('format = "fzn"', "a table of its own"),
        ('[a]\nformat = "cnf"', r"\[a\]: format must be"),
        ('[CT]\nformat = "fzn"', "no propagator has"),
        ('[a]\nformat = "fzn"\nshell = true', "unknown key 'shell'"),
        ('[a]\nformat = "fzn"\ncommand = "cat {file}"', "list of strings"),
        ('[a]\nformat = "fzn"\ncommand = ["cat"]', "must have {file}"),
        ('[a]\nformat = "fzn"\ncommand = ["cat", "{file}", "{sed}"]', "unknown placeholder"),
        (f"{CAT}statistics.nodes = 'nodes'", "one group"),
        (f"{CAT}statistics.nodes = '('", "not a regular expression"),
        (f"{CAT}statistics.leaves = '(.)'", "unknown key 'leaves'"),
        (f"{CAT}statistics = 1", "must be a table"),
        (f"{CAT}search.best = []", "unknown search 'best'"),
        (f"{CAT}files = ['absent.so']", "absent.so is not a file"),
        ('[a]\nformat = "fzn"\ncommand = ["./no-such-solver", "{file}"]', "was not found"),
    ],
)
def test_bad_descriptions(tmp_path, text, cause):
    (tmp_path / "solvers.toml").write_text(text)
    with pytest.raises(InputError, match=f"solvers.toml: .*{cause}"):
        read_solvers(tmp_path / "solvers.toml")


@pytest.mark.parametrize(
    ("key", "pattern", "text", "number"),
    [
        ("nodes", r"nodes (\d+)", "nodes 1,009", None),
        ("nodes", r"(\d+) nodes", "1,009 nodes", None),
        ("nodes", r".*(\d+) nodes", "1009 nodes", None),
        ("nodes", r"nodes (\d+)", "nodes 1.2e6", None),
        ("nodes", r"nodes (\d+)", "nodes 12k", None),
        ("nodes", r"nodes (\S+)", "nodes many", None),
        ("search_ms", r"(\d+) ms", "12.5 ms", None),
        ("search_s", r"time (\d+)", "time 1,5", None),
        ("nodes", r"nodes ([\d,]+)", "nodes 1,009, then more", 1009),
        ("nodes", r"nodes (\d+)", "nodes 12, failures 345.", 12),
        ("nodes", r"^run,(\d+),", "run,12,345", 12),
        ("nodes", r"^run,\d+,(\d+)", "run,12,345", 345),
        ("search_s", r"time ([\d,]+)", "time 1,5", 1.5),
    ],
)
def test_a_number_that_is_matched_in_part_is_not_recorded(key, pattern, text, number):
    figures, warnings = matched_statistics(script_solver("", statistics=((key, pattern),)), text)
    assert (list(figures.values()), len(warnings)) == (([], 1) if number is None else ([number], 0))


def test_run_warns_of_a_number_that_is_matched_in_part(tmp_path, campaign, capsys):
    statistics = (("failures", r"DECISIONS +(\d+)"),)
    solver = shell_solver(tmp_path / "x", f"echo d DECISIONS 1,009; {ONE}", statistics=statistics)
    run = support.run_of(tiny(tmp_path / "a.xml"), solver=solver)
    (record,) = campaign(run, progress=True).records
    assert (record["status"], record["failures"]) == ("sat", None)
    assert "matched '1', which is no number or only a part" in capsys.readouterr().err


def test_the_manuals_pattern_reads_aces_grouped_digits():
    manual = (Path(__file__).parents[2] / "docs/how-to/external-solvers.md").read_text()
    pattern = re.search(r"statistics.failures = '(.*)'", manual)[1]
    solver = script_solver("", statistics=(("failures", pattern),))
    assert matched_statistics(solver, "d WRONG DECISIONS  1,009\n") == ({"failures": 1009}, [])


@pytest.mark.parametrize(
    "annotation", ["", ":: int_search([x,y],input_order,indomain_max,complete)"]
)
@pytest.mark.parametrize("settings", [{}, {"search": "input-order"}, {"value_order": "max"}])
def test_the_flatzinc_of_a_run_has_one_search_phase(launcher, tmp_path, annotation, settings):
    (file := tmp_path / "a.fzn").write_text(
        f"var 1..3: x;\nvar 1..3: y;\nconstraint int_lt(x, y);\nsolve {annotation} satisfy;\n"
    )
    solver = shell_solver(tmp_path / "x", 'grep ^solve "$1"', "fzn")
    assert ask(launcher, file, solver=solver, **settings)["log"].count("int_search") == 1
