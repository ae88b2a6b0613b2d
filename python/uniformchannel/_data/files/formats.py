"""Every format that is known: how to tell it, and its reader or the way out."""

import re
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..._base.messages import InputError, listing, option
from ..file_options import Settings
from .arrow_ipc import ArrowReader
from .compression import tables_in
from .decoding import as_utf8
from .json_records import JsonReader
from .labelled import LabelledReader
from .parquet import ParquetReader
from .reader import Reader
from .workbook import WorkbookReader

START_BYTES = 1 << 16  # The signatures see this much, which leaves room for comments above them.
Opener = Callable[[Path, Settings], Reader]


class Format(NamedTuple):
    name: str
    signature: bytes  # This pattern matches the start of the file, once it is decompressed.
    reader: Opener | str  # A format that is refused has the way out in place of a reader.
    suffixes: tuple[str, ...] = ()  # These tell a format whose content does not always.


def _labelled(extension: str) -> Opener:
    return partial(LabelledReader, extension=extension)


def _open_zip(path: Path, settings: Settings) -> Reader:
    with zipfile.ZipFile(path) as archive:
        names, tables = archive.namelist(), tables_in(archive)
    if "content.xml" in names or any(name.startswith("xl/") for name in names):
        return WorkbookReader(path, settings)
    if "word/document.xml" in names:
        raise _refusal("a Word document (docx)", _COPY, settings)
    if "ppt/presentation.xml" in names:
        raise _refusal("a PowerPoint file (pptx)", _COPY, settings)
    if all(name.endswith(".npy") for name in names):
        raise _refusal("a NumPy archive (npz)", _load("numpy.load"), settings)
    raise _refusal(f"a zip archive of {listing(tables or names, 5)}", _UNPACK, settings)


def _load(function: str) -> str:
    return f"Load it with {function}, and save it as CSV or pass the data frame."


_COPY = "Copy its table into a spreadsheet, and save that as CSV or xlsx."
_EXPORT = "Export the table as CSV or Parquet."
_TRIM = "Remove the lines above the first record."
_UNPACK = "Unpack it, and give the file that holds the table."

_BINARY = (
    Format("Parquet", rb"PAR1\x15", ParquetReader),
    Format("Feather", rb"ARROW1\0\0|\xff{4}...\0", ArrowReader),
    Format("a spreadsheet", rb"PK\x03\x04.{26}mimetype[^\0]{0,40}\.spreadsheet", WorkbookReader),
    Format("an OpenDocument file", rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", _COPY),
    Format("a zip archive", rb"PK\x03\x04", _open_zip),
    Format("a spreadsheet", rb"\xd0\xcf\x11\xe0", WorkbookReader),
    Format("SPSS", rb"\$FL[23]", _labelled("sav")),
    Format("SPSS portable", rb".{456,470}SPSSPORT", _labelled("por")),
    Format("Stata", rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01", _labelled("dta")),
    Format("SAS XPT", rb"HEADER RECORD\*{7}LIB", _labelled("xport")),
    Format("SAS", rb"\0{12}\xc2\xea\x81\x60", _labelled("sas7bdat")),
    Format("a SAS catalog", rb"\0{12}\xc2\xea\x81\x63", "Give the sas7bdat file."),
    Format("a SAS CPORT file", rb"\*\*COMPRESSED\*\*", _EXPORT),
    Format("a Feather file of version 1", rb"FEA1\0", _load("pandas.read_feather")),
    Format("an ORC file", rb"ORC(\n[\0-\x1f]|.{0,2}\0)", _load("pandas.read_orc")),
    Format("an Avro file", rb"Obj\x01", _load("polars.read_avro")),
    Format("an RDS file", rb"[XB]\n\0{0,3}[\x02\x03]|A\n[23]\n\d+\n", _load("R's readRDS")),
    Format("an RData file", rb"RD[XAB][23]\n", _load("R's load")),
    Format("an SQLite database", rb"SQLite format 3\0", _load("pandas.read_sql")),
    Format("a DuckDB database", rb".{8}DUCK..\0\0", _load("duckdb.connect(...).table")),
    Format("an Access database", rb"\0\x01\0\0Standard (Jet|ACE)", _EXPORT),
    Format("a dBase file (dbf)", rb"[\x03\x30\x83\x8b].[\x01-\x0c][\x01-\x1f]...\0", _EXPORT),
    Format("a MATLAB file", rb"MATLAB \d\.\d MAT", _load("scipy.io.loadmat")),
    Format("an HDF5 file", rb"\x89HDF", _load("pandas.read_hdf or h5py")),
    Format("a NetCDF file", rb"CDF[\x01\x02\x05]", _load("xarray")),
    Format("a NumPy array (npy)", rb"\x93NUMPY", _load("numpy.load")),
    Format("a Python pickle", rb"\x80[\x02-\x05]", _load("pandas.read_pickle if you trust it")),
    Format("a PDF document", rb"%PDF-", _COPY),
    Format("an image", rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", _COPY),
    Format("a tar archive", rb".{257}ustar(\0|  \0)", _UNPACK),
    Format("a 7z archive", rb"7z\xbc\xaf", _UNPACK),
    Format("a RAR archive", rb"Rar!\x1a", _UNPACK),
    Format("a Unix compress (.Z) file", rb"\x1f\x9d", _UNPACK),
)
_TEXT = (
    Format("JSON", rb'\{\s*["}]|\[\s*["{[]|\[[-\d.,\s]*\]\s*(\[|$)', JsonReader),
    Format("JSON below other text", rb'([^\n"]*\n){1,30}?[\s[]*+\{\s*"[^"]+"\s*:', _TRIM),
    Format("an ARFF file", rb"(?i)(%[^\n]*\n\s*)*+@relation\s", _load("scipy.io.arff.loadarff")),
    Format(
        "an HTML page",
        rb"(?i)(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|meta|table|div|style)[\s>]",
        _load("pandas.read_html"),
        (".html", ".htm"),
    ),
    Format("XML", rb"<[?!]|<\w[^<>]*>[ \r\n]*<", _load("pandas.read_xml"), (".xml",)),
    Format("an RTF document", rb"\{\\rtf", _COPY),
    Format("a Markdown table", rb"([^\n]*\n){1,30}?[|: ]*-{2,}[-: ]*\|[-|: ]+\r?\n", _COPY),
    Format("a LaTeX table", rb"(%[^\n]*\n\s*)*+\\(begin|documentclass)\b", _COPY, (".tex",)),
    Format("an SQL script", rb"(--[^\n]*\n\s*)*+(CREATE TABLE|INSERT INTO) ", _EXPORT, (".sql",)),
    Format("YAML", rb"%YAML|(---\s+)?- \w+: ", _EXPORT, (".yaml", ".yml")),
    Format("R code", rb"structure\(list\(", _load("R's dget"), (".r",)),
    Format("Python code", rb"\[?\{'", _EXPORT, (".py",)),
    Format("a Matrix Market file", rb"%%MatrixMarket", _load("scipy.io.mmread")),
    Format("a Git LFS pointer", rb"version https://git-lfs", "Fetch the data with git lfs pull."),
)


def find_reader(start: bytes, suffix: str, settings: Settings) -> Opener | None:
    """Return the reader of a file that starts so, or None if it is delimited text.

    If the user gives a delimiter, text counts as delimited even if it looks like another format.
    """
    text = as_utf8(start).lstrip()
    found = [known for known in _BINARY if re.match(known.signature, start, re.DOTALL)]
    if not found and settings["delimiter"] is None:
        found = [known for known in _TEXT if re.match(known.signature, text)]
        found += [known for known in _TEXT if suffix.lower() in known.suffixes]
    if not found:
        return None
    known = found[0]
    if not isinstance(known.reader, str):
        return known.reader
    way_out = known.reader
    if known in _TEXT:
        way_out += f" If it is delimited text after all, give {option('delimiter')}."
    raise _refusal(known.name, way_out, settings)


def _refusal(name: str, way_out: str, settings: Settings) -> InputError:
    return InputError(f"{settings['shown_name']} is {name}, which is not read. {way_out}")
