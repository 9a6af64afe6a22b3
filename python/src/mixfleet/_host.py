"""Run by the mixfleet command for a model in a Python file: a line of JSON in, and a line of JSON out."""

import importlib.util
import inspect
import json
import math
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

if __name__ == "__main__":
    # The copy of the package that came with the command speaks its version of the protocol.
    sys.path[0] = str(Path(__file__).parents[1])

from mixfleet._command import InputError, to_json
from mixfleet._debugger import HOW_TO_DEBUG, Debugger
from mixfleet.city import City
from mixfleet.models import Controller, DriverModel, Model, Policy, Pricer, observation_of

KINDS: dict[str, dict[type[Model], list[str]]] = {
    "drivers": {DriverModel: ["reposition", "accept"]},
    "controller": {Controller: ["decide"], Policy: ["act"]},
    "pricer": {Pricer: ["price"]},
}


def load(role: str, path: Path) -> tuple[Model, list[str]]:
    """An instance of the file's one class for the role, and its methods."""
    sys.path.insert(1, str(path.parent))
    spec = importlib.util.spec_from_file_location("mixfleet_model", path)
    assert spec and spec.loader
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    kinds = tuple(KINDS[role])
    classes = {each for _, each in inspect.getmembers(module, inspect.isclass) if each.__module__ == spec.name}
    fitting = [each for each in classes if issubclass(each, kinds)]
    leaves = [each for each in fitting if not any(other is not each and issubclass(other, each) for other in fitting)]
    wanted = " or ".join(f"mixfleet.{kind.__name__}" for kind in kinds)
    if not leaves:
        raise InputError(f"it defines no subclass of {wanted}. A program that serves NATS runs as --{role} external.")
    if len(leaves) > 1:
        names = " and ".join(sorted(each.__name__ for each in leaves))
        raise InputError(f"it defines {names}. Keep one subclass of {wanted} in a file.")
    model = leaves[0]()
    return model, next(methods for kind, methods in KINDS[role].items() if isinstance(model, kind))


def failure(error: BaseException, path: Path) -> dict[str, str | None]:
    """With the last line of the user's file that it passed through."""
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
    place = f"{path.name}, line {lines[-1]}" if lines else None
    if isinstance(error, ImportError):
        where = f" ({place})" if place else ""
        return {
            "error": f"{type(error).__name__}: {error}{where}. Install it for {sys.executable}, or set MIXFLEET_PYTHON"
        }
    return {"error": described(error), "place": place}


def described(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, SystemExit):
        code = error.code or 0
        return f"it exited with exit code {code}" if isinstance(code, int) else f"it exited, saying: {code}"
    if type(error).__name__ == "BdbQuit":
        return "the debugger was quit" if os.isatty(0) else f"the debugger has no terminal. {HOW_TO_DEBUG}"
    return f"{type(error).__name__}: {error}"


def non_finite(value: object, key: str) -> Iterator[str]:
    """Says where each NaN or infinity is, as in `moves[2].to is NaN`."""
    plain = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(plain, float) and not math.isfinite(plain):
        yield f"{key} is {json.dumps(plain)}"
    elif isinstance(plain, dict):
        for name, inner in plain.items():
            yield from non_finite(inner, f"{key}.{name}" if key else str(name))
    elif isinstance(plain, list | tuple):
        for index, inner in enumerate(plain):
            yield from non_finite(inner, f"{key}[{index}]")


def reply_with(answer: object, method: str) -> str:
    if answer is None:
        raise InputError(f"{method} returned nothing. It must return its decision.")
    try:
        return to_json({"value": answer})
    except ValueError:
        if found := next(non_finite(answer, "action" if method == "act" else ""), None):
            raise InputError(f"{found}, but must be a finite number.") from None
        raise


def main(role: str, path: Path) -> None:
    # The model gets neither pipe: it prints to standard error, and reads from the terminal if there is one.
    questions = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "w", buffering=1, encoding="utf-8")
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    debugger = Debugger(on_stop=lambda: print(to_json({"debugging": True}), file=replies))
    try:
        model, methods = load(role, path)
    except (Exception, SystemExit) as error:
        print(to_json(failure(error, path)), file=replies)
        return
    name = model.name or type(model).__name__
    greeting = {"name": name, "methods": methods, "lookAhead": getattr(model, "look_ahead", None)}
    print(to_json({"value": greeting}), file=replies)

    scenario: dict[str, Any] = {}
    for line in questions:
        question = json.loads(line)
        scenario, method, turn = question.get("scenario", scenario), question["method"], question["turn"]
        debugger.is_paced = question["settings"]["pace"] is not None
        try:
            arguments = [observation_of(turn)] if method == "act" else [turn, City(scenario, question["settings"])]
            reply = reply_with(getattr(model, method)(*arguments), method)
        except (Exception, SystemExit) as error:
            reply = to_json(failure(error, path))
        print(reply, file=replies)


if __name__ == "__main__":
    # The command may be gone by the time that a slow answer is ready.
    with suppress(BrokenPipeError):
        main(sys.argv[1], Path(sys.argv[2]))
