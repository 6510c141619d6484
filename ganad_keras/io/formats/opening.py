"""Open a file, tell its format from its first bytes, and read it into a table of raw cells."""

import bz2
import gzip
import io
import lzma
import os
import zipfile
import zlib
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

import numpy as np
import pyarrow as pa

from ganad_keras.errors import InputError, listed
from ganad_keras.io.formats.delimited import read_delimited
from ganad_keras.io.formats.workbooks import read_workbook
from ganad_keras.io.layout.headers import clean_name
from ganad_keras.io.layout.tidying import drop_filler_rows
from ganad_keras.io.table import Column, Options, Table, items, tidy

Source = str | os.PathLike[str] | IO[bytes]

_COMPRESSED: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh9": bz2, b"\xfd7zXZ": lzma}
_REFUSED = {
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected workbook",
    b"\x89HDF": "HDF5",
    b"%PDF": "a PDF",
    b"\x80\x04\x95": "a pickle, which could run code",
    b"\x80\x05\x95": "a pickle, which could run code",
}
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, gzip.BadGzipFile)


def read_table(source: Source, options: Options) -> Table:
    """The cells of a file in any format that we read."""
    with ExitStack() as stack:
        try:
            return _read(_unpack(_open(source, stack), stack), options)
        except _DAMAGE as error:
            raise _damaged(error) from None
        except OSError as error:
            raise InputError(
                f"Cannot read {source}: {error.strerror or error}. Check the name and the folder."
            ) from None


def _open(source: Source, stack: ExitStack) -> IO[bytes]:
    if isinstance(source, str | os.PathLike):
        if "://" in str(source):
            raise InputError(f"{source} is an address. Download the file, and give its path.")
        path = Path(source).expanduser()
        if path.is_dir():
            raise InputError(f"{source} is a folder. Give a file in it.")
        source = stack.enter_context(path.open("rb"))
    elif not hasattr(source, "read"):
        raise InputError(f"Give a path or an open file, not a {type(source).__name__}.")
    if isinstance(source, io.TextIOBase):
        return io.BytesIO(source.read().encode())
    return source if source.seekable() and not source.tell() else io.BytesIO(source.read())


def _head(file: IO[bytes]) -> bytes:
    file.seek(0)
    head = file.read(8)
    file.seek(0)
    return head


def _unpack(file: IO[bytes], stack: ExitStack) -> IO[bytes]:
    head = _head(file)
    for magic, module in _COMPRESSED.items():
        if head.startswith(magic):
            return stack.enter_context(module.open(file))
    if not head.startswith(b"PK\x03\x04"):
        return file
    archive = stack.enter_context(zipfile.ZipFile(file))
    names = [n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n]
    if "xl/workbook.xml" in names:
        return file
    if len(names) != 1:
        raise InputError(
            f"The file is an archive of {listed(names)}. Unpack one file of data, "
            "or if this is a spreadsheet, save it as xlsx or CSV."
        )
    try:
        return stack.enter_context(archive.open(names[0]))
    except RuntimeError:
        raise InputError("The archive is locked or packed in a rare way. Unpack it.") from None


def _read(file: IO[bytes], options: Options) -> Table:
    head = _head(file)
    for magic, kind in _REFUSED.items():
        if head.startswith(magic):
            raise InputError(f"The file is {kind}. Save the data as CSV, xlsx or Parquet.")
    if head.startswith(b"PK\x03\x04"):
        return drop_filler_rows(read_workbook(file, options), options)
    if options.sheet is not None:
        raise InputError("Only an xlsx workbook has sheets. Leave out sheet= or --sheet.")
    if head.startswith(b"\x93NUMPY"):
        return _read_npy(file, options)
    if head.startswith(b"PAR1\x15") or head == b"PAR1":
        return _read_parquet(file, options)
    return drop_filler_rows(read_delimited(file, options), options)


def _read_npy(file: IO[bytes], options: Options) -> Table:
    npy = np.lib.format
    try:
        old = npy.read_magic(file) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    except ValueError as error:
        raise _damaged(error) from None
    if dtype.hasobject or (not dtype.names and dtype.kind not in "biuf"):
        raise InputError(
            f"The npy file holds {dtype} values, not real numbers, and nothing pickled is loaded. "
            "Save it again with np.save(path, array.astype(float))."
        )
    if len(shape) not in ((1,) if dtype.names else (1, 2)) or 0 in shape:
        raise InputError(f"The array has shape {shape}. Save it as (rows,) or (rows, channels).")
    others = sum(len(items(named) or ()) for named in (options.time_column, options.label_column))
    options.check_size(shape[0], shape[1] if len(shape) == 2 else 1, spare=others)
    file.seek(0)
    try:
        array = npy.read_array(file, allow_pickle=False)
        if dtype.names:
            fields = [array[name].astype(dtype[name].newbyteorder("=")) for name in dtype.names]
            return Table(list(dtype.names), [_plain(pa.array(field)) for field in fields])
    except (ValueError, pa.ArrowException) as error:
        raise _damaged(error) from None
    columns = [pa.array(column.astype(np.float64)) for column in array.reshape(len(array), -1).T]
    return Table([""] * len(columns), columns, bare_array=True)


def _read_parquet(file: IO[bytes], options: Options) -> Table:
    import pyarrow.parquet

    try:
        parquet = pyarrow.parquet.ParquetFile(file, pre_buffer=False)
        options.check_size(parquet.metadata.num_rows, len(parquet.schema_arrow))
        table = parquet.read(use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise _damaged(error) from None
    # pandas stores its index last, and calls an unnamed one __index_level_0__.
    index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    names = table.column_names
    order = sorted(range(len(names)), key=lambda n: names[n] not in index)
    if not order:
        raise InputError("The file has no columns. Export the data again.")
    header = ["" if names[n].startswith("__index_level") else clean_name(names[n]) for n in order]
    return Table(header, [_plain(table.column(n)) for n in order])


def _plain(column: Column) -> Column:
    """A column as one of the few types that the later stages know."""
    kind, types = column.type, pa.types
    if types.is_dictionary(kind):
        return _plain(column.cast(kind.value_type))
    if types.is_date(kind):
        return column.cast(pa.timestamp("us"))
    if types.is_timestamp(kind):
        return column
    if types.is_duration(kind):
        return pa.array(column.to_pandas().dt.total_seconds())
    if any(test(kind) for test in (types.is_integer, types.is_floating, types.is_boolean)):
        return column.cast(pa.float64(), safe=False)
    try:
        text = column.cast(pa.string())
    except pa.ArrowException:
        return pa.repeat(f"<{kind}>", len(column))
    return text.cast(pa.float64()) if types.is_decimal(kind) else tidy(text)


def _damaged(error: Exception) -> InputError:
    cause = str(error).partition("\n")[0].rstrip(".")
    return InputError(f"The file is cut off or damaged ({cause}). Copy or export it again.")
