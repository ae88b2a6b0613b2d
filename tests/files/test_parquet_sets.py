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
    assert (
        'Read 3 Parquet files as one table. Note: Left out what is not Parquet: "readme' in run.err
    )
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
    with pytest.raises(uc.InputError, match=r"cannot be read.*"):
        uc.count_table("material", "lanes", data=folder)
