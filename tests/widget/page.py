"""Stands in for the page: sends its commands, and waits for the receipt that answers them."""

import threading
import time


def until(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline, "Gave up waiting."
        time.sleep(0.005)
    return value


def send(explorer, kind, content=b"", /, **fields):
    number = explorer._receipt["handled"] + 1
    serial = explorer._setup and explorer._setup["search"]
    command = {"type": kind, "id": number, "search": serial} | fields
    explorer._handle_custom_msg(command, [memoryview(content)])
    until(lambda: explorer._receipt["handled"] == number)
    return explorer._receipt


def answer(explorer):
    """Wait for the finding of a search that has come to rest."""
    explorer.wait()
    until(lambda: not (explorer._answer["pending"] or explorer._sizes["pending"]))
    return explorer._answer


def detail(explorer):
    until(lambda: not explorer._detail["pending"])
    return explorer._detail


def pictures(explorer):
    until(lambda: not explorer._pictures["pending"])
    return explorer._pictures


def choose(explorer, **changes):
    send(explorer, "choose", changes=changes)


def threads():
    return {thread for thread in threading.enumerate() if thread.name.startswith("dora")}
