"""What a campaign says on standard error while it runs."""

import sys
from collections import Counter
from typing import Self

from tablebench.records.record import FAILED, Record
from tablebench.records.warnings import free_variable_warning
from tablebench.records.wording import RESUME, counted_runs, listed, name_of
from tablebench.util.progress import ProgressBar


class CampaignProgress:
    """A bar, and each distinct failure or warning once."""

    def __init__(self, total: int, left: int, *, shown: bool) -> None:
        self._shown = shown
        self._statuses: Counter[str] = Counter()
        self._told: set[str] = set()
        self._free_variables_told = False
        self._bar = ProgressBar(
            total=total,
            initial=total - left,
            unit="run",
            smoothing=0,
            dynamic_ncols=True,
            mininterval=0.1 if sys.stderr.isatty() else 30,
            disable=not (shown and left),
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        # After SIGHUP there may be no terminal to write to.
        try:
            self._bar.close()
            if isinstance(error, KeyboardInterrupt | SystemExit):
                self._tell(f"Interrupted. {RESUME}.")
        except OSError:
            if error is None:
                raise

    def tell_rebuilt(self, runs: list[Record]) -> None:
        if runs:
            self._tell(
                f"Doing {counted_runs(len(runs))} again, since the stored ones are by another "
                f"build, version or arguments of {listed(map(name_of, runs))}. After an upgrade, "
                "--keep-stored keeps the stored runs instead."
            )

    def skip(self) -> None:
        self._bar.update()

    def add_copy(self, record: Record, wanted: Record) -> None:
        if record.get("series") != wanted["series"]:
            self._tell(
                f"The series {wanted['series']} has files that were measured in "
                f"{record.get('series')}. Their records are copied, and count in both."
            )
        self._bar.update()

    def add(self, record: Record) -> None:
        self._statuses[record["status"]] += 1
        # Warnings about the instance, such as a part of it that was ignored, are in the log.
        for line in (record.get("log") or "").splitlines():
            if line.startswith(f"Warning: {record['instance']}"):
                self._tell(line)
        if (count := record.get("free_variables")) and not self._free_variables_told:
            self._free_variables_told = True
            self._tell(f"Warning: {free_variable_warning(record['instance'], count)}")
        if record["status"] in FAILED:
            self._tell(f"{record['status']}: {record['message']}")
        self._bar.set_postfix(self._statuses, refresh=False)
        self._bar.update()

    def _tell(self, line: str) -> None:
        if self._shown and line not in self._told:
            self._told.add(line)
            self._bar.write(line, file=sys.stderr)
