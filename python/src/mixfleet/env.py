"""The twin as a Gymnasium environment. Each has a mixfleet process of its own, which plays the real world's code."""

import base64
import json
import math
import os
import subprocess
import weakref
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import gymnasium
import numpy as np
from gymnasium.spaces import Box, Dict
from numpy.typing import ArrayLike

from mixfleet._command import InputError, MixfleetError, environment, program, to_json
from mixfleet.models import Observation

LARGEST = float(np.finfo(np.float32).max)


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    for pipe in (process.stdin, process.stdout):
        with suppress(OSError):
            if pipe:
                pipe.close()


class FleetEnv(gymnasium.Env[Observation, Any]):
    """Requests are matched for the agent, which then gives the wanted share of the idle AVs in each zone."""

    def __init__(
        self,
        scenario: str | os.PathLike[str] = "small",
        settings: Mapping[str, Any] | None = None,
        look_ahead: int = 6,
        render_mode: None = None,
    ) -> None:
        pipe = subprocess.PIPE
        self._process = subprocess.Popen([*program(), "environment"], stdin=pipe, stdout=pipe, env=environment())
        self._stop = weakref.finalize(self, _stop, self._process)
        self._unread = 0
        try:
            opened = self._ask(
                {"open": {"scenario": scenario, "settings": dict(settings or {}), "lookAhead": look_ahead}}
            )
        except BaseException:
            self.close()
            raise
        self.settings: dict[str, Any] = opened["settings"]
        zones = opened["zones"]
        lists = dict.fromkeys(["idle_avs", "idle_hvs", "unmatched_requests"], (zones,))
        tables = dict.fromkeys(["arriving_avs", "expected_requests", "expected_fares"], (look_ahead, zones))
        counts = {name: Box(0, LARGEST, shape, np.float32) for name, shape in [*lists.items(), *tables.items()]}
        self.observation_space = Dict({**counts, "progress": Box(0, 1, (1,), np.float32)})
        self._shapes: dict[str, tuple[int, ...]] = {**lists, **tables, "progress": (1,)}
        self.action_space = Box(0, 1, (zones,), np.float32)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """`mixfleet run` meets the same passengers with the same seed. Without a seed, one is drawn."""
        super().reset(seed=seed)
        chosen = int(self.np_random.integers(2**32)) if seed is None else seed % 2**32
        return self._unpack(self._ask({"reset": chosen})), {"seed": chosen}

    def step(self, action: ArrayLike) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """The last step's info has the episode's measures, all as floats."""
        shares = np.asarray(action, dtype=np.float64)
        if not np.isfinite(shares).all():
            raise InputError("An action must hold finite numbers.")
        reply = self._ask({"step": np.maximum(shares, 0).tolist()})
        # JSON does not tell 4 from 4.0, and a vector environment gives each array the type of its first value.
        info = {"measures": {name: float(value) for name, value in reply["measures"].items()}} if reply["done"] else {}
        return self._unpack(reply), float(reply["reward"]), reply["done"], False, info

    def save(self, path: str | os.PathLike[str], force: bool = False) -> dict[str, Any]:
        """Writes the last finished episode as a run file, and returns its result."""
        return self._ask({"save": os.path.abspath(path), "force": force})

    def close(self) -> None:
        self._stop()

    def _unpack(self, reply: dict[str, Any]) -> Observation:
        numbers = np.frombuffer(base64.b64decode(reply["observation"]), np.float32)
        observation, end = {}, 0
        for name, shape in self._shapes.items():
            start, end = end, end + math.prod(shape)
            observation[name] = numbers[start:end].reshape(shape).copy()
        return observation

    def _ask(self, question: dict[str, Any]) -> dict[str, Any]:
        questions, replies = self._process.stdin, self._process.stdout
        assert questions and replies
        text, line = f"{to_json(question)}\n".encode(), b""
        with suppress(OSError, ValueError):
            questions.write(text)
            questions.flush()
            # An interrupted call leaves its reply in the pipe.
            self._unread += 1
            while self._unread:
                line = replies.readline()
                self._unread -= 1
        if not line:
            raise MixfleetError("The environment's process has ended. Make a new environment.")
        reply: dict[str, Any] = json.loads(line)
        if "error" in reply:
            raise (InputError if reply["isInput"] else MixfleetError)(reply["error"])
        return reply
