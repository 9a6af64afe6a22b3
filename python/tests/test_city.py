import pytest

from mixfleet import City

STAGES = {
    "accept": {"meanMinutes": 0.5},
    "pickup": {"fixedMinutes": 1, "driveFactor": 1.5},
    "kerb": {"meanMinutes": 2},
}


@pytest.mark.parametrize(
    ("scenario", "av_kerb", "expected"),
    [({}, None, (4, 4)), ({}, 3, (4, 7)), ({"stages": STAGES}, None, (9.5, 9)), ({"stages": STAGES}, 0, (9.5, 7))],
)
def test_the_time_to_board_adds_each_fleets_stages(scenario, av_kerb, expected):
    city = City(scenario, {"avKerbMinutes": av_kerb})
    assert (city.minutes_to_board(4), city.minutes_to_board(4, by_av=True)) == expected
