"""Subclass one of these in a file, and name that file to --drivers, --controller or --pricer.

For a run to survive a restart unchanged, an answer must follow from the arguments alone. Take random numbers from
`city.dice`, and keep what you learn in the answer's "memo", which comes back in the next turn.
"""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, TypeAlias

from mixfleet.city import City
from mixfleet.turns import (
    AcceptDecision,
    AcceptTurn,
    ControlDecision,
    ControlTurn,
    PriceDecision,
    PriceTurn,
    RepositionDecision,
    RepositionTurn,
)

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

Observation: TypeAlias = "dict[str, NDArray[np.float32]]"

OBSERVED = {
    "idle_avs": "idleAvs",
    "idle_hvs": "idleHvs",
    "unmatched_requests": "unmatchedRequests",
    "arriving_avs": "arrivingAvs",
    "expected_requests": "expectedRequests",
    "expected_fares": "expectedFares",
    "progress": "progress",
}


def observation_of(sent: dict[str, Any]) -> Observation:
    import numpy as np

    return {name: np.array(sent[key], dtype=np.float32, ndmin=1) for name, key in OBSERVED.items()}


class Model(ABC):  # noqa: B024
    name: str = ""
    """Recorded in the log with each decision. The default is the class's name."""


class DriverModel(Model):
    """Decides for the human drivers. Its two turns share one memo."""

    def reposition(self, turn: RepositionTurn, city: City) -> RepositionDecision:
        """Which of the drivers left unmatched move to another zone.

        By default they keep the scenario's habits, or stay if it has none.
        """
        return {"moves": [], "strategic": {}} if "habits" in city.scenario else {"moves": [], "hvMoves": []}

    @abstractmethod
    def accept(self, turn: AcceptTurn, city: City) -> AcceptDecision:
        """Which drivers take which of the requests that the AVs left.

        With nextRideMinutes, "idleHvs" also holds drivers who are about to end a ride. They are listed where it ends,
        and `turn["positions"]["busySteps"]` says in how many steps. A passenger may still cancel after the match.

        `turn.get("offers", [])` pairs drivers with the requests that the controller offers them. They may decline.
        """


class Controller(Model):
    @abstractmethod
    def decide(self, turn: ControlTurn, city: City) -> ControlDecision:
        """Orders for the AVs, and any offers, holds and bonuses for drivers."""


class Pricer(Model):
    @abstractmethod
    def price(self, turn: PriceTurn, city: City) -> PriceDecision:
        """A multiplier for each zone."""


class Policy(Model):
    """A controller that sees and acts as an agent in the environment does."""

    look_ahead: int = 6

    @abstractmethod
    def act(self, observation: Observation) -> "ArrayLike":
        """The wanted share of the idle AVs in each zone."""
