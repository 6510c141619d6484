"""Fetching one published file. Nothing else in this folder opens a connection."""

import logging
import os
from pathlib import Path

from ganad_keras.datasets import registry
from ganad_keras.errors import InputError

_TIMEOUT_SECONDS = (5, 30)  # To connect, and between two blocks.


class UnreachableError(InputError):
    """There is no way to the server, so its other files are not worth trying."""


def download(dataset: str, path: str, target: Path, remedy: str) -> None:
    """Fetch a file of a set. `target` appears only once its checksum is right."""
    mirror = os.environ.get("GANAD_MIRROR", "").rstrip("/")
    url = f"{mirror}/{dataset}/{path}" if mirror else registry.ADDRESSES[dataset] + path
    by_hand = f"Get it from {url} and {remedy}"
    if os.environ.get("GANAD_OFFLINE", "").lower() not in ("", "0", "false", "no"):
        raise UnreachableError(
            f"There is no intact copy of {dataset}/{path}, and GANAD_OFFLINE forbids downloads. "
            + by_hand
        )

    import requests

    failed = f"Could not download {dataset}/{path}"
    try:
        _retrieve(url, target, registry.checksums(dataset)[path])
    except (requests.ConnectionError, requests.Timeout) as error:
        raise UnreachableError(f"{failed}: the server does not answer. {by_hand}") from error
    except requests.exceptions.ChunkedEncodingError as error:
        raise InputError(f"{failed}: it was cut off. Try again. Or: {by_hand}") from error
    except OSError as error:  # The other errors of requests are of this kind too.
        raise InputError(f"{failed}: {error}. {by_hand}") from error
    except ValueError as error:
        raise InputError(
            f"{failed}: what arrived has the wrong checksum and was discarded. "
            f"Try again. Or: {by_hand}"
        ) from error


def _retrieve(url: str, target: Path, checksum: str) -> None:
    import pooch
    from tqdm import tqdm

    def fetch_and_check(url: str, temporary: str, _: object) -> None:
        # pooch sets the true total; it takes a bar whose total is 0 for no bar at all.
        with tqdm(desc=target.name, total=1, unit="B", unit_scale=True, leave=False) as bar:
            pooch.HTTPDownloader(bar, 2**16, timeout=_TIMEOUT_SECONDS)(url, temporary, None)
        # Checked here because pooch cannot check a git blob id.
        if not registry.is_intact(Path(temporary), checksum):
            raise ValueError(f"{target.name} does not have the checksum {checksum}")

    target.unlink(missing_ok=True)  # A damaged copy, which pooch would take as it is.
    logger = pooch.get_logger()
    level = logger.level
    logger.setLevel(logging.WARNING)
    try:
        pooch.retrieve(url, None, target.name, target.parent, downloader=fetch_and_check)
    finally:
        logger.setLevel(level)
