"""Fill a grid so that every run of white cells is a word."""

from pathlib import Path
from typing import Annotated

import numpy as np

from tablebench.generators.family import family
from tablebench.generators.grids.cells import MAX_SIDE, Grid, cell_variables, random_grid, runs
from tablebench.generators.grids.words import LETTERS, read_words, spellings
from tablebench.generators.parameter import About
from tablebench.generators.stream import Stream
from tablebench.model.domain import Domain
from tablebench.model.model import Model
from tablebench.model.table import Relation, Table

Height = Annotated[int, About("Height of the grid.", least=2, most=MAX_SIDE)]
Width = Annotated[int, About("Width of the grid.", least=2, most=MAX_SIDE)]
Dictionary = Annotated[Path | None, About("A word list, one on each line, in place of English.")]
Vocabulary = Annotated[
    int,
    About("How many of the commonest English words to use. A dictionary is used whole.", least=1),
]

#: As many words give tables of about the sizes that the published dictionaries give.
_LEX, _WORDS = 25_000, 45_000


@family("crossword", "stand-in")
def crossword(
    *,
    rows: Height = 5,
    columns: Width = 6,
    vocabulary: Vocabulary = _WORDS,
    dictionary: Dictionary = None,
) -> Model:
    """Fill a blank grid with words, across and down.

    A variable is a letter, 0 for a, and each row and column has the table of the words of its
    length. A word may occur twice. The model is the published one, with another dictionary.
    """
    return _filled(np.ones((rows, columns), dtype=np.bool_), vocabulary, dictionary)


@family("crosswords-words-puzzle", "stand-in")
def puzzle(
    stream: Stream,
    *,
    rows: Height = 13,
    columns: Width = 13,
    black: Annotated[float, About("Share of black cells.", least=0, most=0.5)] = 0.18,
    longest: Annotated[int, About("Most letters in a word.", least=2)] = 13,
    vocabulary: Vocabulary = _WORDS,
    dictionary: Dictionary = None,
) -> Model:
    """Fill a grid that has black cells from 45,000 words.

    The grid is random and symmetric, and every letter lies in two words. A word may occur twice.
    """
    grid = random_grid(stream, (rows, columns), black=black, longest=longest)
    return _filled(grid, vocabulary, dictionary)


def _filled(grid: Grid, vocabulary: int, dictionary: Path | None) -> Model:
    words = read_words(dictionary, vocabulary if dictionary is None else None)
    slots = runs(grid)
    fitting = {length: Relation(spellings(words, length)) for length in set(map(len, slots))}
    letters = cell_variables(grid, Domain.interval(0, LETTERS - 1))
    return Model(letters, tuple(Table(slot, fitting[len(slot)]) for slot in slots))


words_vg = crossword.preset("crosswords-words-vg", "Fill a blank grid from 45,000 words.")
lex_vg = crossword.preset(
    "crosswords-lex-vg", "Fill a blank grid from 25,000 words.", vocabulary=_LEX
)
