import re

import pytest

from uav_cluster_collect.formats.logs.read import read_log
from uav_cluster_collect.model.errors import InputError

from logged import HEADER, VOLTS, Aircraft, as_csv, assert_holds, in_degrees

ROWS = Aircraft().fly()
CSV = as_csv(ROWS)
TIME, EAST, NORTH, UP, WATTS = ROWS.T
LAT, LON = in_degrees(ROWS)
CLOCK = [f"2026-03-01T12:{t // 60:02.0f}:{t % 60:06.3f}Z" for t in TIME]


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


TABLES = {
    "plain": CSV,
    "decimal commas": CSV.replace(",", ";").replace(".", ","),
    "a title and a comment": f"Flight 3\n\n# by the barn\n{CSV}",
    "a header as a comment": f"# {CSV}",
    "units": table(
        "Time (ms),Latitude,Longitude,Altitude [ft],Battery Voltage (mV),current_mA",
        *(TIME * 1000, LAT, LON, UP / 0.3048, [VOLTS * 1000] * len(TIME), WATTS / VOLTS * 1000),
    ),
    "degrees named x and y": table(
        "time,position_x,position_y,position_z,power", TIME, LON, LAT, UP + 270, WATTS
    ),
    "NED, and a negative current": table(
        "t,north,east,down,voltage,current", TIME, NORTH, EAST, -UP, TIME * 0 + 10, -WATTS / 10
    ),
    "a row of units": table("time,x,y,z,power\nms,m,m,m,[W]", TIME * 1000, EAST, NORTH, UP, WATTS),
    "a sample with no time": CSV.replace("\n0.20,", "\ninf,0,0,0,1,1\n0.20,"),
    "a clock": table("timestamp,x,y,z,power_w", CLOCK, EAST, NORTH, UP, WATTS),
}


@pytest.mark.parametrize("kind", TABLES)
def test_it_reads(write, kind):
    log = read_log(write("a.csv", TABLES[kind]))
    assert_holds(log, ROWS)
    assert bool(log.guess) == (kind == "degrees named x and y")


def test_each_sensor_may_have_rows_of_its_own(write):
    lines = [f"{t},{x},{y},{z},,\n{t},,,,{VOLTS},{w / VOLTS}" for t, x, y, z, w in ROWS]
    assert_holds(read_log(write("a.csv", "\n".join([HEADER, *lines]))), ROWS)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "the file is empty"),
        (HEADER, "no valid positions"),
        ("id,x,y\na,1,2", "no column for time, nor z (or altitude), nor voltage and current"),
        (CSV.replace("current_a", "rssi"), "no column for voltage and current (or power)"),
        (
            CSV.replace("z_m", "z (furlongs)"),
            "line 1: the unit of 'z (furlongs)', 'furlongs', is not known",
        ),
        (CSV.replace("_a", "_a,current"), "both 'current_a' and 'current' could be current"),
        (CSV.replace("\n0.20,0.00", "\n0.20,oops"), "line 4: x_m must be a number, not 'oops'"),
        (CSV.replace("\n0.20,", "\n0,20,"), "line 4: 7 values in a table of 6 columns"),
        (CSV + CSV, f"line {len(ROWS) + 3}: the time goes back"),
        (table("time,x,y,z,power", TIME * 1e6, EAST, NORTH, UP, WATTS), "times in seconds?"),
        (table("time,x,y,z,power", TIME, EAST, NORTH, UP, WATTS * 1000), "volts and amperes?"),
        (table("time,x,y,z,power", TIME, EAST, NORTH, UP, WATTS * 0), "needs a current sensor"),
        (table("time,lat,lon,z,power", TIME, LON + 140, LAT, UP, WATTS), "swapped?"),
    ],
    ids=lambda value: value[:30],
)
def test_it_names_the_cause(write, text, cause):
    with pytest.raises(InputError, match=rf"a\.csv.*{re.escape(cause)}"):
        read_log(write("a.csv", text))
