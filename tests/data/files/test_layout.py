import pytest

import uniformchannel as uc

HEADER, ROWS = "colour,size\n", "red,big\nred,small\nblue,big\nblue,small\nred,big\n"


def notes(table):
    return " ".join(table.notes)


@pytest.mark.parametrize(
    "copy", ["colour , size", "\ufeffcolour,size", '\ufeff"colour","size"', "COLOUR,Size"]
)
def test_joined_files(read, copy):
    table = read(HEADER + ROWS + copy + "\n" + ROWS, "colour", "size")
    assert table.counts.tolist() == [[2, 2], [4, 2]]
    assert "repeated the header" in notes(table)


def test_rows_that_equal_the_header_can_be_data(read):
    table = read("a,b\na,b\na,c\nd,b\na,b\nd,c\n", "a", "b")
    assert table.counts.tolist() == [[2, 1], [1, 1]]
    assert "Counted 2 rows equal to the header" in notes(table)


@pytest.mark.parametrize("rows", ["a,b\nc,d\n" * 9, "a,b\na,d\nc,d\n"])
def test_rows_that_may_be_either_are_refused(read, rows):
    with pytest.raises(uc.InputError, match="line 2 .* equals the header.*header=False and skip=1"):
        read("a,b\n" + rows, "a", "b")
    assert read("a,b\n" + rows, 1, 2, header=False, skip=1).n == rows.count("\n")


@pytest.mark.parametrize("footer", ["All,big", "sum,5", "# made by me, today", "Total:,"])
def test_totals_and_footers_are_pointed_out(read, footer):
    assert "A row at the end" in notes(read(HEADER + ROWS + footer + "\n", "colour", "size"))


def test_a_total_named_in_an_unused_column_is_pointed_out(read):
    assert "total" in notes(read("id,a,b\np,1,0\nq,0,1\nr,1,1\nSum,2,2\n", "a", "b"))


def test_ordinary_files_have_no_notes(read):
    assert read(HEADER + ROWS, "colour", "size").notes == ()
    assert read("a,b\n" + "all,#1\nsome,#2\nnone,#1\n" * 3, "a", "b").notes == ()


def test_a_second_header_in_a_short_file(read):
    assert "under the header" in notes(read(HEADER + "Farbe,Mass\n" + ROWS, "colour", "size"))


def test_a_first_row_with_an_empty_cell_is_no_title(read):
    table = read("purple,\n" + ROWS, 1, 2, header=False)
    assert (table.n, table.n_dropped) == (5, 1)
    assert read("colour,\n" + ROWS, "colour", "2").n == 5
    assert read("Toys,\n" + HEADER + ROWS, "colour", "size").n == 5


def test_a_tie_between_delimiters(read):
    assert 'delimiter=","' in notes(read("a,b;c\nd,e;f\n" * 3, 1, 2, header=False))


def test_a_title_taken_for_the_header(read):
    with pytest.raises(uc.InputError, match='Row 2 holds "colour".*skip=1'):
        read("Toys,2020\n" + HEADER + ROWS, "colour", "size")


def test_names_in_the_first_row_make_it_the_header(read, command, tmp_path):
    text = "2019,2020\n1,2\n2,1\n1,1\n"
    assert read(text, "2019", "2020").counts.tolist() == [[1, 1], [1, 0]]
    done = command("pair", tmp_path / "data", 2019, 2020, "--order", "2019=2,1", "--json")
    assert done.json()["table"]["counts"] == [[1, 0], [1, 1]]


def test_header_is_true_or_false(read):
    with pytest.raises(uc.InputError, match='header=True or header=False, not "no"'):
        read(ROWS, 1, 2, header="no")


SORTED = HEADER + "blue,big\n" * 2500


@pytest.mark.parametrize(
    "end",
    [
        "red,small\n" * 500,
        "red,small\n" * 2,
        "red,small\n" * 9 + "red,tiny\n",
        "total,small\n" * 500,
    ],
    ids=["long", "short", "last alone", "named like a total"],
)
def test_the_end_of_a_sorted_file_is_no_footer(read, end):
    assert "A row at the end" not in notes(read(SORTED + end, "colour", "size"))


@pytest.mark.parametrize("footer", ["Source,the survey\n", "Total,big\nTotal,small\n" * 4])
def test_a_sorted_file_can_still_have_a_footer(read, footer):
    table = read(SORTED + "red,small\n" * 500 + footer, "colour", "size")
    assert "A row at the end" in notes(table)


@pytest.mark.parametrize(
    ("above", "below", "remark"),
    [(",,kg\n", "", "holds units"), ("", "Total,,1770\n", "a total or a footer")],
)
def test_a_refusal_names_the_stray_row_that_may_cause_it(read, above, below, remark):
    rows = "".join(f"{i},{'ab'[i % 2]},{i}\n" for i in range(60))
    with pytest.raises(uc.InputError, match=remark):
        read(f"id,x,y\n{above}{rows}{below}", "x", "y", {"bins": {"y": [0, 30, 60]}})
