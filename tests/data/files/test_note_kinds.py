"""Each thing that is guessed, skipped or merged in a file has its kind of note."""

import pandas as pd
import pytest

import uniformchannel as uc

HEADER = "material,lanes\n"
ROWS = "wood,1\niron,2\nwood,2\niron,1\n" * 8


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ((HEADER + ROWS + "béton,1\n").encode("cp1252"), "guessed_encoding"),
        ((HEADER + ROWS).replace(",", "\t").replace("wood", '"wood'), "doubtful_quotes"),
        ("Bridges\n\n" + HEADER + ROWS, "skipped_lines"),
        (HEADER + ROWS + ",\n" + ROWS, "skipped_lines"),
        (HEADER + ROWS + HEADER + ROWS, "repeated_header"),
        (HEADER + ROWS + "Total,2\n", "stray_row"),
        (HEADER + ROWS + "Wood,1\n", "merged_labels"),
        (HEADER + ROWS + "wood,1.0\n", "merged_labels"),
    ],
)
def test_a_text_file(read, content, kind):
    assert {note.kind for note in read(content).notes} == {kind}


def test_a_folder_of_parquet_files(tmp_path):
    pd.DataFrame({"x": ["a", "b"], "y": [1, 2]}).to_parquet(tmp_path / "1.parquet")
    pd.DataFrame({"x": ["a", "b"], "y": [2.0, 1.0]}).to_parquet(tmp_path / "2.parquet")
    (tmp_path / "about.txt").write_text("Bridges")
    notes = uc.count_table("x", "y", data=uc.DataFile(tmp_path)).notes
    assert [note.kind for note in notes] == ["files_read", "skipped_files", "files_differ"]
