"""Serves mixfleet's turns over NATS with the standard library alone. Copy it beside your own model.

It reads NATS_URL, NATS_TOKEN, NATS_USER, NATS_PASSWORD, NATS_CA, NATS_CERT and NATS_KEY as mixfleet's services do.
"""

from __future__ import annotations

import collections
import contextlib
import functools
import itertools
import json
import os
import re
import socket
import ssl
import sys
import time
import traceback
import urllib.parse
import uuid
from collections.abc import Callable
from typing import Any

REQUEST_SECONDS = 5
# Starts the token of a server that mixfleet started for itself. The environment describes some other server.
PRIVATE_TOKEN_PREFIX = "private-"
Json = Any


class Unavailable(Exception):
    """A passing trouble, after which the world asks again."""


class Refused(Exception):
    """The server will not have us, so connecting again is no use."""


class Connection:
    """As much of a NATS client as a service needs, with parcels for messages that are too large."""

    def __init__(
        self, url: urllib.parse.SplitResult, login: Json, subjects: list[str], tls: ssl.SSLContext | None = None
    ) -> None:
        """With `tls`, nothing is sent unless the connection is encrypted."""
        self.socket = socket.create_connection((url.hostname, url.port or 4222), REQUEST_SECONDS)
        self.buffer = bytearray()
        self.inbox = f"_INBOX.{uuid.uuid4().hex}"
        self.questions: collections.deque[tuple[str, str, bytes]] = collections.deque(maxlen=64)
        self.parcels: dict[str, dict[str, bytes]] = {}
        info = json.loads(self.read_line().partition(" ")[2])
        self.max_payload = info["max_payload"]
        if tls or url.scheme == "tls" or info.get("tls_required"):
            if not (info.get("tls_required") or info.get("tls_available")):
                self.socket.close()
                raise ConnectionError("the server offers no TLS, which tls://, NATS_CA or NATS_CERT insists on")
            self.buffer.clear()  # Only what comes encrypted counts.
            self.socket = (tls or ssl.create_default_context()).wrap_socket(self.socket, server_hostname=url.hostname)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        lines = [f"CONNECT {json.dumps({'verbose': False, **login})}", f"SUB {self.inbox}.> 0"]
        lines += [f"SUB {subject} mixfleet {number}" for number, subject in enumerate(subjects, 1)]
        self.socket.sendall("".join(f"{line}\r\n" for line in [*lines, "PING"]).encode())
        self.receive(REQUEST_SECONDS)  # Only now does a server object to our certificate or login.

    def fill(self) -> None:
        data = self.socket.recv(1 << 16)
        if not data:
            raise ConnectionError("the server closed the connection")
        self.buffer += data

    def read(self, size: int) -> bytes:
        while len(self.buffer) < size + 2:
            self.fill()
        data = bytes(self.buffer[:size])
        del self.buffer[: size + 2]
        return data

    def read_line(self) -> str:
        while b"\r\n" not in self.buffer:
            self.fill()
        return self.read(self.buffer.index(b"\r\n")).decode()

    def publish(self, subject: str, payload: bytes, reply_to: str = "") -> None:
        self.socket.sendall(f"PUB {subject} {reply_to} {len(payload)}\r\n".encode() + payload + b"\r\n")

    def receive(self, seconds: float) -> tuple[str | None, bytes]:
        """Handles what the server sends next. Returns the subject and payload if it is a reply to us."""
        self.socket.settimeout(seconds)
        try:
            line = self.read_line()
        except socket.timeout:
            # Finds out if the connection has died in silence.
            self.socket.sendall(b"PING\r\n")
            return None, b""
        self.socket.settimeout(30)
        if line == "PING":
            self.socket.sendall(b"PONG\r\n")
        elif line.startswith("-ERR"):
            raise (Refused if "violation" in line.lower() else ConnectionError)(line[5:])
        elif line.startswith("MSG"):
            _, subject, subscription, *reply_to, size = line.split()
            payload = self.read(int(size))
            if not reply_to:
                return subject, payload
            if subscription != "0":
                self.questions.append((subject, reply_to[0], payload))
            else:
                parcel, _, part = subject.rpartition(".")
                self.publish(reply_to[0], self.parcels.get(parcel, {}).get(part, b""))
        return None, b""

    def request(self, subject: str, payload: bytes = b"") -> bytes:
        reply_to, deadline = f"{self.inbox}.{uuid.uuid4().hex}", time.monotonic() + REQUEST_SECONDS
        self.publish(subject, payload, reply_to)
        while (left := deadline - time.monotonic()) > 0:
            to, reply = self.receive(left)
            if to == reply_to:
                return reply
        raise Unavailable(f"{subject} did not answer")

    def unpack(self, payload: bytes) -> Json:
        body = json.loads(payload)
        if "parcel" not in body:
            return body
        parts = [self.request(f"{body['parcel']['subject']}.{part}") for part in range(body["parcel"]["parts"])]
        if not all(parts):
            raise Unavailable("the sender no longer holds the parcel")
        return json.loads(b"".join(parts))

    def pack(self, payload: bytes) -> bytes:
        if len(payload) <= self.max_payload:
            return payload
        subject, size = f"{self.inbox}.{uuid.uuid4().hex}", self.max_payload
        parts = {str(at // size): payload[at : at + size] for at in range(0, len(payload), size)}
        keep(self.parcels, subject, parts)
        return json.dumps({"parcel": {"subject": subject, "parts": len(parts)}}).encode()


def file_named_by(name: str) -> str | None:
    """The content of the file that a variable names, if it is set."""
    path = os.environ.get(name)
    if not path:
        return None
    try:
        with open(path, encoding="utf-8") as file:
            return file.read().strip() or sys.exit(f"The file that {name} names is empty. Correct or unset {name}.")
    except (OSError, UnicodeError) as error:
        sys.exit(f"Cannot read the file that {name} names: {error}. Run as its owner, or correct or unset {name}.")


def secret(name: str) -> str | None:
    """The variable NAME, or else the content of the file that NAME_FILE names."""
    return os.environ.get(name) or file_named_by(f"{name}_FILE")


def nodes_of(addresses: str) -> list[urllib.parse.SplitResult]:
    """One server, or a cluster's nodes with commas between them. A comma before an @ is part of a password."""
    parts = re.split(r"\s*,\s*(?=\w+://|[^@]*$)", addresses.strip())
    with contextlib.suppress(ValueError):
        nodes = [urllib.parse.urlsplit(part if "://" in part else f"nats://{part}") for part in parts]
        if all(node.scheme in ("nats", "tls") and node.hostname and node.port != 0 for node in nodes):
            return nodes
    # The address may hold a password, so it is not repeated.
    sys.exit("NATS_URL is not valid. Write it like nats://127.0.0.1:4222, or with tls:// to insist on TLS.")


def credentials(*nodes: urllib.parse.SplitResult) -> Json:
    """Those in the addresses win over the environment's."""
    given = {(node.username, node.password or "") for node in nodes if node.username}
    if len(given) > 1:
        sys.exit("The addresses in NATS_URL hold different credentials. Give them once, in the first address.")
    if given:
        name, word = map(urllib.parse.unquote, given.pop())
        return {"user": name, "pass": word} if word else {"auth_token": name}
    if os.environ.get("NATS_CREDS"):
        sys.exit(
            "This client cannot use NATS_CREDS, as Python's standard library cannot sign with its key. Unset it and use"
            " a token, a password or NATS_CERT, or serve your model as a class: mixfleet service drivers --drivers"
            " ./model.py"
        )
    token, user, password = map(secret, ("NATS_TOKEN", "NATS_USER", "NATS_PASSWORD"))
    if bool(user) != bool(password):
        sys.exit("NATS_USER and NATS_PASSWORD go together. Set both, or neither.")
    if token and user:
        sys.exit("Set only one of NATS_TOKEN and NATS_USER.")
    return {"user": user, "pass": password} if user else {"auth_token": token} if token else {}


def encryption(nodes: list[urllib.parse.SplitResult]) -> ssl.SSLContext | None:
    """The context for every node, if the environment or any one address insists on TLS."""
    if any((node.username or "").startswith(PRIVATE_TOKEN_PREFIX) and not node.password for node in nodes):
        return None
    names = ("NATS_CA", "NATS_CERT", "NATS_KEY")
    ca, cert, key = (os.environ[name] if file_named_by(name) else None for name in names)
    if bool(cert) != bool(key):
        sys.exit("NATS_CERT and NATS_KEY go together. Set both, or neither.")
    if not (ca or cert or any(node.scheme == "tls" for node in nodes)):
        return None
    try:
        context = ssl.create_default_context(cafile=ca)
    except ssl.SSLError as error:
        sys.exit(f"Cannot use NATS_CA: {error}. Name a PEM file of certificates.")
    try:
        if cert:
            context.load_cert_chain(cert, key, password="")
    except ssl.SSLError as error:
        sys.exit(f"Cannot use NATS_CERT and NATS_KEY: {error}. Name a PEM certificate and its unencrypted key.")
    return context


def keep(cache: dict[Any, Any], key: object, value: object) -> None:
    """Remembers the newest few."""
    cache[key] = value
    if len(cache) > 8:
        del cache[next(iter(cache))]


def period_at(periods: list[Json], scenario: Json, step: int) -> Json:
    """The entry of scenario["travel"] or scenario["demand"]["mean"] that holds in a step."""

    def minute(clock: str) -> int:
        hours, minutes = clock.split(":")
        return 60 * int(hours) + int(minutes)

    now = minute(scenario["clock"]["start"]) + step * scenario["clock"]["stepMinutes"] + 1e-9
    return min(periods, key=lambda period: (now - minute(period["from"])) % 1440)


def serve(name: str, handlers: dict[str, Callable[[Json, Json], Json]]) -> None:
    """Answers each endpoint with its handler(turn, scenario), for every run or for MIXFLEET_RUN, until stopped."""
    scenarios: dict[object, Json] = {}
    replies: dict[object, bytes] = {}
    if "drivers.accept" in handlers:
        handlers = {"drivers.reposition": lambda turn, scenario: {"moves": [], "hvMoves": []}, **handlers}

    def answer(nats: Connection, subject: str, payload: bytes) -> bytes:
        turn = nats.unpack(payload)
        if not turn:  # A world is looking for who is there.
            return b"{}"
        run, key = turn["run"], (subject, turn["turn"])
        city = (run, turn.get("scenarioId"))
        if city not in scenarios:
            world = nats.unpack(nats.request(f"mixfleet.v1.{run}.world.scenario", b"{}"))
            if "error" in world:
                raise Unavailable(world["error"]["message"])
            keep(scenarios, city, world["scenario"])
        # The world repeats a question that is not answered quickly, and only the latest copy's reply reaches it.
        if key not in replies:
            if turn["memoBy"] != name:
                turn["memo"] = None
            decision = handlers[subject.split(".", 3)[3]](turn, scenarios[city])
            reply = {"run": run, "step": turn["step"], "by": name, **decision}
            keep(replies, key, json.dumps(reply, allow_nan=False).encode())
        return replies[key]

    def failure(kind: str, error: Exception) -> bytes:
        return json.dumps({"error": {"kind": kind, "message": f"{name}: {error!r}"}}).encode()

    def work(nats: Connection) -> None:
        while True:
            while not nats.questions:
                nats.receive(30)
            subject, reply_to, payload = nats.questions.popleft()
            try:
                reply = answer(nats, subject, payload)
            except (Unavailable, ConnectionError) as error:
                reply = failure("unavailable", error)
            except Exception as error:
                traceback.print_exc()
                reply = failure("failure", error)
            nats.publish(reply_to, nats.pack(reply))

    subjects = [f"mixfleet.v1.{os.environ.get('MIXFLEET_RUN', '*')}.{endpoint}" for endpoint in handlers]
    say = functools.partial(print, file=sys.stderr, flush=True)
    nodes = nodes_of(os.environ.get("NATS_URL", "nats://127.0.0.1:4222"))
    login, tls = credentials(*nodes), encryption(nodes)
    trouble = None
    try:
        for node in itertools.cycle(nodes):
            try:
                nats = Connection(node, login, subjects, tls)
                trouble = None
                with nats.socket:
                    work(nats)
            except OSError as error:
                if str(error) != trouble:
                    say(f"{name}: waiting for NATS: {error}")
                trouble = str(error)
                time.sleep(0.2)
    except Refused as error:
        sys.exit(
            f"{name}: NATS refused the connection: {error}. Check the credentials in NATS_URL and the environment."
        )
    except KeyboardInterrupt:
        pass
