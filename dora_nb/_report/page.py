"""The report. Its charts are inline SVG, so it needs no network and no scripts."""

import warnings
from importlib.metadata import version

import jinja2
from markupsafe import Markup

from dora_nb import charts
from dora_nb._api.facade import unwrap
from dora_nb._api.result_data import ResultData
from dora_nb._base import markup, wording
from dora_nb._base.errors import DoraWarning
from dora_nb._finding.significance import Significance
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


def report(listing: ResultData, details: int, test: Significance | None) -> str:
    """Return the page, with a section each for the first `details` sets that pad no other."""
    ranked = enumerate(zip(listing.sets, listing.pads(), strict=True), 1)
    options = listing.options
    settings = {**options.defining(), "alpha": options.alpha, **listing.table.arguments}
    finding = listing.finding()
    summary, picture = unwrap(finding).summary, None
    if core := finding.dependency:
        picture = bind(rates_spec(), rates_rows(core, focus(listing.table, summary.code)))
    return _TEMPLATES.get_template("report.html").render(
        listing=listing,
        summary=summary,
        picture=picture,
        test=test,
        charts=charts,
        charted=listing.sets[:_CHARTED_SETS],
        detailed=[(rank, found) for rank, (found, pads) in ranked if pads is None][:details],
        sets_table=Markup(listing.sets_html(None)),
        columns_table=Markup(markup.frame(listing.table.report())),
        settings=", ".join(f"{name}={v!r}" for name, v in settings.items() if v is not None),
        version=version("dora-nb"),
        font=Markup(FONT),
    )
