"""A driver model. Try it with: mixfleet run small --drivers examples/python/choosy_drivers.py"""

from mixfleet import AcceptDecision, AcceptTurn, City, Decline, DriverModel, RepositionDecision, RepositionTurn, Request

SHORT_PICKUP_MINUTES = 5


class Choosy(DriverModel):
    """The built-in drivers, but they decline a long pickup for a ride that is shorter than the pickup."""

    def reposition(self, turn: RepositionTurn, city: City) -> RepositionDecision:
        return {"moves": [], "strategic": {}}

    def accept(self, turn: AcceptTurn, city: City) -> AcceptDecision:
        declines: list[Decline] = []
        for request in turn["requests"]:
            longest = max(SHORT_PICKUP_MINUTES, ride_minutes(request, turn["step"], city))
            too_far = [vehicle for vehicle, minutes in pickups(request, turn, city).items() if minutes > longest]
            declines.append({"request": request["id"], "vehicles": too_far})
        return {"assignments": [], "strategic": {"declines": declines}}


def ride_minutes(request: Request, step: int, city: City) -> float:
    if "originPoint" in request:
        return city.drive(step, request["originPoint"], request["destinationPoint"]).minutes
    return city.minutes(step)[request["origin"]][request["destination"]]


def pickups(request: Request, turn: AcceptTurn, city: City) -> dict[int, float]:
    """The minutes that each driver would drive to the passenger. Without coordinates, only those in reach.

    A driver who is still ending a ride is listed where it ends, so theirs is the drive from there.
    """
    step, origin = turn["step"], request["origin"]
    if "positions" in turn:
        at = turn["positions"]
        drivers = zip(at["vehicle"], at["longitude"], at["latitude"], strict=True)
        return {vehicle: city.drive(step, point, request["originPoint"]).minutes for vehicle, *point in drivers}
    minutes = city.minutes(step)
    return {vehicle: minutes[zone][origin] for zone in city.in_reach(step, origin) for vehicle in turn["idleHvs"][zone]}
