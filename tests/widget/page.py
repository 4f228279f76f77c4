"""Stands in for the page: sends its commands, and waits for the frame that answers them."""

import threading
import time


def until(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline, "Gave up waiting."
        time.sleep(0.005)
    return value


def send(explorer, kind, **fields):
    number = explorer._frame["handled"] + 1
    command = {"type": kind, "id": number, "search": explorer._setup["search"]} | fields
    explorer._handle_custom_msg(command, [])
    until(lambda: explorer._frame["handled"] == number)
    return explorer._frame


def detail(explorer):
    until(lambda: not explorer._detail["pending"])
    return explorer._detail


def threads():
    return {thread for thread in threading.enumerate() if thread.name.startswith("dora")}
