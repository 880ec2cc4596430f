"""The helper at the far end of a link: it takes requests on stdin and answers on stdout, in frames."""

import importlib
import os
import select
import struct
import time
from typing import Any, Dict, Optional

import exed_link_surroundings as surroundings
from exed_link_commands import STDERR, Command
from exed_link_lean import from_json, signal, to_json

HEADER = struct.Struct(">BII")
EXIT, PONG, START, STOP, PING, INPUT, ARCHIVE, FILE_OPS = range(3, 11)

ABANDONED_SECONDS = 900.0
MOST_UNSENT = 1 << 20


class Server:
    def __init__(self) -> None:
        # Moved off the standard descriptors, so that no child can read or garble the frames.
        self.inbound, self.outbound = os.dup(0), os.dup(1)
        null = os.open(os.devnull, os.O_RDWR)
        os.dup2(null, 0)
        os.dup2(null, 1)
        os.close(null)
        os.set_blocking(self.outbound, False)
        self.received, self.unsent = bytearray(), bytearray()
        self.commands: Dict[int, Command] = {}
        self.archives: Dict[int, bytes] = {}
        self.passes_over = False
        self.connected = True
        self.heard = time.monotonic()

        self.wakeup, waker = os.pipe()
        os.set_blocking(waker, False)
        signal.set_wakeup_fd(waker)
        signal.signal(signal.SIGCHLD, lambda *_: None)
        for number in (signal.SIGHUP, signal.SIGTERM):
            signal.signal(number, lambda *_: self.hang_up())

    def serve(self) -> None:
        while self.connected or self.commands:
            self.wait_and_transfer()
            silence = time.monotonic() - self.heard
            if silence > ABANDONED_SECONDS:
                self.hang_up()
            for number, command in list(self.commands.items()):
                if not self.connected or (0 < command.leash < silence and command.code is None):
                    command.stop()
                if command.is_over():
                    self.finish(number, command)
            self.flush()

    def hang_up(self) -> None:
        self.connected = False

    def wait_and_transfer(self) -> None:
        poller = select.poll()
        poller.register(self.wakeup, select.POLLIN)
        if self.connected:
            poller.register(self.inbound, select.POLLIN)
            if self.unsent:
                poller.register(self.outbound, select.POLLOUT)
        owners: Dict[int, int] = {}
        for number, command in self.commands.items():
            if command.stdin is not None and command.has_input_waiting():
                poller.register(command.stdin, select.POLLOUT)
                owners[command.stdin] = number
            for fd in command.reading if len(self.unsent) < MOST_UNSENT else ():
                poller.register(fd, select.POLLIN)
                owners[fd] = number
        ending = any(command.code is not None or command.stopped_at for command in self.commands.values())

        ready = [fd for fd, _ in poller.poll(20 if ending else 1000 if self.commands else 60000)]
        for fd in filter(owners.__contains__, ready):
            command = self.commands[owners[fd]]
            if fd == command.stdin:
                command.feed()
            else:
                self.pass_on(owners[fd], command, fd)
        if self.wakeup in ready:
            os.read(self.wakeup, 4096)
        if self.inbound in ready:
            self.receive()

    def receive(self) -> None:
        try:
            chunk = os.read(self.inbound, 1 << 20)
        except BlockingIOError:
            return
        except OSError:
            chunk = b""
        if not chunk:
            return self.hang_up()
        self.heard = time.monotonic()
        self.received += chunk
        while len(self.received) >= HEADER.size:
            kind, number, length = HEADER.unpack_from(self.received)
            end = HEADER.size + length
            if len(self.received) < end:
                return
            payload = bytes(self.received[HEADER.size : end])
            del self.received[:end]
            self.handle(kind, number, payload)

    def handle(self, kind: int, number: int, payload: bytes) -> None:
        if self.passes_over:
            self.passes_over = False
        elif kind == ARCHIVE and payload:
            self.archives[number] = payload
        elif kind == ARCHIVE:
            del self.archives[number]
        elif kind == PING:
            self.send(PONG, number)
        elif kind == STOP and number in self.commands:
            self.commands[number].stop()
        elif kind == INPUT and number in self.commands:
            self.commands[number].give(payload)
        elif kind in (START, FILE_OPS):
            request, _, data = payload.partition(b"\n")
            try:
                outcome = self.start(number, from_json(request.decode()), data)
            except (OSError, ValueError) as error:
                outcome = {"error": str(error)}
            if outcome:
                self.send_json(EXIT, number, outcome)
                self.passes_over = kind == FILE_OPS and "code" not in outcome

    def start(self, number: int, request: Dict[str, Any], data: bytes) -> Optional[Dict[str, Any]]:
        """The outcome, if it has one already."""
        stale = surroundings.have_changed()
        if stale and not request.get("despiteChanges"):
            return {"error": "the host's settings have changed", "stale": True}
        if "fileOps" in request:
            return importlib.import_module("exed_link_file_ops").do_all(request["fileOps"], data)
        archive = b""
        if request.get("archive"):
            archive, at = self.archives[request["archive"]["id"]], request["archive"]["at"]
            data = b"".join((data[:at], archive, data[at:]))
        self.commands[number] = Command(request, data, b"" if stale else archive)
        return None

    def pass_on(self, number: int, command: Command, fd: int) -> None:
        stream = command.reading[fd]
        chunk = command.read(fd)
        if chunk:
            self.send(stream, number, chunk)

    def finish(self, number: int, command: Command) -> None:
        for fd in list(command.reading):
            self.pass_on(number, command, fd)
        if command.last_words:
            self.send(STDERR, number, command.last_words)
        stopped = command.stopped_at is not None
        outcome = {"code": command.code, "stopped": stopped, "survivors": sorted(command.survivors)}
        self.send_json(EXIT, number, dict(outcome, stale=command.watched and surroundings.have_changed()))
        self.flush()
        command.close()
        del self.commands[number]

    def send_json(self, kind: int, number: int, message: Dict[str, Any]) -> None:
        self.send(kind, number, to_json(message).encode())

    def send(self, kind: int, number: int, payload: bytes = b"") -> None:
        if self.connected:
            self.unsent += HEADER.pack(kind, number, len(payload)) + payload

    def flush(self) -> None:
        try:
            if self.unsent:
                del self.unsent[: os.write(self.outbound, self.unsent)]
        except BlockingIOError:
            pass
        except OSError:
            self.unsent.clear()
            self.hang_up()


def main() -> None:
    Server().serve()
