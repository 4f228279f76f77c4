"""The rows of the Drivers tab: a bar for each driver, and how the chosen one acts."""

from typing import NamedTuple

from dora_nb._finding.finding import FindingData
from dora_nb.charts._display import Rows
from dora_nb.charts._drivers import drivers_rows
from dora_nb.charts._effects import effects_rows, followed_code
from dora_nb.charts._focus import MEAN


class DriversTab(NamedTuple):
    """The driver that is shown, the class that is followed or `MEAN`, and the charts' rows."""

    driver: int
    followed: int
    rows: Rows


def shown_driver(found: FindingData, asked: int | None) -> int:
    """Return the driver that was asked for or, if that is none of the finding's, the strongest."""
    numbers = found.drivers.numbers
    return asked if asked is not None and asked in numbers else numbers[0]


def drivers_tab(found: FindingData, asked: int | None, code: int | None) -> DriversTab:
    """Compute the tab. With no class under "Show", follow the one that the driver moves most."""
    driver = shown_driver(found, asked)
    followed = followed_code(found, driver, code)
    rows = drivers_rows(found, driver) | effects_rows(found, driver, [followed])
    return DriversTab(driver, MEAN if followed is None else followed, rows)


def effect_cuts(found: FindingData, driver: int) -> tuple[float, ...]:
    """Return the cuts between the ranges in which a driver is drawn; none if it is not binned."""
    ranges = [level for level in found.effects(driver).levels if level.codes]
    return tuple(each.column.cuts[each.codes[-1]] for each in ranges[:-1] if each.column.cuts)
