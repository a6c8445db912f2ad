"""Gives the records of releases 0.1 and 0.2 the series that those releases showed.

Their `series` did not tell apart two folders of one name that separate commands had run. Instead,
such folders were one series if they shared more than half of the smaller one's instances.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set

from tablebench.records.identity import InstanceKey, last_part, run_key
from tablebench.records.series import StoredRun, distinct_names

#: The last part of a series' name, and a folder.
_Folder = tuple[str, str]


def migrated(runs: Sequence[StoredRun], studies: Set[int]) -> list[StoredRun]:
    """`runs` are oldest first. Those from the histories in `studies` keep their series' names."""
    keyed = [(run_key(run.record), run) for run in runs]
    last = {(run.origin[0], key): at for at, (key, run) in enumerate(keyed)}
    newest = (keyed[at] for at in sorted(last.values()))
    first_folders = _first_folders((key.instance, run.location.folder) for key, run in newest)
    names = _series_names(first_folders)
    result = []
    for key, run in keyed:
        series, (folder, *file) = key.instance[0], run.location
        name = None if run.origin[0] in studies else names.get((series, folder))
        first = first_folders.get((series, folder))
        result.append(run._replace(file=(series, first, *file)).in_series(name))
    return result


def _first_folders(instances: Iterable[tuple[InstanceKey, str]]) -> dict[_Folder, str]:
    """For each folder, the first folder that was recorded of the same series."""
    contents: defaultdict[_Folder, dict[Hashable, None]] = defaultdict(dict)
    for instance, folder in instances:
        contents[instance[0], folder][instance] = None
    first: dict[_Folder, str] = {}
    holders: defaultdict[Hashable, list[_Folder]] = defaultdict(list)
    for key, content in contents.items():
        sharing = dict.fromkeys(other for each in content for other in holders[each])
        same = (first[other] for other in sharing if _mostly_shared(content, contents[other]))
        first[key] = next(same, key[1])
        for each in content:
            holders[each].append(key)
    return first


def _mostly_shared(first: Mapping[Hashable, None], second: Mapping[Hashable, None]) -> bool:
    return 2 * len(first.keys() & second.keys()) > min(len(first), len(second))


def _series_names(first_folders: Mapping[_Folder, str]) -> dict[_Folder, str]:
    """Distinct names for the series that are named after their folders."""
    namesakes: defaultdict[str, set[str]] = defaultdict(set)
    for (series, folder), first in first_folders.items():
        if last_part(folder) == last_part(first) == series:
            namesakes[series].add(first)
    names = {series: distinct_names(folders) for series, folders in namesakes.items()}
    return {
        (series, folder): names[series][first]
        for (series, folder), first in first_folders.items()
        if first in names.get(series, ())
    }
