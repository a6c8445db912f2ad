"""Downloads one file over HTTP."""

from http.client import HTTPException, InvalidURL
from pathlib import Path
from urllib.error import HTTPError, URLError
from urllib.parse import quote, urlsplit
from urllib.request import Request, urlopen

from tablebench import __version__
from tablebench.catalogue.draft import require_room
from tablebench.model.errors import InputError, TablebenchError
from tablebench.parsers.source import CHUNK_BYTES
from tablebench.util.progress import ProgressBar

#: A transfer that stands still for this long has failed.
STALL_TIMEOUT_S = 60


class UnreachableError(TablebenchError):
    """A server did not answer, or broke off."""

    def __init__(self, url: str, reason: object) -> None:
        super().__init__(
            f"could not download {url} ({reason}). Is this machine online? "
            "Behind a proxy, set https_proxy. The same command continues from here."
        )


def _ascii_url(url: str) -> str:
    """Escapes spaces and accents as a browser does. What is already escaped stays as it is."""
    parts = urlsplit(url)
    path, query = (
        quote(text, safe="%/?:@!$&'()*+,;=[]", errors="surrogateescape")
        for text in (parts.path, parts.query)
    )
    host = parts.netloc.encode("idna").decode()
    return parts._replace(netloc=host, path=path, query=query).geturl()


def download(url: str, target: Path, label: str, max_bytes: int) -> None:
    with target.open("wb") as file:
        try:
            request = Request(_ascii_url(url), headers={"User-Agent": f"tablebench/{__version__}"})
            response = urlopen(request, timeout=STALL_TIMEOUT_S)
        except HTTPError as error:
            raise InputError(f"the server answered {error.code} {error.reason}") from error
        except (InvalidURL, ValueError) as error:
            raise InputError(f"not a valid URL ({error})") from error
        except (OSError, HTTPException) as error:
            reason = error.reason if isinstance(error, URLError) else error
            raise UnreachableError(url, reason) from error
        # None where the server does not say.
        size = getattr(response, "length", None)
        with (
            response,
            ProgressBar(None, label, size, False, unit="B", unit_scale=True, disable=None) as bar,
        ):
            require_room(size or 0, max_bytes)
            while True:
                try:
                    chunk = response.read1(CHUNK_BYTES)
                except (OSError, HTTPException) as error:
                    raise UnreachableError(url, error) from error
                if not chunk:
                    break
                require_room(file.tell() + len(chunk), max_bytes)
                bar.update(file.write(chunk))
        if size is not None and file.tell() < size:
            raise UnreachableError(url, f"it broke off after {file.tell():,} of {size:,} bytes")
