"""Where the public sets are published, and the checksum of each file."""

import hashlib
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable

_GITHUB = "https://raw.githubusercontent.com"
ADDRESSES = {
    "nab": f"{_GITHUB}/numenta/NAB/ea702d75cc2258d9d7dd35ca8e5e2539d71f3140/",
    "nasa": f"{_GITHUB}/imperial-qore/TranAD/7ffb98d0c18189cc3d9ab732b4cb0278200a0af0/"
    "data/SMAP_MSL/",
    "ucr": "https://www.cs.ucr.edu/~eamonn/time_series_data_2018/",
    "smd": f"{_GITHUB}/NetManAIOps/OmniAnomaly/7fb0e0acf89ea49908896bcc9f9e80fcfff6baf4/"
    "ServerMachineDataset/",
    "batadal": "https://www.batadal.net/data/",
    "skab": f"{_GITHUB}/waico/SKAB/b2c0d46c2971dcbfe71e26087b6d231998bb91c2/data/",
    "asd": f"{_GITHUB}/zhhlee/InterFusion/8c85d511c1f070669ba8c5cf097b8fa4a202d15b/data/",
    "cloud": f"{_GITHUB}/microsoft/cloud-monitoring-dataset/"
    "6a07a53c2fac495fb6831811df4c980d6c04bd10/",
    "cloudops": f"{_GITHUB}/CSTCloudOps/datasets/0c6dfa195a5af8ef75938bc1ca6b870e49c7b14a/",
}
# Sets that are published as one zip, rather than file by file.
ARCHIVES = {"ucr": "UCR_TimeSeriesAnomalyDatasets2021.zip"}

_BLOB_ID_LENGTH = 40


@cache
def checksums(dataset: str) -> dict[str, str]:
    """The checksum of each published file of a set, by its path inside the set."""
    lines = files(__package__).joinpath("checksums.txt").read_text("utf-8").splitlines()
    prefix = f"{dataset}/"
    pairs = (line.removeprefix(prefix).split() for line in lines if line.startswith(prefix))
    return dict(pairs)


def is_intact(file: Traversable, checksum: str) -> bool:
    """Whether a file has this SHA-256 or, for a checksum of 40 digits, this git blob id."""
    if len(checksum) == _BLOB_ID_LENGTH:
        content = file.read_bytes()
        blob = b"blob %d\0%b" % (len(content), content)
        return hashlib.sha1(blob, usedforsecurity=False).hexdigest() == checksum
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest() == checksum  # type: ignore[call-overload]
