"""A web server on the loopback address, which can be told to misbehave."""

import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Handler(BaseHTTPRequestHandler):
    def do_HEAD(self):
        body = self.server.files.get(self.path)
        self.reply(404 if body is None else 200, body or b"", 0)

    def do_GET(self):
        self.server.requests.append((self.path, self.headers))
        faults, body = self.server.faults.get(self.path), self.server.files.get(self.path)
        fault = faults.pop(0) if faults else None
        if fault == "hang":
            self.server.closing.wait(20)
        elif isinstance(fault, int) or body is None:
            self.reply(fault or 404, b"<html>No</html>")
        elif "Range" in self.headers and fault != "no ranges":
            start = int(self.headers["Range"][6:-1])
            self.reply(
                206, body[start:], Content_Range=f"bytes {start}-{len(body) - 1}/{len(body)}"
            )
        else:
            self.reply(200, body, len(body) // 2 if fault == "cut" else None)

    def reply(self, status, body, sent=None, **headers):
        self.send_response(status)
        for name, value in {"Content_Length": len(body), "ETag": '"1"', **headers}.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        with suppress(ConnectionError):
            self.wfile.write(body[:sent])

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.faults, server.requests, server.closing = {}, {}, [], threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()
