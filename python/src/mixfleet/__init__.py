"""Models, a Gymnasium environment and data frames for the mixfleet digital twin."""

from importlib.util import find_spec

from mixfleet._command import InputError, MixfleetError, command
from mixfleet.city import City, Drive
from mixfleet.frames import Run, Study, read_advice, read_run, read_study
from mixfleet.models import Controller, DriverModel, Observation, Policy, Pricer
from mixfleet.turns import (
    AcceptDecision,
    AcceptTurn,
    Appeal,
    Assignment,
    ControlDecision,
    ControlTurn,
    Decline,
    Move,
    PriceDecision,
    PriceTurn,
    RepositionDecision,
    RepositionTurn,
    Request,
)

__all__ = [
    "AcceptDecision",
    "AcceptTurn",
    "Appeal",
    "Assignment",
    "City",
    "ControlDecision",
    "ControlTurn",
    "Controller",
    "Decline",
    "Drive",
    "DriverModel",
    "InputError",
    "MixfleetError",
    "Move",
    "Observation",
    "Policy",
    "PriceDecision",
    "PriceTurn",
    "Pricer",
    "RepositionDecision",
    "RepositionTurn",
    "Request",
    "Run",
    "Study",
    "command",
    "read_advice",
    "read_run",
    "read_study",
]

# The command runs models with its own copy of this package, where only the standard library is sure to be there.
if find_spec("gymnasium"):
    import gymnasium

    gymnasium.register("mixfleet/Fleet-v0", entry_point="mixfleet.env:FleetEnv")
