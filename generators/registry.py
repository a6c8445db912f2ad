"""Every family by name. A module is imported only when one of its families is asked for."""

from difflib import get_close_matches
from importlib import import_module

from tablebench.generators.family import Family
from tablebench.model.errors import InputError

#: Each family's name, and the module of this package that declares it.
FAMILIES = {
    "random": "published.random_tables",
    "a5": "published.random_tables",
    "a10": "published.random_tables",
    "k5": "published.random_tables",
    "rands-jc-2500": "published.random_tables",
    "rands-jc-5000": "published.random_tables",
    "rands-jc-7500": "published.random_tables",
    "rands-jc-10000": "published.random_tables",
    "aim": "published.aim",
    "aim-50": "published.aim",
    "aim-100": "published.aim",
    "aim-200": "published.aim",
    "bdd": "published.diagrams",
    "bdd-large": "published.diagrams",
    "bdd-small": "published.diagrams",
    "mdd": "published.diagrams",
    "mdd-05": "published.diagrams",
    "mdd-07": "published.diagrams",
    "mdd-09": "published.diagrams",
    "cost-dfa": "published.cost_dfa",
    "crossword": "grids.crossword",
    "crosswords-lex-vg": "grids.crossword",
    "crosswords-words-vg": "grids.crossword",
    "crosswords-words-puzzle": "grids.crossword",
    "crossword-design": "crossword_design",
    "dubois": "published.dubois",
    "geom": "published.geom",
    "kakuro": "grids.kakuro",
    "kakuro-easy": "grids.kakuro",
    "kakuro-medium": "grids.kakuro",
    "kakuro-hard": "grids.kakuro",
    "langford": "published.langford",
    "langford-2": "published.langford",
    "langford-3": "published.langford",
    "langford-4": "published.langford",
    "mod-renault": "published.configuration",
    "nonograms": "grids.nonogram",
    "pigeons-plus": "published.pigeons",
    "tsp": "published.tsp",
    "tsp-20": "published.tsp",
    "tsp-25": "published.tsp",
    "tsp-quat-20": "published.tsp",
    "alpha": "puzzles.alpha",
    "bibd": "puzzles.bibd",
    "golomb": "puzzles.golomb",
    "independent-set": "puzzles.independent_set",
    "knights": "puzzles.knights",
    "magic-square": "puzzles.magic_square",
    "queens": "puzzles.queens",
    "sports-league": "puzzles.sports_league",
}


def find_family(name: str) -> Family:
    """The family called `name`, in any letter case and with `_` or spaces for `-`."""
    key = name.lower().replace("_", "-").replace(" ", "-")
    if key not in FAMILIES:
        near = [each for each in FAMILIES if each.startswith(key)] or get_close_matches(
            key, FAMILIES
        )
        hint = (
            f"did you mean {' or '.join(near)}?" if near else f"choose from {', '.join(FAMILIES)}"
        )
        raise InputError(f"there is no family {name!r}; {hint}")
    declared = vars(import_module(f"{__package__}.{FAMILIES[key]}")).values()
    return next(each for each in declared if isinstance(each, Family) and each.name == key)
