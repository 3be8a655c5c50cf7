"""Files that have a second reading, which must not pass without a word."""

import pytest

import lswbook as lb


def two_blocks(second):
    rows = [f"{2001 + k},{value}" for k, value in enumerate([4, 6, 5, 7, *second])]
    return "\n".join(["year,v", *rows[:4], "", *rows[4:]])


def test_a_leap_across_an_empty_row_may_be_a_second_table(follow, file):
    ends = {str(options): y.tolist() for options, y in follow(two_blocks([300, 302, 301]))}
    assert ends == {
        "{'table': 1}": [4, 6, 5, 7],
        "{'table': 2}": [300, 302, 301],
        "{'skip_rows': [6]}": [4, 6, 5, 7, 300, 302, 301],
    }
    with pytest.raises(lb.InputError, match="2 tables"):
        lb.read_table(file)


def test_with_no_leap_the_blocks_are_joined_with_a_note_and_can_be_parted(read):
    y = read(two_blocks([8, 6, 9]))
    assert len(y) == 7 and "above row 7" in y.attrs["notes"][0]
    assert read(two_blocks([8, 6, 9]), table=2).tolist() == [8, 6, 9]


def test_a_fall_at_each_new_year_is_no_second_table(read):
    years = ["\n".join(f"{y}-{m:02},{m}" for m in range(1, 13)) for y in range(2016, 2020)]
    assert len(read("month,v\n" + "\n\n".join(years))) == 48


@pytest.mark.parametrize(
    "labels",
    [
        [f"Jan-{day:02}" for day in range(1, 21)],
        [f"{day:02}-Jan" for day in range(1, 21)],
        ["Mar-03", "Mar-04", "Mar-05"],
        ["Jan-01", "Jan-08", "Jan-15", "Jan-22", "Feb-05", "Feb-12"],
    ],
)
def test_a_number_beside_a_month_may_be_its_day(read, labels):
    text = "date,v\n" + "\n".join(f"{label},{k * k}" for k, label in enumerate(labels))
    with pytest.raises(lb.InputError, match=r"a day with no year.*dates=False.*century=2000"):
        read(text)
    assert read(text, dates=False).tolist() == [k * k for k in range(len(labels))]
    assert read(text, century=2000).index[0].year in (2001, 2003)


def test_months_that_move_on_need_no_question(read):
    assert read("date,v\nNov-05,4\nDec-05,5\nJan-06,7").index[-1].year == 2006
