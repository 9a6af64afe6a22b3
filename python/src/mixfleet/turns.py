"""What a model is asked and answers. The keys are those of the protocol, whose page says what each means."""

# Generated from shared/protocol/decisions.ts by "npm run format". Do not edit.
from typing import Any, Literal, NotRequired, TypedDict

Point = list[float]
ByZone = list[list[int]]


class Positions(TypedDict):
    vehicle: list[int]
    longitude: list[float]
    latitude: list[float]
    idleSteps: list[int]
    heading: list[int]
    busySteps: NotRequired[list[float]]


MoveBonus = TypedDict("MoveBonus", {"from": NotRequired[int], "to": int, "amount": float, "drivers": int})


class _Turn(TypedDict):
    step: int
    idleHvs: ByZone
    positions: NotRequired[Positions]
    memo: Any
    dueInMs: NotRequired[int]


class RepositionTurn(_Turn):
    moveBonuses: NotRequired[list[MoveBonus]]


class Trip(TypedDict):
    origin: int
    destination: int
    fare: float
    pay: float
    originPoint: NotRequired[Point]
    destinationPoint: NotRequired[Point]
    rideSteps: NotRequired[int]
    rideKm: NotRequired[float]
    rideMinutes: NotRequired[float]
    wantedInMinutes: NotRequired[float]
    bookedAhead: NotRequired[bool]


class Request(Trip):
    id: int
    multiplier: NotRequired[float]
    refusesAvs: NotRequired[bool]
    requestedStep: int
    bonus: NotRequired[float]


class Assignment(TypedDict):
    vehicle: int
    request: int


class AcceptTurn(_Turn):
    requests: list[Request]
    offers: NotRequired[list[Assignment]]


class Forecast(TypedDict):
    stepsAhead: list[int]
    origin: list[int]
    destination: list[int]
    count: list[float]
    fare: list[float]
    pay: list[float]


MoveChance = TypedDict("MoveChance", {"from": int, "to": int, "probability": float})


Departures = TypedDict("Departures", {"from": int, "to": int, "count": int})


class _OperatorTurn(_Turn):
    idleAvs: ByZone
    arrivingAvs: list[list[int]]
    arrivingHvs: list[list[int]]
    requests: list[Request]
    forecast: Forecast
    hvMoves: list[MoveChance] | None
    hvsUnmatched: list[int]
    hvDepartures: list[Departures]


class PriceTurn(_OperatorTurn):
    asking: list[Trip]


class ComingFree(TypedDict):
    vehicle: list[int]
    automated: list[Literal[0, 1]]
    zone: list[int]
    longitude: NotRequired[list[float]]
    latitude: NotRequired[list[float]]
    inSteps: list[float]


class Battery(TypedDict):
    vehicle: int
    kwh: float
    activity: Literal["idle", "busy", "to-depot", "queued", "plugged"]
    onShift: bool
    zone: int
    point: NotRequired[Point]
    depot: NotRequired[int]


class Depot(TypedDict):
    zone: int
    point: NotRequired[Point]
    plugs: int
    powerKw: float
    freeInSteps: list[int]


class ControlTurn(_OperatorTurn):
    comingFree: NotRequired[ComingFree]
    takenByDrivers: NotRequired[list[int]]
    untakenOffers: NotRequired[list[int]]
    bonusFunds: NotRequired[float]
    batteries: NotRequired[list[Battery]]
    depots: NotRequired[list[Depot]]


class Move(TypedDict):
    vehicle: int
    to: int
    point: NotRequired[Point]


class StrategicMoves(TypedDict):
    """Has no keys."""


class _Decision(TypedDict):
    memo: NotRequired[Any]


class RepositionDecision(_Decision):
    moves: list[Move]
    hvMoves: NotRequired[list[MoveChance]]
    strategic: NotRequired[StrategicMoves]


class Decline(TypedDict):
    request: int
    vehicles: NotRequired[list[int]]


class Appeal(TypedDict):
    request: int
    amount: float


class StrategicChoice(TypedDict):
    declines: NotRequired[list[Decline]]
    appeal: NotRequired[list[Appeal]]


class AcceptDecision(_Decision):
    assignments: list[Assignment]
    strategic: NotRequired[StrategicChoice]


class Bonus(TypedDict):
    request: int
    amount: float


class Charge(TypedDict):
    vehicle: int
    depot: int
    untilKwh: NotRequired[float]


class ControlDecision(_Decision):
    assignments: list[Assignment]
    moves: list[Move]
    nextRides: NotRequired[list[Assignment]]
    offers: NotRequired[list[Assignment]]
    holds: NotRequired[list[int]]
    bonuses: NotRequired[list[Bonus]]
    moveBonuses: NotRequired[list[MoveBonus]]
    charges: NotRequired[list[Charge]]
    stopCharging: NotRequired[list[int]]
    solve: NotRequired[dict[str, Any]]


class PriceDecision(_Decision):
    multipliers: list[float]
