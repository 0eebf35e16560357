"""Messages between two of our processes. Neither ever waits for the other."""

import marshal
import os

News = tuple[bytes | None, int, bytes]  # see `FlatSolver.news`

_HEADER = 8  # bytes, which give a message's length
_CHUNK = 1 << 20


class Channel:
    def __init__(self, reading: int, writing: int) -> None:
        self.reading, self.writing = reading, writing
        self.is_open = True  # until the other end is gone, and all that it said is read
        self.unsent = bytearray()
        self.unread = bytearray()
        os.set_blocking(reading, False)
        os.set_blocking(writing, False)

    def send(self, news: News) -> None:
        message = marshal.dumps(news)
        self.unsent += len(message).to_bytes(_HEADER) + message

    def flush(self) -> None:
        """Writes what the pipe has room for."""
        try:
            while self.unsent:
                del self.unsent[: os.write(self.writing, self.unsent)]
        except BlockingIOError:
            pass
        except BrokenPipeError:
            self.unsent.clear()

    def receive(self) -> list[News]:
        """The messages that have arrived whole."""
        try:
            while chunk := os.read(self.reading, _CHUNK):
                self.unread += chunk
            self.is_open = False
        except BlockingIOError:
            pass
        messages = []
        while len(self.unread) >= (end := _HEADER + int.from_bytes(self.unread[:_HEADER])):
            messages.append(marshal.loads(self.unread[_HEADER:end]))
            del self.unread[:end]
        return messages

    def close(self) -> None:
        os.close(self.reading)
        os.close(self.writing)


def channel_pair() -> tuple[Channel, Channel]:
    down, up = os.pipe(), os.pipe()
    return Channel(up[0], down[1]), Channel(down[0], up[1])
