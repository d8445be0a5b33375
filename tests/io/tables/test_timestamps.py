"""Timestamps in the table of profiles, and the durations that follow from them."""

from datetime import datetime, time, timedelta

import numpy as np
import pandas as pd
import pytest

from tests.support.table_samples import chain, refusal

EVENING = [datetime(2024, 1, 12, 11, 30) + timedelta(hours=6.25 * step) for step in range(3)]
LABELS = ("2024-01-12T11:30:00", "2024-01-12T17:45:00", "2024-01-13T00:00:00")


def timed(times, **columns):
    return chain(profiles={"time": times, **columns})


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%S.000",
        "%Y/%m/%d %H:%M",
        "%Y%m%dT%H%M",
        "%d.%m.%Y %H:%M",
        "%d.%m.%y, %H:%M:%S",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%d-%b-%y %H:%M",
        "%d %B %Y %H:%M",
        "%a, %b %d, %Y %I:%M:%S %p",
    ],
)
def test_spellings(spelling):
    profiles = timed([moment.strftime(spelling) for moment in EVENING]).profiles
    assert (profiles.times, profiles.hours.tolist()) == (LABELS, [6.25] * 3)


@pytest.mark.parametrize(
    "columns",
    [
        {"time": EVENING},
        {"time": np.array(EVENING, dtype="datetime64[ns]")},
        {"Timestamp": pd.Series(EVENING)},
        {"Date": ["12.01.2024"] * 3, "Time": ["11:30", "17:45", "24:00"]},
    ],
)
def test_other_forms(columns):
    profiles = chain(profiles=columns).profiles
    assert (profiles.times, profiles.names) == (LABELS, ())


@pytest.mark.parametrize("times", [["23:30", "23:45", "0:00"], [time(0), time(0, 15), time(0, 30)]])
def test_times_of_day(times):
    profiles = timed(times).profiles
    assert (profiles.times, profiles.hours.tolist()) == (None, [0.25] * 3)


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/New_York", "Australia/Sydney"])
@pytest.mark.parametrize("minutes", [30, 60])
def test_a_year_of_local_time_has_equal_steps(zone, minutes):
    year = pd.date_range("2023-03-01", "2023-11-10", freq=f"{minutes}min", tz=zone)
    data = timed(year.tz_localize(None))
    assert set(data.profiles.hours) == {minutes / 60}
    (notice,) = data.notices
    assert "clock change" in notice


@pytest.mark.parametrize("zones", [("+02:00", "+01:00"), (" CEST", " CET"), (" UTC+2", " UTC+1")])
def test_offsets_settle_a_repeated_hour(zones):
    data = timed([f"2024-10-27 02:00{zone}" for zone in zones])
    assert data.profiles.hours.tolist() == [1, 1]
    assert data.notices == ()


def test_a_gap_on_an_ordinary_day_is_kept_and_noticed():
    data = timed([f"2024-03-27 0{hour}:00" for hour in (0, 1, 3, 4)])
    assert data.profiles.hours.tolist() == [1, 2, 1, 1]
    assert "most steps last 1 h, but not at row 2" in data.notices[0]


def test_newest_first():
    data = timed([f"2024-06-01 0{hour}:00" for hour in (4, 3, 2, 0)])
    assert data.profiles.hours.tolist() == [1, 1, 1, 2]


def test_the_order_of_day_and_month_is_never_guessed():
    one_day = timed(["01/02/2024 10:00", "01/02/2024 10:30"])
    assert (one_day.profiles.times, one_day.profiles.hours.tolist()) == (None, [0.5, 0.5])
    assert "the dates are left out" in one_day.notices[0]

    overnight = timed(["01/02/2024 23:00", "01/03/2024 00:00"])
    assert overnight.profiles.times == ("2024-01-02T23:00:00", "2024-01-03T00:00:00")
    assert "month first" in overnight.notices[0]


def test_hours_win_over_timestamps():
    profiles = timed(EVENING, hours=[1, 2, 5]).profiles
    assert (profiles.times, profiles.hours.tolist()) == (LABELS, [1, 2, 5])
    assert "column time is ignored" in timed(["peak", "night"], hours=[2, 22]).notices[0]


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (["01/01/2024", "01/02/2024", "01/03/2024"], "may have the day or the month first"),
        (["13/01/2024", "01/14/2024"], "some dates have the day first and some the month"),
        (["2024-06-01 10:00", "2024-06-01 11:00", "2024-06-01 11:00"], "repeats the time in row 2"),
        (["2024-06-01", "2024-06-03", "2024-06-02"], "out of order"),
        (["2024-06-01 10:00Z", "2024-06-01 11:00"], "some timestamps have a UTC offset"),
        (["2024-06-01 10:00", "11:00"], "some timestamps have a date"),
        (["2024-02-30 10:00"], "is not a timestamp"),
        (["2024-02-01 25:00"], "is not a timestamp"),
        (["45303.75"], "format the column as dates"),
        (["2024-06-01", None], "is empty"),
    ],
)
def test_refusals(times, cause):
    (problem,) = refusal(timed, times)
    assert problem.column == "time"
    assert cause in problem.cause
