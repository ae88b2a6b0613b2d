"""Files of public repositories at pinned commits: from a local copy, the cache or the network."""

import hashlib
import json
import logging
import os
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

from ..._base.messages import InputError, listing, option, quote, require
from ..._base.progress import progress_bar

RDATASETS = "vincentarelbundock/Rdatasets"
_HOST = "https://raw.githubusercontent.com"
_CONNECTIONS = 4  # The files are many and small, so most of the time goes on waiting.
_RETRIES = 2


@cache
def registry() -> dict[str, Any]:
    """Return, for each repository, its "commit" and the "sha256" of each file."""
    return json.loads(Path(__file__).with_name("registry.json").read_bytes())


def cache_folder() -> Path:
    chosen = os.environ.get("UNIFORMCHANNEL_CACHE")
    return Path(chosen or _pooch().os_cache("uniformchannel")).expanduser()


@dataclass(frozen=True)
class Files:
    """This finds files. With `local` folders nothing is downloaded."""

    local: tuple[Path, ...] = ()
    progress: bool = True

    def one(self, repository: str, name: str) -> Path:
        return self.many(repository, [name])[0]

    def many(self, repository: str, names: Sequence[str]) -> list[Path]:
        folders = self.local
        if repository == RDATASETS and not folders:
            folders = local_folders(os.environ.get("UNIFORMCHANNEL_RDATASETS") or None)
        if folders:
            return [_local_file(folders, repository, name) for name in names]
        return _downloaded(repository, names, self.progress)


def local_folders(local: Any) -> tuple[Path, ...]:
    several = isinstance(local, Iterable) and not isinstance(local, str)
    folders = list(local) if several else [] if local is None else [local]
    for folder in folders:
        if not (isinstance(folder, str | os.PathLike) and Path(folder).expanduser().is_dir()):
            raise InputError(
                f"There is no folder {quote(str(folder))}. Name the one that holds the local copy."
            )
    return tuple(Path(folder).expanduser() for folder in folders)


def _local_file(folders: Sequence[Path], repository: str, name: str) -> Path:
    """A folder may be the repository, or any folder in it on the way to the file."""
    parts, pinned = name.split("/"), registry()[repository]
    places = [folder.joinpath(*parts[i:]) for folder in folders for i in range(len(parts))]
    found, checksum = [path for path in places if path.is_file()], pinned["sha256"].get(name)
    for path in found:
        if checksum is None or _has_checksum(path, checksum):
            return path
    problem = (
        f"{quote(str(found[0]))} has the wrong checksum"
        if found
        else f"The local copy in {listing(map(str, folders))} lacks {name}"
    )
    raise InputError(
        f"{problem}. Check out commit {pinned['commit']} of github.com/{repository}, or name no "
        "local copy, and the files are downloaded."
    )


def _has_checksum(path: Path, checksum: str) -> bool:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {quote(str(path))}: {error.strerror}.") from error
    # Git on Windows changes the line ends of what it checks out.
    versions = (content, content.replace(b"\r\n", b"\n"))
    return any(hashlib.sha256(version).hexdigest() == checksum for version in versions)


def _downloaded(repository: str, names: Sequence[str], progress: bool) -> list[Path]:
    pooch, pinned = _pooch(), registry()[repository]
    host = (os.environ.get("UNIFORMCHANNEL_MIRROR") or _HOST).rstrip("/")
    store = pooch.Pooch(
        path=cache_folder() / repository / pinned["commit"],
        base_url=f"{host}/{repository}/{pinned['commit']}/",
        registry={name: pinned["sha256"].get(name) for name in names},
        retry_if_failed=_RETRIES,
    )
    fetch = partial(store.fetch, downloader=pooch.HTTPDownloader(chunk_size=2**16))
    paths, pool = list[Path](), ThreadPoolExecutor(_CONNECTIONS)
    with (
        _quiet(pooch.get_logger()),
        progress_bar(progress, f"Fetching {repository}", len(names), "file") as bar,
    ):
        try:
            # pooch can fail when two threads make one folder.
            for folder in {(store.abspath / name).parent for name in names}:
                folder.mkdir(parents=True, exist_ok=True)
            # The first goes alone, so that being offline costs one attempt.
            for batch in (names[:1], names[1:]):
                for path in pool.map(fetch, batch):
                    paths.append(Path(path))
                    bar.update()
        except (OSError, ValueError) as error:
            raise _failure(error, store.get_url(names[len(paths)]), repository) from error
        finally:
            pool.shutdown(cancel_futures=True)
    return paths


def _failure(error: Exception, url: str, repository: str) -> InputError:
    import requests

    if isinstance(error, requests.HTTPError) and error.response is not None:
        why = f"the server answered {error.response.status_code}. Try again later"
    elif isinstance(error, requests.RequestException):
        why = "the server could not be reached. Try again when you are online"
    elif isinstance(error, OSError):
        return InputError(
            f"Cannot keep downloads in {quote(str(cache_folder()))}: {error.strerror or error}. "
            "Name another folder in the environment variable UNIFORMCHANNEL_CACHE."
        )
    else:
        why = "what arrived has the wrong checksum, and was discarded. Try another network"
    return InputError(
        f"Cannot download {url}: {why}, or give a copy of github.com/{repository} with "
        f"{option('local', 'FOLDER')}. Any files fetched so far are kept."
    )


@contextmanager
def _quiet(logger: logging.Logger) -> Iterator[None]:
    """Stop pooch from printing a line for every file."""
    level = logger.level
    logger.setLevel(logging.WARNING)
    try:
        yield
    finally:
        logger.setLevel(level)


def _pooch() -> Any:
    return require("pooch", "Fetching pairs")
