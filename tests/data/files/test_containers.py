"""Compressed streams, archives and folders give each row of their table once."""

import bz2
import gzip
import io
import json
import lzma
import struct
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import uniformchannel as uc

ROWS = pd.DataFrame({"material": np.arange(120) % 3, "lanes": np.arange(120) // 7 % 2})
CSV = ROWS.to_csv(index=False).encode()
LICENCE = "The licence\n\nYou may copy, change and share this.\nSay where it is from.\n"


@pytest.mark.parametrize("library", [lzma, bz2, gzip])
@pytest.mark.parametrize("padding", [0, 4, 200_000])
def test_joined_streams_are_read_whole(read, library, padding):
    parts = [CSV[:201], CSV[201:] + CSV.partition(b"\n")[2] * 99]
    assert read(b"".join(library.compress(part) + bytes(padding) for part in parts)).n == 12_000


@pytest.mark.parametrize("library", [lzma, bz2, gzip])
def test_a_damaged_later_stream_is_refused(read, library):
    first, second = library.compress(CSV), library.compress(b"1,1\n" * 50)
    for damaged in (b"?" + second[1:], second[:-9]):
        with pytest.raises(uc.InputError, match="cannot be read"):
            read(first + damaged)


@pytest.mark.parametrize("codec", ["zstd", "lz4"])
def test_skippable_frames(read, codec):
    skipped = struct.pack("<III", 0x184D2A5E, 4, 10)
    assert read(skipped * 2 + pa.compress(CSV, codec, asbytes=True)).n == 120


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize("name", ["./f.csv", "licenses.csv", "license_holders.txt", "../d/f.csv"])
def test_the_one_table_of_an_archive_may_have_any_name(read, name):
    assert read(zipped({name: CSV, "LICENSE.txt": LICENCE, "./.hidden": ""})).n == 120
    with pytest.raises(uc.InputError, match="zip archive of"):
        read(zipped({name: CSV, "sample.csv": CSV}))


def test_an_arrow_stream_with_a_long_schema(read):
    table = pa.Table.from_pandas(ROWS.join(pd.DataFrame({f"q{i}": [1] for i in range(600)})))
    with pa.ipc.new_stream(buffer := io.BytesIO(), table.schema) as writer:
        writer.write(table)
    assert read(buffer.getvalue()).n == 120


def test_only_the_committed_files_of_a_spark_stream_count(tmp_path):
    def count():
        return uc.count_table("material", "lanes", data=tmp_path).n

    for folder in ("_spark_metadata", "city=New York"):
        (tmp_path / folder).mkdir()
    for name in ("expired", "failed", "a", "b"):
        ROWS.to_parquet(tmp_path / "city=New York" / f"{name}.parquet")
    for log, name in {"8": "expired", "9.compact": "a", "10": "b"}.items():
        entry = {"path": f"file:///moved/city=New%20York/{name}.parquet", "action": "add"}
        (tmp_path / "_spark_metadata" / log).write_text(f"v1\n{json.dumps(entry)}")
    assert count() == 240
    (tmp_path / "city=New York" / "b.parquet").unlink()
    with pytest.raises(uc.InputError, match=r"b\.parquet.*is not there"):
        count()
