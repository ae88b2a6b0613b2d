import numpy as np
import pandas as pd
import pytest

import uniformchannel as uc


@pytest.fixture
def folder(tmp_path):
    data, root = uc.load_example("bridges").astype(str), tmp_path / "it's [here]"
    for i in range(3):
        (root / f"part={i}").mkdir(parents=True)
        data.iloc[i::3].to_parquet(root / f"part={i}" / "rows.parquet", index=False)
    (root / "_SUCCESS").touch()
    (root / "readme.txt").write_text("not data")
    return root


def test_a_folder_is_one_table(command, folder):
    run = command("pair", folder, "material", "lanes", "--json")
    assert run.json()["xy"]["statistic"] == pytest.approx(5.144176)
    assert "Read 3 Parquet files" in run.err
    assert '"readme.txt"' in run.err
    found = uc.scan(folder)
    assert found[["x", "y"]].to_numpy().tolist()[-1] == ["lanes", "part"]
    assert found["statistic_xy"][0] == pytest.approx(5.144176)


def test_a_glob_takes_what_it_matches(folder, monkeypatch):
    monkeypatch.chdir(folder)
    assert uc.count_table("material", "lanes", data="part=[01]/*.parquet").n == 62
    with pytest.raises(uc.InputError, match="matches no Parquet file"):
        uc.DataFile("*.csv")


def test_broken_files_and_identifiers_are_refused(folder):
    ids = pd.DataFrame({"id": np.arange(30_000), "lanes": "2"})
    ids.to_parquet(folder / "part=0" / "rows.parquet")
    with pytest.raises(uc.InputError, match='"id" has more than 1,000 levels'):
        uc.count_table("id", "lanes", data=folder)
    (folder / "part=1" / "rows.parquet").write_bytes(b"PAR1 cut short")
    with pytest.raises(uc.InputError, match=r"part=1/rows.parquet. cannot be read"):
        uc.count_table("material", "lanes", data=folder)


def write(root, **files):
    for name, columns in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        pd.DataFrame(columns).to_parquet(root / f"{name}.parquet")
    return root


def test_a_declared_order_survives(tmp_path):
    phase = pd.Categorical(list("1324"), list("1324"), ordered=True)
    root = write(tmp_path, a={"phase": phase, "y": [0, 1, 0, 1]})
    assert uc.count_table("phase", "y", data=root, cyclic="x").x_levels == (1, 3, 2, 4)


def test_folder_names_never_replace_a_column_and_skipped_files_are_named(tmp_path):
    rows = {"x": [1, 2], "y": [0, 1]}
    root = write(tmp_path / "y=9", **{"x=5/a": rows, "_k=1/b": rows, "_temporary/c": rows})
    for data in (root, f"{root}/**/*.parquet"):
        table = uc.count_table("x", "y", data=data)
        assert table.counts.tolist() == [[2, 0], [0, 2]]
        assert "_temporary/c.parquet" in " ".join(table.notes)
    assert uc.count_table("x", "_k", data=root).n_dropped == 2


def test_files_that_differ_in_a_columns_type(tmp_path):
    first = {"x": np.float32([0.1, 0.2]), "y": [0, 1], "z": [True, False]}
    root = write(tmp_path, a=first, b={"z": [1, 2], "y": [0, 1], "x": [0.1, 0.2]})
    assert uc.count_table("x", "y", data=root).x_levels == (0.1, 0.2)
    with pytest.raises(uc.InputError, match='bool in "a.parquet" and int64 in "b.parquet"'):
        uc.count_table("z", "y", data=root)


def test_no_output_replaces_one_of_the_files(command, folder):
    assert command("scan", folder, "--csv", folder / "part=0" / "rows.parquet").code == 2
    assert uc.count_table("material", "lanes", data=folder).n == 92
