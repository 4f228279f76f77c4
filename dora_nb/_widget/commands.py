"""What each of the page's commands does. Their types are in js/src/messages.ts."""

from typing import Any

from dora_nb._api.facade import unwrap
from dora_nb._base.errors import DoraError
from dora_nb._widget import lifetime, row_options, settings
from dora_nb._widget.controller import Controller


def handle(controller: Controller, command: dict[str, Any], content: bytes) -> None:
    """Carry out one command. `content` is the bytes that came with it."""
    chooser = controller.chooser
    match command:
        case {"type": "example", "name": name} if chooser:
            controller.open(chooser.example(name))
        case {"type": "upload", "name": name, "size": size, "start": start} if chooser:
            chooser.receive(name, size, start, content)
        case {"type": "sheet", "sheet": place} if chooser:
            chooser.read_sheet(place)
        case {"type": "open", "column": place} if chooser:
            controller.open(chooser.uploaded(place))
        case {"type": "hidden"}:  # The last output that showed the explorer was removed.
            if controller.current and not controller.waiters:
                controller.current.stop()
        case {"type": "view", "view": view}:
            controller.choose_view(view)
        case {"type": "save_upload"}:
            if upload := controller.unsaved_upload:
                upload.save()
        case {"type": "stop_other", "explorer": number}:
            lifetime.stop_other(controller, number)
        case _:
            _handle_for_search(controller, command)


def _handle_for_search(controller: Controller, command: dict[str, Any]) -> None:
    session = controller.session
    runner, engine = session.runner, unwrap(session.search)
    match command:
        case {"type": "run"}:
            controller.claim_search()
            runner.run()
        case {"type": "pause"}:
            controller.pause()
        case {"type": "step"}:
            controller.claim_search()
            session.step()
            runner.wait_until_paused()
        case {"type": "alpha", "value": value}:
            session.search.alpha = value
        case {"type": "pace", "value": value}:
            session.set_pace(value)
        case {"type": "restart"}:
            controller.restart({})
        case {"type": "undo"}:
            controller.undo()
        case {"type": "option", "name": name, "value": value}:
            controller.restart({name: value})
        case {"type": "target", "column": place}:
            controller.restart(settings.with_target(engine, place))
        case {"type": "candidates", "columns": places, "use": use}:
            controller.restart_if_changed(settings.with_candidates(engine, places, use))
        case {"type": "keep", "column": place, "keep": keep}:
            controller.restart(settings.with_kept(engine, place, keep))
        case {"type": "treat", "column": place, "treatment": treatment}:
            session.method_cuts.choose(settings.labels(engine.table)[place], treatment)
            controller.restart(settings.with_treatment(engine.table, place, treatment))
        case {"type": "name", "option": name, "column": place}:
            columns = [] if place is None else [settings.labels(engine.table)[place]]
            controller.restart_if_changed(row_options.with_named(engine, name, columns))
        case {"type": "other_event"}:
            controller.restart(row_options.with_other_event(engine.table))
        case {"type": "cut", "column": place, "text": text}:
            controller.restart(settings.with_cuts(engine.table, place, text))
        case {"type": "inspect", "column": place}:
            session.inspected = place
        case {"type": "select", "set": numbers, "search": serial}:
            if serial == session.setup["search"]:  # Else the numbers mean other columns now.
                with controller.lock:
                    session.select(numbers)
        case {"type": "choose", "changes": changes}:
            with controller.lock:
                session.choose(changes)
        case {"type": "forecast"}:
            with controller.lock:
                session.forecast_job.fill_gaps()
        case {"type": "test"}:
            session.significance_job.test(session.search, session.method_cuts)
        case {"type": "cancel"}:
            session.significance_job.cancel()
        case {"type": "report"}:
            controller.download_job.write_report(session)
        case {"type": "model"}:
            controller.download_job.write_model(session)
        case _:
            raise DoraError(
                f"The page sent {command.get('type')!r}, which is no command. Reload it."
            )
