"""A scenario under a run's settings, in steps and zone numbers."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from mixfleet._command import InputError

_KM_PER_DEGREE = 111.195
_NO_DRIVE = {"straightKm": 0, "minutes": 0, "km": 0}
_NO_DELAYS = {"accept": {"meanMinutes": 0}, "pickup": {"fixedMinutes": 0, "driveFactor": 1}, "kerb": {"meanMinutes": 0}}


@cache
def _minute_of(clock: str) -> int:
    hours, minutes = clock.split(":")
    return 60 * int(hours) + int(minutes)


def _km_between(start: Sequence[float], end: Sequence[float]) -> float:
    east = (end[0] - start[0]) * (_KM_PER_DEGREE * math.cos((start[1] + end[1]) / 2 * math.pi / 180))
    north = (end[1] - start[1]) * _KM_PER_DEGREE
    return math.sqrt(east * east + north * north)


class Drive(NamedTuple):
    minutes: float
    """Not rounded to steps, and without travelTimeNoise or a ride's stages."""
    km: float
    in_reach: bool
    """Whether it is short enough for a pickup."""
    is_estimate: bool
    """True on streets, where the world finds a route and this goes by the straight line."""


@dataclass(frozen=True)
class City:
    scenario: dict[str, Any]
    """As in the scenario file."""
    settings: dict[str, Any]
    """Those in force, by their names in the manual, such as "driverRatePerMinute"."""

    @property
    def zones(self) -> int:
        return len(self.scenario["zones"])

    def minutes(self, step: int) -> list[list[float]]:
        """The time of an empty drive, as [from zone][to zone]."""
        table: list[list[float]] = self._period(self.scenario["travel"], step)["minutes"]
        return table

    def km(self, step: int) -> list[list[float]]:
        """The length of an empty drive, as [from zone][to zone]."""
        table: list[list[float]] = self._period(self.scenario["travel"], step)["distanceKm"]
        return table

    def in_reach(self, step: int, origin: int) -> list[int]:
        """The zones from which a passenger in a zone may be picked up, the nearest first."""
        minutes, km = self.minutes(step), self.km(step)
        most_minutes, most_km = self.settings["maxPickupMinutes"], self.settings["maxPickupKm"]
        near = [z for z in range(self.zones) if minutes[z][origin] <= most_minutes and km[z][origin] <= most_km]
        return [origin, *sorted((zone for zone in near if zone != origin), key=lambda zone: minutes[zone][origin])]

    def drive(self, step: int, start: Sequence[float], end: Sequence[float], *, by_av: bool = False) -> Drive:
        """The drive between two points, each a longitude and a latitude, as the world times it without streets."""
        period = self._period(self.scenario["travel"], step)
        if "byDistance" not in period:
            raise InputError(
                f'city.drive needs coordinates, and the scenario "{self.scenario["name"]}" has none. '
                'Where a turn has no "positions", use city.minutes and city.km.'
            )
        # Evenly between two rows of the table, and in proportion past the last.
        straight, below = _km_between(start, end), _NO_DRIVE
        for above in period["byDistance"]:
            if straight <= above["straightKm"]:
                break
            below = above
        else:
            below = _NO_DRIVE
        share = (straight - below["straightKm"]) / (above["straightKm"] - below["straightKm"])
        minutes = below["minutes"] + share * (above["minutes"] - below["minutes"])
        km = below["km"] + share * (above["km"] - below["km"])
        if by_av:
            minutes *= self.settings["avTravelTimeFactor"]
        in_reach = minutes <= self.settings["maxPickupMinutes"] and km <= self.settings["maxPickupKm"]
        return Drive(minutes, km, in_reach, "onStreets" in period)

    def minutes_to_board(self, drive_minutes: float, *, by_av: bool = False) -> float:
        """The mean time from a match to the start of the ride, for a free vehicle that is such a drive away.

        Where rides have stages it adds the time to accept, to set off and at the kerb. Otherwise it is the drive's.
        """
        stages = self.scenario.get("stages", _NO_DELAYS)
        accept, pickup, kerb = stages["accept"]["meanMinutes"], stages["pickup"], stages["kerb"]["meanMinutes"]
        if by_av:
            own_kerb = self.settings.get("avKerbMinutes")
            accept, kerb = 0, kerb if own_kerb is None else own_kerb
        return float(accept + pickup["fixedMinutes"] + pickup["driveFactor"] * drive_minutes + kerb)

    def expected_requests(self, step: int) -> list[float]:
        """The mean number of requests that start in each zone in a step."""
        demand = self.scenario["demand"]
        factor = self._period(demand["profile"], step)["factor"] if "profile" in demand else 1
        scale = factor * self.settings["demandScale"] * self.scenario["clock"]["stepMinutes"] / 60
        return [scale * sum(row) for row in self._period(demand["mean"], step)["requestsPerHour"]]

    def dice(self, step: int, purpose: str) -> random.Random:
        """A generator that gives the same numbers for the same seed, step and purpose, also after a restart."""
        return random.Random(f"{self.settings['seed']} {step} {purpose}")

    def _period(self, periods: list[dict[str, Any]], step: int) -> dict[str, Any]:
        clock = self.scenario["clock"]
        now = _minute_of(clock["start"]) + step * clock["stepMinutes"] + 1e-9
        return min(periods, key=lambda period: (now - _minute_of(period["from"])) % 1440)
