"""Run first in a process that must need no network: it refuses every host but this machine."""

import sys


def _refuse_other_hosts(event, arguments):
    if event == "socket.getaddrinfo":
        host = arguments[0]
    elif event == "socket.connect" and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if host not in (None, "localhost", "::1") and not str(host).startswith("127."):
        raise RuntimeError(f"This must work offline, but it asked for {host!r}.")


sys.addaudithook(_refuse_other_hosts)
