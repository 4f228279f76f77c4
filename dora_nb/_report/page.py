"""The report. Its charts are inline SVG, so it needs no network and no scripts."""

import warnings
from importlib.metadata import version

import jinja2
from markupsafe import Markup

from dora_nb import charts
from dora_nb._api.dependency import Dependency
from dora_nb._api.permutation_tests import Significance
from dora_nb._api.result_data import ResultData
from dora_nb._base import markup, wording
from dora_nb._base.errors import DoraWarning
from dora_nb._finding.padding import pads
from dora_nb._text.summary import Summary
from dora_nb.charts._display import AnyChart, bind
from dora_nb.charts._focus import focus
from dora_nb.charts._rates import rates_rows, rates_spec
from dora_nb.charts._renderer import NotDrawn, render
from dora_nb.charts._theme import FONT

_CHARTED_SETS = 20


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
    """Return the page, with a section each for the first `details` sets that pad no other."""
    ranked = enumerate(
        zip(result.sets, pads(each.columns for each in result.snapshot.best), strict=True), 1
    )
    options = result.options
    settings = {**options.defining(), "alpha": options.alpha, **result.table.arguments}
    finding = result.finding()
    summary, picture = Summary(finding), None
    if finding.core:
        core = Dependency(finding.scored)
        picture = bind(rates_spec(), rates_rows(core, focus(result.table, summary.code)))
    return _TEMPLATES.get_template("report.html").render(
        result=result,
        words=result.words(),
        summary=summary,
        picture=picture,
        test=test,
        charts=charts,
        charted=result.sets[:_CHARTED_SETS],
        detailed=[(rank, found) for rank, (found, padded) in ranked if padded is None][:details],
        sets_table=Markup(result.words().sets_html()),
        columns_table=Markup(markup.frame(result.table.report())),
        settings=", ".join(f"{name}={v!r}" for name, v in settings.items() if v is not None),
        version=version("dora-nb"),
        font=Markup(FONT),
    )
