"""The ``dora-nb`` command."""

from dora_nb._cli.command import main

__all__ = ["main"]
