from pathlib import Path

import pytest

from tablebench.model.errors import InputError
from tablebench.runner.campaign.discovery import spread
from tablebench.studies.built_in import built_in_studies
from tablebench.studies.compact_table import thesis
from tablebench.studies.study_file.study import find_study, read_study
from tablebench.studies.study_file.toml_table import SCALES


def values_of(study, key, parameter):
    (group,) = (each for each in study.groups if each.key == key)
    return [(recipe.parameters[parameter], recipe.seed) for recipe in group.recipes]


def test_a_scale_merges_parameters_and_replaces_the_rest(study_file):
    smoke, quick, full = (read_study(study_file(), scale) for scale in SCALES)
    assert values_of(smoke, "random-tables", "tuples") == [(20, 0)]
    assert values_of(smoke, "random-tables", "values") == [(4, 0)]
    assert values_of(quick, "random-tables", "tuples") == [(30, 0), (30, 1), (30, 2)]
    assert values_of(quick, "ring", "degree") == [(4, 0), (5, 0)]
    assert values_of(full, "ring", "degree") == [(30, 0)]


def test_lists_are_crossed_and_tables_joined(study_file):
    sweep = "sweep = [{ tuples = [10, 11], seed = [7, 9] }, { tuples = 12 }]"
    study = read_study(study_file({"count = 3": sweep}), "quick")
    expected = [(10, 7), (10, 9), (11, 7), (11, 9), (12, 0)]
    assert values_of(study, "random-tables", "tuples") == expected


def test_a_tuning_multiplies_only_the_strategies_that_heed_it(study_file):
    crossed = 'restoration = ["copy", "recompute"], copy-distance = [1, 4]'
    edit = {'propagator = ["CT(Δ)", "basic"]': crossed}
    (experiment,) = read_study(study_file(edit), "quick").experiments
    assert [each.restoration for each in experiment.settings] == ["copy", "recompute", "recompute"]


def test_per_group_spreads_evenly(study_file):
    (experiment,) = read_study(study_file(more="per_group = 2"), "quick").experiments
    assert spread(range(8), experiment.per_group) == [2, 6]
    assert spread(range(1), experiment.per_group) == [0]


def test_a_propagator_file_is_looked_for_beside_the_study(study_file, prototype):
    edit = {'"basic"]': '"own/rows.py"], tabulated = "auto"'}
    (experiment,) = read_study(study_file(edit), "quick").experiments
    assert [(each.propagator, each.tabulated) for each in experiment.settings] == [
        ("ct-delta", "auto"),
        ("rows.py", "auto"),
    ]


def test_a_propagator_may_have_parameters(study_file, prototype):
    init = (
        "    def __init__(self, table, k=2):\n        super().__init__(table)\n\n    def propagate"
    )
    prototype.write_text(prototype.read_text().replace("    def propagate", init))
    edit = {'"CT(Δ)", "basic"': '"own/rows.py:k=4", "own/rows.py:k=1"'}
    (experiment,) = read_study(study_file(edit), "quick").experiments
    assert [each.propagator for each in experiment.settings] == ["rows.py:k=4", "rows.py:k=1"]
    with pytest.raises(InputError, match=r"main\.settings: .*depth"):
        read_study(study_file({'"basic"': '"own/rows.py:depth=4"'}), "quick")


def test_another_studys_groups_can_be_included_and_replaced(study_file):
    edits = {
        'title = "Mine"': 'include = ["compact-table.toml"]',
        "[groups.ring]": "[groups.dubois]",
    }
    study = read_study(study_file(edits, 'groups = ["dubois", "tsp-2?"]'), "quick")
    assert [group.key for group in study.groups] == ["dubois", "tsp-20", "tsp-25"]
    assert values_of(study, "dubois", "degree") == [(4, 0), (5, 0)]


def test_a_change_wins_in_every_family_that_has_the_parameter(study_file):
    study = read_study(study_file(), "smoke", {"degree": "9", "tuples": "7"})
    assert values_of(study, "ring", "degree") == [(9, 0)]
    assert values_of(study, "random-tables", "tuples") == [(7, 0)]
    for changes, cause in [({"degre": "9"}, "no group has"), ({"degree": "x"}, "an integer")]:
        with pytest.raises(InputError, match=cause):
            read_study(study_file(), "smoke", changes)


def test_a_files_name_follows_the_word_list_that_it_is_made_from(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def name(words):
        Path("words.txt").write_text(words)
        study = read_study(find_study("compact-table"), "smoke", {"dictionary": "words.txt"})
        return next(each for each in study.groups if "crossword" in each.key).recipes[0].file_name

    assert name("cat\n") == name("cat\n") != name("dog\n")


@pytest.mark.parametrize(
    ("encoding", "ending"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]
)
def test_a_study_reads_the_same_however_it_was_saved(study_file, encoding, ending):
    path = study_file({"Mine": "Café", "CT(Δ)": "ct"})
    clean = read_study(path, "quick")
    path.write_bytes(path.read_text("utf-8").replace("\n", ending).encode(encoding))
    assert read_study(path, "quick") == clean


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"Mine"', "", "not valid TOML.*line 2"),
        ("count = 3", "cuont = 3", "groups.random-tables.cuont: unknown key"),
        ("count = 3", 'count = "3"', "count: must be an integer"),
        ("count = 3", "count = 100_000_000", "count: makes more than 100,000"),
        ("full = { sweep", "full = { swep", "groups.ring.full.swep: unknown key"),
        ('"dubois"', '"duboi"', "ring.family: .*did you mean dubois"),
        ("[4, 5]", "[4, 1]", "groups.ring: dubois: degree must be at least 3"),
        ("[4, 5]", "[]", "ring.sweep: an empty list"),
        ("[groups.ring]", '[groups."../ring"]', "names a folder"),
        ('"basic"', '"fast"', "main.settings: .*fast"),
        ("propagator =", "search =", "search must be one of .*dom-wdeg"),
        ('"basic"', '"absent.py"', "main.settings: .*absent.py"),
        ("propagator =", "algorithm =", "unknown setting 'algorithm'"),
        ("timeout = 30", "timeout = 1\nwhere = { degre = 4 }", "where: .*parameter 'degre'"),
        ("timeout = 30", "", "main.timeout: is missing"),
        ("timeout = 30", "timeout = nan", "main.timeout: must be at least"),
        ("timeout = 30", 'timeout = 1\nmemory = "lots"', "main.memory: .*not a size"),
        ("timeout = 30", 'timeout = 1\ngroups = ["rnig"]', "no group matches 'rnig'"),
        ("timeout = 30", "timeout = 1\ngroups = []", "none has an instance"),
        ('title = "Mine"', 'report = "mine"', "report: there is no report 'mine'"),
        ('title = "Mine"', 'include = ["x.toml"]', "include: there is no file"),
    ],
)
def test_a_mistake_is_refused_with_its_place(study_file, old, new, message):
    with pytest.raises(InputError, match=f"mine.toml: .*{message}"):
        read_study(study_file({old: new}), "quick")


@pytest.mark.parametrize("name", built_in_studies())
@pytest.mark.parametrize("scale", SCALES)
def test_every_built_in_study_has_every_scale(name, scale):
    study = read_study(find_study(name), scale)
    assert study.report
    assert study.minutes or scale == "full"


@pytest.mark.parametrize("scale", SCALES)
def test_compact_table_has_all_32_groups_of_table_1(scale):
    study = read_study(find_study("compact-table"), scale)
    assert len({group.recipes[0].family for group in study.groups}) == 32
    assert {group.key for group in study.groups} == set(thesis.TABLE_1)
    patterns = {each.name: set(each.patterns) for each in study.experiments}
    assert patterns["variants"] == set(thesis.APPENDIX_A)
    assert patterns["equal-trees"] == patterns["variants"] or scale == "smoke"
