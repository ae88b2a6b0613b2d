"""Saved weights, durations, short floats and encodings in files of statistics programs."""

import datetime as dt
import pickle
import struct
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest

import uniformchannel as uc

CELLS = pd.DataFrame({"x": [1, 1, 2, 2, 3, 3], "y": [1, 2] * 3, "w": [30, 10, 12, 40, 9, 19]})
ROWS = pd.DataFrame({"x": np.arange(120) % 3, "y": np.arange(120) // 7 % 2})


def kinds(result):
    return [note.kind for note in result.notes]


def weighted_sav(folder, frame, record, **options):
    pyreadstat.write_sav(frame, path := folder / "f.sav", **options)
    content = bytearray(path.read_bytes())
    struct.pack_into("<i", content, 76, record)
    path.write_bytes(content)
    return path


def test_a_typed_table_counts_by_its_saved_weight(tmp_path):
    path = weighted_sav(tmp_path, CELLS, 3)
    table = uc.count_table("x", "y", data=path)
    assert table.counts.tolist() == [[30, 10], [12, 40], [9, 19]]
    assert kinds(table) == ["saved_weight"]
    assert uc.scan(path)["n"].tolist() == [120]
    graph = uc.learn_graph(path)
    assert graph.n == 120
    assert "saved_weight" in kinds(graph)
    assert not uc.count_table("x", "y", data=path, weights="w").notes
    assert uc.count_table("x", "y", data=path, sampling_weights="w").n == 6
    assert uc.count_table("x", "y", data=pickle.loads(pickle.dumps(uc.DataFile(path)))).n == 120


def test_the_weight_is_found_behind_long_texts_labels_and_missing_codes(tmp_path):
    frame = CELLS.assign(text="a" * 20, other=1)[["text", "x", "w", "y", "other"]]
    options = {"column_labels": {"x": "Seven c"}, "missing_ranges": {"x": [{"lo": 7, "hi": 9}]}}
    path = weighted_sav(tmp_path, frame, 5, **options)  # The text takes three records.
    assert uc.count_table("x", "y", data=path).n == 120


def test_a_portable_file_names_its_weight(tmp_path):
    pyreadstat.write_por(CELLS.rename(columns=str.upper), path := tmp_path / "f.por")
    assert uc.count_table("x", "y", data=path).n == 6
    text = b"".join(path.read_bytes().splitlines()).replace(b"70/1/X", b"61/W70/1/X")
    path.write_bytes(b"".join(text[i : i + 80] + b"\r\n" for i in range(0, len(text), 80)))
    assert uc.count_table("x", "y", data=path).n == 120


@pytest.mark.parametrize("weights", [np.linspace(0.5, 2, 120), np.arange(120) % 11 * 90 + 1000])
def test_a_survey_weight_is_named_and_never_taken_for_frequencies(tmp_path, weights):
    path = weighted_sav(tmp_path, ROWS.assign(w=weights, id=range(120)), 3)
    table = uc.count_table("x", "y", data=path)
    assert (table.n, kinds(table)) == (120, ["unused_weight"])
    assert 'sampling_weights="w"' in table.notes[0]
    assert "unused_weight" in [note.kind for note in uc.scan(path).attrs["notes"]]
    assert "unused_weight" in kinds(uc.learn_graph(path, columns=["x", "y"]))
    assert "unused_weight" not in kinds(uc.count_table("x", "y", data=path, sampling_weights="w"))


@pytest.mark.parametrize(
    ("write", "shown", "hour"),
    [
        (pyreadstat.write_sav, "TIME8", 3600),
        (pyreadstat.write_sav, "DTIME11", 3600),
        (pyreadstat.write_xport, "HHMM5.", 3600),
        (pyreadstat.write_dta, "%tcHH:MM", 3600_000),
    ],
)
def test_durations_do_not_wrap_at_a_day(tmp_path, write, shown, hour):
    def table(hours, **options):
        frame = ROWS.assign(x=hour * np.array(hours, float)[ROWS.x])
        write(frame, tmp_path / "f", variable_format={"x": shown})
        return uc.count_table("x", "y", data=tmp_path / "f", **options)

    for hours in ([1, 25, 49], [-1, 2, 23]):
        assert table(hours).x_levels == tuple(dt.timedelta(hours=h) for h in hours)
    assert table([1, 2, 49], bins={"x": 2}).counts.sum(axis=1).tolist() == [80, 40]
    assert table([1, np.nan, 49]).n == 80
    assert table([1, 2, 23]).x_levels == (dt.time(1), dt.time(2), dt.time(23))


@pytest.mark.parametrize("shown", ["[h]:mm", "h:mm"])
def test_durations_in_a_workbook(tmp_path, shown):
    book = openpyxl.Workbook()
    book.active.append(["x", "y"])
    for row, (x, y) in enumerate(ROWS.values.tolist(), 2):
        book.active.append([(2, 24, 26)[x] / 24, y])
        book.active.cell(row, 1).number_format = shown
    book.save(path := tmp_path / "f.xlsx")
    levels = uc.count_table("x", "y", data=path).x_levels
    assert levels == ("0 days 02:00:00", "1 days 00:00:00", "1 days 02:00:00")
    assert uc.count_table("x", "y", data=path, bins={"x": 2}).counts.sum(1).tolist() == [40, 80]


def test_durations_in_an_ods_file(tmp_path):
    cell = '<table:table-cell office:value-type="{0}" office:{0}-value="{1}"/>'.format
    rows = [cell("string", "x") + cell("string", "y")]
    rows += [
        cell("time", f"PT{(2, 10, 26)[x]:02}H00M00S") + cell("string", "ab"[y])
        for x, y in ROWS.values
    ]
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path := tmp_path / "f.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr("content.xml", f'<table:table table:name="a">{body}</table:table>')
    assert uc.count_table("x", "y", data=path, bins={"x": 2}).counts.sum(1).tolist() == [80, 40]


def write_short_xpt(frame, path):
    """Write x with four bytes, as SAS does under LENGTH x 4."""
    pyreadstat.write_xport(frame.astype(float), path, file_format_version=5)
    content = bytearray(path.read_bytes())
    names = content.index(b"HEADER RECORD*******NAMESTR") + 80
    rows = content.index(b"HEADER RECORD*******OBS") + 80
    struct.pack_into(">h", content, names + 4, 4)
    struct.pack_into(">i", content, names + 140 + 84, 4)
    stored = np.frombuffer(content[rows:], np.uint8).reshape(-1, 16)
    path.write_bytes(content[:rows] + np.delete(stored, range(4, 8), axis=1).tobytes())


@pytest.mark.parametrize(
    "write",
    [
        lambda frame, path: frame.to_stata(path, write_index=False),
        lambda frame, path: frame.to_parquet(path),
        lambda frame, path: write_short_xpt(frame.astype(str).astype(float), path),
    ],
    ids=["stata", "parquet", "xpt"],
)
def test_short_floats_count_as_they_were_typed(tmp_path, write):
    write(ROWS.assign(x=np.float32([0.1, 0.3, 0.7, 0.9, 99.9] * 24)), path := tmp_path / "f")
    assert uc.count_table("x", "y", data=path).x_levels == (0.1, 0.3, 0.7, 0.9, 99.9)
    marked = uc.DataFile(path, missing=["99.9"])
    assert uc.count_table("x", "y", data=marked).n == 96
    for data, last in ((path, 48), (marked, 24)):
        table = uc.count_table("x", "y", data=data, bins={"x": [0.1, 0.3, 0.7, 100]})
        assert table.counts.sum(axis=1).tolist() == [48, 24, last]


@pytest.mark.parametrize("place", ["label", "value"])
def test_windows_text_in_an_xpt_file(tmp_path, place):
    frame = ROWS.assign(y=np.array(["no", "valueXs"])[ROWS.y])
    pyreadstat.write_xport(frame, path := tmp_path / "f", column_labels={"x": "labelXs"})
    path.write_bytes(path.read_bytes().replace(f"{place}X".encode(), place.encode() + b"\x92"))
    table = uc.count_table("x", "y", data=path)
    assert table.y_levels == ("no", "value\u2019s" if place == "value" else "valueXs")
    assert kinds(table) == ["guessed_encoding"]
    with pytest.raises(uc.InputError, match="encoding"):
        uc.count_table("x", "y", data=uc.DataFile(path, encoding="utf-8"))
