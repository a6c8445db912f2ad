"""What a report is made of, before anything is drawn or written."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from tablebench.report.claims import Claim as Claim
from tablebench.report.claims import claims_frame
from tablebench.report.runs.labels import told_apart
from tablebench.report.text import cell, counted, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Chart:
    """A figure. `draw` runs only when it is rendered, perhaps in a forked process.

    `size` is in inches. `plot --width` scales it, and `draw` may then set another height.
    """

    name: str
    caption: str
    draw: Callable[["Figure"], None]
    size: tuple[float, float] = (6.4, 4.2)
    #: Whether the figure keeps its title. In a paper, the caption takes the title's place.
    titled: bool = True

    def for_paper(self, width: float) -> "Chart":
        return replace(self, size=(width, width * self.size[1] / self.size[0]), titled=False)


@dataclass(frozen=True)
class Column:
    """How a column of a table is shown to a reader."""

    #: Its heading where there is only one row of headings.
    title: str
    #: Its own heading where there are two rows, and the heading above that.
    heading: str
    group: str = ""
    #: The rows, counted from 0, that hold the best value of a comparison.
    best: frozenset[int] = frozenset()
    #: Whether these formats print it when the user does not choose the columns.
    in_csv: bool = True
    in_latex: bool = True


@dataclass(frozen=True, eq=False)
class ReportTable:
    """A table for the page and for `export`. The frame's index is not shown."""

    name: str
    caption: str
    frame: pd.DataFrame
    #: The configuration that its ratios are measured against, if it has one.
    baseline: str | None = None
    #: For any of the frame's columns, how it is shown.
    looks: Mapping[Any, Column] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # Columns are looked up by name, and a user's report module may give two the same one.
        if not self.frame.columns.is_unique:
            names = told_apart(list(map(str, self.frame.columns)))
            object.__setattr__(self, "frame", self.frame.set_axis(names, axis=1))

    @cached_property
    def columns(self) -> dict[Any, Column]:
        """Each column of the frame by its name, with those of one group side by side."""
        columns = {
            name: self.looks.get(name) or Column(cell(name), cell(name)) for name in self.frame
        }
        # `looks` has the groups in their order, which the frame need not have.
        grouped = iter(
            [name for name, look in self.looks.items() if look.group and name in columns]
        )
        order = [next(grouped) if column.group else name for name, column in columns.items()]
        return {name: columns[name] for name in order}

    def with_latex_columns(self, *names: str) -> "ReportTable":
        """The same table, of which LaTeX prints only these columns unless the user chooses."""
        looks = {name: replace(each, in_latex=name in names) for name, each in self.columns.items()}
        return replace(self, looks=looks)

    def is_numeric(self, name: str) -> bool:
        return self.frame[name].dtype.kind in "iuf"


#: The name by which users' report modules know it.
Table = ReportTable


@dataclass(frozen=True)
class Answer:
    """Who is best, by how much, and how sure that is."""

    headline: str
    text: str
    #: The configuration that the report is about, and its table against each of the others.
    subject: str
    table: ReportTable


@dataclass(frozen=True)
class Section:
    title: str
    text: str = ""
    charts: Sequence[Chart] = ()
    tables: Sequence[ReportTable] = ()
    claims: Sequence[Claim] = ()
    #: What was left out, and why. These are printed too.
    notes: Sequence[str] = ()
    #: Why its figures may mislead. They stand at the top of the page.
    warnings: Sequence[str] = ()
    answer: Answer | None = None


@dataclass(frozen=True)
class Gap:
    """A warning that runs are missing, with the commands that do them."""

    text: str
    commands: Sequence[str]

    def __str__(self) -> str:
        return "\n    ".join(map(printable, [self.text, *self.commands]))


@dataclass(frozen=True, kw_only=True)
class Report:
    title: str
    subtitle: str = ""
    sections: Sequence[Section]
    disagreements: Sequence[str] = ()
    warnings: Sequence[str] = ()
    gaps: Sequence[Gap] = ()
    #: The machines and settings behind the runs.
    provenance: Sequence[ReportTable] = ()

    @property
    def shown_sections(self) -> list[Section]:
        """The sections that have figures, tables or notes. The page lists claims on their own."""
        return [each for each in self.sections if each.charts or each.tables or each.notes]

    @property
    def answer(self) -> Answer | None:
        """What the page opens with. A study's page opens with its claims instead."""
        return self.sections[0].answer if self.sections and not self.claims else None

    @property
    def charts(self) -> list[Chart]:
        return [chart for section in self.sections for chart in section.charts]

    @property
    def claims(self) -> list[Claim]:
        return [claim for section in self.sections for claim in section.claims]

    @property
    def alarms(self) -> list[str]:
        """The warnings, missing runs and disagreements, as lines to print."""
        lines = [*map(str, self.gaps), *map(printable, self.warnings)]
        if self.disagreements:
            count = counted(len(self.disagreements), "disagreement")
            lines.append(f"{count} between runs. The first: {printable(self.disagreements[0])}")
        return [f"Warning: {line}" for line in lines]

    @property
    def notes(self) -> list[str]:
        """What was read, counted and dropped."""
        lines = [self.subtitle]
        lines += [f"{each.title}. {' '.join(each.notes)}" for each in self.sections if each.notes]
        return [printable(line) for line in lines]

    @property
    def tables(self) -> list[ReportTable]:
        tables = [table for section in self.sections for table in section.tables]
        tables += [section.answer.table for section in self.sections if section.answer]
        if self.claims:
            frame = claims_frame(self.claims)
            tables.append(
                ReportTable("claims", "The paper's claims beside the measurements.", frame)
            )
        return [*tables, *self.provenance]
