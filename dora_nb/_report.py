"""A result as one HTML file. Its charts are inline SVG, so it needs no network and no scripts."""

import html
from importlib.metadata import version
from typing import TYPE_CHECKING

import vl_convert

from dora_nb import charts
from dora_nb._dependency import Dependency
from dora_nb._inference import wording
from dora_nb._inference.significance import Significance
from dora_nb._inference.wording import counted, paragraph
from dora_nb.charts._display import AnyChart
from dora_nb.charts._theme import FONT

if TYPE_CHECKING:
    from dora_nb._result import Result

_CHARTED_SETS = 20

_STYLE = f"""
:root {{ color-scheme: light; }}
body {{ font: 15px/1.5 {FONT}; color: #1f2328; background: #fff; overflow-wrap: anywhere;
  max-width: 1040px; margin: 0 auto; padding: 24px 20px 48px; }}
h1 {{ font-size: 26px; line-height: 1.25; margin: 8px 0 4px; }}
h2 {{ font-size: 19px; margin: 40px 0 8px; padding-top: 16px; border-top: 1px solid #e1e4e8; }}
p, dl {{ max-width: 75ch; }}
.quiet {{ color: #59636e; margin-top: 0; }}
.answer {{ background: #eef5fb; border-left: 4px solid #2a86c7; padding: 2px 16px;
  margin: 20px 0; }}
.figures {{ display: flex; flex-wrap: wrap; gap: 8px 40px; }}
figure, .scroll {{ margin: 12px 0; max-width: 100%; overflow-x: auto; break-inside: avoid; }}
figcaption, dt {{ font-weight: 600; }}
figcaption {{ font-size: 14px; margin-bottom: 6px; }}
dd {{ margin: 0 0 8px; }}
table {{ border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums;
  overflow-wrap: break-word; }}
th, td {{ padding: 4px 16px 4px 0; border-bottom: 1px solid #e1e4e8; vertical-align: top; }}
th {{ color: #59636e; font-weight: 400; }}
"""

_TERMS = {
    "Group": "The rows that agree on all of a set's columns.",
    "Raw score (F̂)": "The share of the target's uncertainty (entropy) that is gone once a row's "
    "group is known. It rises with every column added, related or not.",
    "Expected by chance (b̂₀)": "The raw score that the same groups get on average when the "
    "target is shuffled.",
    "Reliable score (F̂₀)": "The raw score less what is expected by chance. Near 0 the set says "
    "nothing about the target; near 1 it determines it. Neither shows what causes what.",
}


def report(result: "Result", details: int, test: Significance | None) -> str:
    """Return the page, with a section each for the first `details` sets that pad no other."""
    table = result._table
    title = html.escape(f"What determines {wording.names(table.target_labels)}?")
    size = f"{counted(table.n_rows, 'row')}, {counted(len(table.candidates), 'candidate column')}"
    body = [f"<h1>{title}</h1>", f'<p class="quiet">{size}</p>', _answer(result)]
    if result:
        body += ["<h2>The best sets</h2>", _figure("", charts.top_k(result[:_CHARTED_SETS]))]
        body += [f'<div class="scroll">{result._sets_html(None)}</div>', *_trust(test)]
    ranks = [index for index, pads in enumerate(result._pads()) if pads is None]
    for index in ranks[:details]:
        body += _drill_down(index + 1, result[index])
    terms = "".join(f"<dt>{term}</dt><dd>{meaning}</dd>" for term, meaning in _TERMS.items())
    body += [
        "<h2>The columns</h2>",
        f'<div class="scroll">{wording.frame_html(result.column_report())}</div>',
        f"<h2>How to read this</h2>\n<dl>{terms}</dl>",
        "<h2>The search</h2>",
        paragraph(_settings(result)),
    ]
    head = [
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; style-src 'unsafe-inline'\">",
        f"<title>{title}</title>",
        f"<style>{_STYLE}</style>",
    ]
    parts = ["<!doctype html>", '<html lang="en">', "<head>", *head, "</head>", "<body>", *body]
    return "\n".join([*parts, "</body>", "</html>", ""])


def _answer(result: "Result") -> str:
    lines = [paragraph(text) for text in (result.summary, *result.notes)]
    if result:
        best = result[0]
        lines.insert(
            0,
            f"<p>The best set found is <strong>{html.escape(wording.names(best.columns))}</strong>,"
            f" with a reliable score of <strong>{best.score:.4f}</strong> on a scale from 0 "
            "(chance) to 1 (determined).</p>",
        )
    return f'<div class="answer">{"".join(lines)}</div>'


def _trust(test: Significance | None) -> list[str]:
    heading = "<h2>Is it real?</h2>"
    if test is None:
        untested = (
            "This was not tested. The best of many sets scores above 0 even in pure noise, so a "
            "low score may be luck. to_html(path, significance=True) adds the test."
        )
        return [heading, paragraph(untested)]
    return [heading, paragraph(test.summary), _figure("", charts.significance(test))]


def _drill_down(rank: int, found: Dependency) -> list[str]:
    figures = {
        "Rows of each group, by the target's value": charts.contingency(found),
        "The rule that it implies": charts.rule(found),
        "What each column contributes": charts.contributions(found),
        "The best columns to add": charts.additions(found, k=5),
        "Against shuffles of the target": charts.null(found),
    }
    return [
        f"<h2>Set {rank}: {html.escape(wording.names(found.columns))}</h2>",
        f'<p class="quiet">Reliable score {found.score:.4f} = raw {found.raw:.4f} − expected by '
        f"chance {found.chance:.4f}</p>",
        f'<div class="figures">{"".join(map(_figure, figures, figures.values()))}</div>',
    ]


def _figure(title: str, chart: AnyChart) -> str:
    caption = f"<figcaption>{title}</figcaption>" if title else ""
    return f"<figure>{caption}{vl_convert.vegalite_to_svg(chart.to_dict())}</figure>"


def _settings(result: "Result") -> str:
    options = result._options
    settings = {
        "k": options.k,
        "alpha": result._snapshot.alpha,
        "strategy": options.strategy,
        "beam_width": options.beam_width if options.strategy == "beam" else None,
        "max_size": options.max_size,
        "redundant": options.redundant,
        **result._table.arguments,
    }
    listed = ", ".join(f"{name}={value!r}" for name, value in settings.items() if value is not None)
    evaluated = counted(result.stats.evaluated, "set")
    return f"dora_nb {version('dora-nb')} evaluated {evaluated}, with {listed}."
