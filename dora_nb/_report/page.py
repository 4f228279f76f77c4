"""The report. Its charts are inline SVG, so it needs no network and no scripts."""

import datetime
import warnings
from importlib.metadata import version
from pathlib import PurePath

import jinja2
from markupsafe import Markup

from dora_nb import charts
from dora_nb._api.dependency import Dependency
from dora_nb._api.permutation_tests import Significance
from dora_nb._api.result_data import ResultData
from dora_nb._base import markup, wording
from dora_nb._base.errors import DoraWarning
from dora_nb._finding.finding import FindingData
from dora_nb._report import remarks
from dora_nb._report.segments import segment_cells
from dora_nb._sets.padding import pads
from dora_nb._text.core import core_sentences
from dora_nb._text.summary import Summary
from dora_nb.charts._display import AnyChart, bind
from dora_nb.charts._drivers import drivers_rows, drivers_spec
from dora_nb.charts._effects import effects_rows, effects_spec, followed_code
from dora_nb.charts._focus import MEAN, class_of, focus
from dora_nb.charts._rates import rates_rows, rates_spec
from dora_nb.charts._renderer import NotDrawn, render
from dora_nb.charts._theme import FONT

_CHARTED_SETS, _CHARTED_EFFECTS = 20, 8


def _svg(chart: AnyChart) -> Markup:
    try:
        return Markup(render("vegalite_to_svg", chart.to_dict()))
    except NotDrawn as error:
        warnings.warn(str(error), DoraWarning, stacklevel=1)
        return Markup('<p class="quiet">{}</p>').format(error)


_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("dora_nb._report"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters |= {"svg": _svg, "names": wording.names, "counted": wording.counted}


def report(result: ResultData, details: int, test: Significance | None) -> str:
    """Return the page of `Result.to_html`. A closed appendix has the search and its best sets.

    The first `details` sets that pad no other get a section each there.
    """
    padded = pads(each.columns for each in result.snapshot.best)
    ranked = enumerate(zip(result.sets, padded, strict=True), 1)
    options = result.options
    settings = {**options.defining(), "alpha": options.alpha, **result.table.arguments}
    appendix = {
        "charted": result.sets[:_CHARTED_SETS],
        "detailed": [(rank, found) for rank, (found, pad) in ranked if pad is None][:details],
        "sets_table": Markup(result.words().sets_html()),
        "columns_table": Markup(markup.frame(result.table.full_report())),
        "settings": ", ".join(f"{name}={v!r}" for name, v in settings.items() if v is not None),
    }
    return _page(result.finding(), result, None, None, test=test, appendix=appendix)


def finding_report(
    found: FindingData, result: ResultData, code: int | None, source: str | None
) -> str:
    """Return the explorer's page: the finding alone, following one class if `code` is given.

    `source` names a table that was not read from a path.
    """
    return _page(found, result, code, source, test=None, appendix=None)


def _page(
    found: FindingData, result: ResultData, code: int | None, source: str | None, **more: object
) -> str:
    table = result.table
    summary = Summary(found, found.performance, None if code == MEAN else code)
    if source is None and table.source is not None:
        source = PurePath(table.source).name
    cautions = [each.statement for each in summary.cautions]
    return _TEMPLATES.get_template("report.html").render(
        result=result,
        words=result.words(),
        source=source and wording.one_line(source),
        date=datetime.date.today().isoformat(),
        summary=summary,
        driver_table=Markup(summary.table.html()),
        core=core_sentences(found, beside_sets=True),
        cautions=list(filter(None, [*cautions, summary.leak])),
        shown=_figures(found, summary, code) if found.drivers else None,
        limits=remarks.limits(table, result.options),
        charts=charts,
        version=version("dora-nb"),
        font=Markup(FONT),
        **more,
    )


def _figures(found: FindingData, summary: Summary, code: int | None) -> dict[str, object]:
    """Return the charts and tables of a finding that is not empty."""
    table, numbers = found.table, found.drivers.numbers
    followed = focus(table, summary.code if code is None else code)
    effects = [
        bind(effects_spec(), effects_rows(found, number, [followed_code(found, number, code)]))
        for number in numbers[:_CHARTED_EFFECTS]
    ]
    segments = segment_cells(found, class_of(table, followed.code))
    performance = remarks.performance_cells(found.performance)
    tree = rates_rows(Dependency(found.scored), followed)
    return {
        "drivers": bind(drivers_spec(), drivers_rows(found)),
        "effects": effects,
        "uncharted": len(numbers) - len(effects),
        "tree": bind(rates_spec(), tree),
        # The report has no tooltips, so it writes out the lines that the tree cuts short.
        "in_full": list(dict.fromkeys(e["whole"] for e in tree["rate_labels"] if "whole" in e)),
        "segments": segments and _table(segments[0], segments[1:]),
        "performance": performance and _table(["", "the drivers", "a plain guess"], performance),
    }


def _table(header: list[str], lines: list[list[str]]) -> Markup:
    """Return a table of which all but the first column are figures."""
    return Markup(markup.table(header, lines, figures=range(1, len(header))))
