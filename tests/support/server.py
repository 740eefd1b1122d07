"""A web server on the loopback address, which can be told to misbehave."""

import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Handler(BaseHTTPRequestHandler):
    def do_HEAD(self):
        body = self.server.files.get(self.path)
        self.reply(404 if body is None else 200, body or b"", 0)

    def do_GET(self):
        with self.server.counting:
            self.server.busy += 1
            self.server.busiest = max(self.server.busiest, self.server.busy)
        time.sleep(self.server.delay)
        with self.server.counting:
            self.server.busy -= 1
        self.answer()

    def answer(self):
        self.server.requests.append((self.path, self.headers))
        faults, body = self.server.faults.get(self.path), self.server.files.get(self.path)
        fault = faults.pop(0) if faults else None
        if fault == "hang":
            self.server.closing.wait(20)
        elif isinstance(fault, bytes):
            self.reply(200, fault)
        elif isinstance(fault, dict):
            self.reply(302, b"", **fault)
        elif isinstance(fault, int) or body is None:
            self.reply(fault or self.server.absent, b"<html>No</html>")
        elif "Range" in self.headers and fault != "no ranges" and self.server.has_ranges:
            first, last = self.headers["Range"][6:].split("-")
            part = bytearray(body[int(first) : int(last or len(body)) + 1])
            if fault == "garbled":
                part[len(part) // 2] ^= 1
            span = f"bytes {first}-{int(first) + len(part) - 1}/{len(body)}"
            self.reply(206, part, len(part) // 2 if fault == "cut" else None, Content_Range=span)
        else:
            self.reply(200, body, len(body) // 2 if fault == "cut" else None)

    def reply(self, status, body, sent=None, **headers):
        self.send_response(status)
        for name, value in {"Content_Length": len(body), "ETag": '"1"', **headers}.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.server.sent += len(body[:sent])
        with suppress(ConnectionError):
            self.wfile.write(body[:sent])

    def log_message(self, *_):
        pass


@contextmanager
def serving(tls=None):
    """`files` has the body at each path, and `faults` what the next requests for it get instead:
    a status, another body, the headers of a redirect, "hang", "cut", "garbled" or "no ranges".
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.faults, server.requests, server.closing = {}, {}, [], threading.Event()
        server.absent, server.delay, server.has_ranges, server.sent = 404, 0, True, 0
        server.busy, server.busiest, server.counting = 0, 0, threading.Lock()
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.url = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()
