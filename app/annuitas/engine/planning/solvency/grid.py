"""The wealth grid, and how wealth moves between its nodes.

Nodes are 0, then evenly spaced in log wealth, so one band of weights moves every node in every
year. Wealth that falls between nodes is shared among three of them, with its mean kept and always
the same relative variance added. The bands have that much variance less, and the two cancel.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from annuitas.compiler import inlined
from annuitas.engine.arrays import Floats, Ints
from annuitas.engine.simulation import Fund

TAPS = 8  # a band's length is a multiple of this, the weights applied in one pass
_PARTS = 8
_REACH = 6.0  # of a band, in volatilities
_NARROW = 0.7  # a variance, in squared steps, under which a sampled density would be lumpy


class Span(NamedTuple):
    """The logs of the lowest and highest wealth that a grid must hold."""

    low: float
    high: float


class Grid(NamedTuple):
    step: float
    ratio: float  # of a node to the one below
    added_variance: float
    nodes: Floats  # invested wealth
    ends: Floats  # wealth at a year's end: the same nodes, and as far beyond as a band reaches
    bands: Floats  # (funds, longest)
    lengths: Ints
    shifts: Ints  # weight k of a band takes node j to ends[j + shift + k]


def grid_of(funds: tuple[Fund, ...], span: Span, step: float) -> Grid:
    bands, lengths, offsets = _bands(funds, step)
    below, above = max(-int(offsets.min()), 0), max(int((offsets + lengths).max()), 0)
    first, last = math.floor(span.low / step), math.ceil(span.high / step)
    ends = np.concatenate([[0.0], np.exp(step * np.arange(first - below, last + above + 1))])
    nodes = np.concatenate([[0.0], ends[below + 1 : len(ends) - above]])
    return Grid(step, math.exp(step), _added(step), nodes, ends, bands, lengths, offsets + below)


def band_length(fund: Fund, step: float) -> float:
    """Roughly, for an estimate of work."""
    return (2 * _REACH + fund.volatility) * fund.volatility / step + TAPS


def _added(step: float) -> float:
    """The least relative variance that leaves no weight negative anywhere between two nodes."""
    return math.sinh(step / 2) ** 2


@lru_cache(maxsize=16)
def _bands(funds: tuple[Fund, ...], step: float) -> tuple[Floats, Ints, Ints]:
    offsets, rows = zip(*(_band(fund, step) for fund in funds), strict=True)
    lengths = np.array([math.ceil(len(row) / TAPS) * TAPS for row in rows])
    bands = np.zeros((len(rows), lengths.max()))
    for band, row in zip(bands, rows, strict=True):
        band[: len(row)] = row
    return bands, lengths, np.array(offsets)


def _band(fund: Fund, step: float) -> tuple[int, Floats]:
    """The chances of moving by each number of nodes, from the first that is returned."""
    variance = fund.volatility**2 - math.log1p(_added(step))
    if variance < _NARROW * step**2:
        nearest, ratio = round(fund.mean / step), math.exp(step)
        place = math.exp(fund.mean - nearest * step)
        least = (place - 1) * ((ratio if place > 1 else 1 / ratio) - place)
        spread = max(math.expm1(variance) * place**2, least)
        return nearest - 1, np.maximum(_three_weights(place, ratio, spread), 0.0)
    centre, reach = fund.mean - variance / 2, _REACH * math.sqrt(variance)
    first = math.floor((centre - reach) / step)
    # Mean growth comes from outcomes a whole variance above the centre.
    logs = step * np.arange(first, math.ceil((centre + variance + reach) / step) + 1)
    weights = np.exp(-((logs - centre) ** 2) / (2 * variance))
    weights /= weights.sum()
    # A slight tilt makes the mean exact, or what was cut off would decide between tied funds.
    growth = np.exp(logs - fund.mean)
    gaps = growth - weights @ growth
    return first, weights * (1 + gaps * (1 - weights @ growth) / (weights @ gaps**2))


@inlined
def _three_weights(mean: float, ratio: float, variance: float) -> tuple[float, float, float]:
    """On 1 / ratio, 1 and ratio, with this mean and variance."""
    below = 1 / ratio
    scale = 1 / ((ratio - below) * (ratio - 1))
    lower = ((mean - 1) * (mean - ratio) + variance) * (ratio * scale)
    upper = ((mean - 1) * (mean - below) + variance) * scale
    return lower, 1 - lower - upper, upper


@inlined
def share_out(grid: Grid, wealth: float, start: int) -> tuple[int, float, float, float]:
    """The first of three nodes, which is not before `start`, and each one's share of `wealth`.

    Wealth above the grid is put on its top node.
    """
    nodes, top = grid.nodes, len(grid.nodes) - 1
    edge = 2 * grid.ratio / (1 + grid.ratio)  # where the lowest of three has no share left
    if wealth < nodes[1]:
        return 0, 1 - wealth / nodes[1], wealth / nodes[1], 0.0
    if wealth < nodes[1] * edge:
        upper = (wealth - nodes[1]) / (nodes[2] - nodes[1])
        return 0, 0.0, 1 - upper, upper
    if wealth >= nodes[top - 1] * edge:
        upper = min((wealth - nodes[top - 1]) / (nodes[top] - nodes[top - 1]), 1.0)
        return top - 2, 0.0, 1 - upper, upper
    while wealth >= nodes[start + 1] * edge:
        start += 1
    place = wealth / nodes[start + 1]
    lower, middle, upper = _three_weights(place, grid.ratio, grid.added_variance * place * place)
    return start, lower, middle, upper


@inlined
def parts_of_cell(grid: Grid, wealth: float, flow: float) -> int:
    """Next to a bill, what is left varies so much within one cell that it is taken in parts."""
    return _PARTS if wealth < -flow * grid.ratio**2 and wealth * grid.ratio > -flow else 1


@inlined
def after_flow(
    grid: Grid, wealth: float, flow: float, part: int, parts: int
) -> tuple[float, float]:
    """The share of a node's cell that is in this part and can meet the flow, and its wealth."""
    if parts == 1:
        return (1.0, wealth + flow) if wealth + flow >= 0 else (0.0, 0.0)
    top = math.log(wealth / -flow) + grid.step * ((part + 1) / parts - 0.5)
    width = min(max(top, 0.0), grid.step / parts)
    return width / grid.step, -flow * math.expm1(max(top, 0.0) - width / 2)
