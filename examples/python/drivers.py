"""A driver model as a program on NATS. Check it with: mixfleet conform -- python3 examples/python/drivers.py"""

import random

from mixfleet_service import Json, period_at, serve


def in_reach(travel: Json, settings: Json, start: int, end: int) -> bool:
    return start == end or (
        travel["minutes"][start][end] <= settings["maxPickupMinutes"]
        and travel["distanceKm"][start][end] <= settings["maxPickupKm"]
    )


def reposition(turn: Json, scenario: Json) -> Json:
    """One unmatched driver in ten heads for a zone nearby, more likely one where requests were left over."""
    travel = period_at(scenario["travel"], scenario, turn["step"])
    zones = range(len(scenario["zones"]))
    left_over = turn["memo"] or [0 for _ in zones]
    moves = []
    for zone, vehicles in enumerate(turn["idleHvs"]):
        nearby = [other for other in zones if in_reach(travel, turn["settings"], zone, other)]
        for vehicle in vehicles:
            dice = random.Random(f"{turn['settings']['seed']} {turn['step']} {vehicle}")
            [to] = dice.choices(nearby, [0.1 + left_over[other] for other in nearby])
            if to != zone and dice.random() < 0.1:
                moves.append({"vehicle": vehicle, "to": to})
    return {"moves": moves}


def accept(turn: Json, scenario: Json) -> Json:
    """Each request goes to the driver who was offered it, or else the nearest, if it pays for their time and fuel."""
    settings, at = turn["settings"], turn.get("positions", {})
    # These drivers finish a ride before they take the next.
    busy = {at["vehicle"][row] for row, steps in enumerate(at.get("busySteps", [])) if steps > 0}
    free = [[vehicle for vehicle in vehicles if vehicle not in busy] for vehicles in turn["idleHvs"]]
    travel = period_at(scenario["travel"], scenario, turn["step"])
    minutes, km = travel["minutes"], travel["distanceKm"]
    left_over = [round(0.9 * count, 2) for count in turn["memo"] or [0] * len(free)]
    assignments = []
    offered = {offer["request"]: offer["vehicle"] for offer in turn.get("offers", [])}
    for request in sorted(turn["requests"], key=lambda request: request["id"] not in offered):
        origin, destination = request["origin"], request["destination"]
        near = [zone for zone, vehicles in enumerate(free) if vehicles and in_reach(travel, settings, zone, origin)]
        if not near:
            left_over[origin] += 1
            continue
        asked = offered.get(request["id"])
        zone = min(near, key=lambda zone: (asked not in free[zone], minutes[zone][origin]))
        time_cost = settings["driverRatePerMinute"] * (minutes[zone][origin] + minutes[origin][destination])
        if request["pay"] >= time_cost + settings["costPerKm"] * (km[zone][origin] + km[origin][destination]):
            vehicle = asked if asked in free[zone] else free[zone][-1]
            free[zone].remove(vehicle)
            assignments.append({"vehicle": vehicle, "request": request["id"]})
    return {"assignments": assignments, "memo": left_over}


if __name__ == "__main__":
    serve("python-nearest", {"drivers.reposition": reposition, "drivers.accept": accept})
