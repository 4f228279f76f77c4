"""What each of the page's commands does. Their types are in js/src/messages.ts."""

from typing import Any

from dora_nb._api.inside import inside
from dora_nb._base.errors import DoraError
from dora_nb._widget import settings
from dora_nb._widget.controller import Controller
from dora_nb._widget.driver import checked_pace


def obey(controller: Controller, command: dict[str, Any]) -> None:
    """Carry out one command."""
    session = controller.session
    driver, table = session.driver, inside(session.search).table
    match command:
        case {"type": "run"}:
            driver.run()
        case {"type": "pause"}:
            driver.pause()
            driver.settle()
        case {"type": "step"}:
            driver.step()
            driver.settle()
        case {"type": "hidden"}:
            if not controller.waiters:
                session.stop()
        case {"type": "alpha", "value": value}:
            session.search.alpha = value
        case {"type": "pace", "value": value}:
            driver.pace = checked_pace(value)
        case {"type": "restart"}:
            controller.restart({})
        case {"type": "option", "name": name, "value": value}:
            controller.restart({name: value})
        case {"type": "target", "column": place}:
            controller.restart(settings.with_target(table, place))
        case {"type": "candidates", "columns": places, "use": use}:
            controller.restart(settings.with_candidates(table, places, use))
        case {"type": "treat", "column": place, "treatment": treatment}:
            controller.restart(settings.with_treatment(table, place, treatment))
        case {"type": "select", "set": numbers, "search": serial}:
            if serial == session.setup["search"]:  # Else the numbers mean other columns now.
                with controller.lock:
                    session.choose(numbers)
        case {"type": "view", "tab": tab, "sort": sort, "page": page}:
            session.drill.view(tab, sort, page)
        case {"type": "test"}:
            session.trial.start(session.search.result)
        case {"type": "cancel"}:
            session.trial.cancel()
        case _:
            raise DoraError(
                f"The page sent {command.get('type')!r}, which is no command. Reload it."
            )
