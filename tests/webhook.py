"""A chat robot's webhook on loopback."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer


class Robot(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.sizes.append(int(self.headers["Content-Length"]))
        payload = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        status, answer = self.server.refusals.pop(0) if self.server.refusals else (200, None)
        if answer is None:
            self.server.posts.append((self.path, payload))
            answer = '{"code": 0}' if "msg_type" in payload else '{"errcode": 0}'
        self.send_response(status)
        self.end_headers()
        self.wfile.write(answer.encode())

    def log_message(self, *_):
        pass


@contextmanager
def robot():
    """The server: `url`, the `posts` that it took, and the `refusals` that it is to give first."""
    with HTTPServer(("127.0.0.1", 0), Robot) as server:
        server.posts, server.refusals, server.url = [], [], f"http://127.0.0.1:{server.server_port}/send?key=TOPSECRET"
        server.sizes = []
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
