"""The geometry that keeps a map's markers and names apart. The page's spacing.js follows the same steps.

Lengths are in points. A box is (left, bottom, right, top), and a line is (from x, from y, to x, to y).
"""

from itertools import product
from typing import NamedTuple

import numpy as np

_BETWEEN_MARKERS = 2.0
_CLEARLY_NEARER = 4.0  # a name needs no line if every other marker is this much farther than its own
_BESIDE, _SHORTEST_LINE = 3.0, 5.0
_REACHES = np.r_[2, 6 * 1.2 ** np.arange(22)]
_TURNS = np.arange(32) * np.pi / 16
_WAYS = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)]).round(9)
# What a spot for a name costs, as the length of line that is worth spending to avoid it.
_A_LINE, _CROSSED_LINE, _NEAR_MARKER, _OFF_THE_MAP, _CROSSED_MARKER = 6, 20, 15, 30, 60
_CROSSED_NAME, _OVERLAP = 1e4, 1e6
_WORTH_TRYING = 15
_MOST_PUSHES = 500
_TRIED_RANKS = (0, 2, 5, 9, 14, 20, 30, 45, 65, 90, 120, 160, 200, 250)


class Scene(NamedTuple):
    """What names have to fit among."""

    spots: np.ndarray  # the markers' centres
    radii: np.ndarray
    frame: np.ndarray  # the map's box
    room: np.ndarray  # a box around it, which names may also use
    taken: np.ndarray  # the boxes of other text


class Names(NamedTuple):
    """Where names stand."""

    boxes: np.ndarray
    lines: np.ndarray  # from each marker's rim to its name; NaN where the name needs none
    faults: float  # 0 unless a name overlaps something, or a line runs through one


class _Choices(NamedTuple):
    """Spots for names, each as a box with its line."""

    boxes: np.ndarray
    lines: np.ndarray
    costs: np.ndarray  # whatever the other names do

    def at(self, index: np.ndarray | list[int] | int) -> "_Choices":
        """Return some of the choices."""
        return _Choices(self.boxes[index], self.lines[index], self.costs[index])


def moved_apart(points: np.ndarray, radii: np.ndarray, frame: np.ndarray) -> np.ndarray:
    """Return the centres of markers that have pushed each other away until none touches another."""
    least = radii[:, np.newaxis] + radii + _BETWEEN_MARKERS
    np.fill_diagonal(least, 0)
    turns = 2.4 * np.arange(len(points))
    nudges = 0.01 * np.column_stack([np.cos(turns), np.sin(turns)])  # markers on one point or line need a way out
    spots = points.copy()
    for _ in range(_MOST_PUSHES):
        away = (spots + nudges)[:, np.newaxis] - (spots + nudges)
        apart = np.linalg.norm(away, axis=2)
        lack = np.maximum(least - apart, 0)
        if (lack < 0.2).all():
            break
        spots += 0.4 * (away * (lack / np.maximum(apart, 1e-9))[..., np.newaxis]).sum(axis=1).clip(-3, 3)
        spots = spots.clip(frame[:2] + radii[:, np.newaxis], frame[2:] - radii[:, np.newaxis])
    return spots


def _gaps(boxes: np.ndarray, scene: Scene) -> np.ndarray:
    """Return the distance from each box to the rim of each marker."""
    nearest = scene.spots.clip(boxes[:, np.newaxis, :2], boxes[:, np.newaxis, 2:])
    return np.linalg.norm(nearest - scene.spots, axis=2) - scene.radii


def _overlap(boxes: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Tell for each box and each of the others whether they overlap."""
    left, bottom, right, top = boxes.T[..., np.newaxis]
    return (left < others[:, 2]) & (others[:, 0] < right) & (bottom < others[:, 3]) & (others[:, 1] < top)


def _side(lines: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return for each line and each point a number whose sign tells on which side the point lies."""
    from_x, from_y, to_x, to_y = lines.T[..., np.newaxis]
    return (to_x - from_x) * (y - from_y) - (to_y - from_y) * (x - from_x)


def _through(lines: np.ndarray, boxes: np.ndarray) -> np.ndarray:
    """Tell for each line and each box whether the line runs through it."""
    spans = np.hstack([np.minimum(lines[:, :2], lines[:, 2:]), np.maximum(lines[:, :2], lines[:, 2:])])
    corners = np.array([_side(lines, boxes[:, x], boxes[:, y]) for x in (0, 2) for y in (1, 3)])
    return _overlap(spans, boxes) & (corners.min(axis=0) < 0) & (corners.max(axis=0) > 0)


def _cross(lines: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Tell for each line and each of the others whether they cross."""

    def parts_ends(these: np.ndarray, those: np.ndarray) -> np.ndarray:
        return _side(these, those[:, 0], those[:, 1]) * _side(these, those[:, 2], those[:, 3]) < 0

    return parts_ends(lines, others) & parts_ends(others, lines).T


def _boxes_around(scene: Scene, place: int, size: np.ndarray) -> np.ndarray:
    """Return boxes of this size in all directions from a marker, near and far, pushed into the room."""
    tips = scene.spots[place] + (scene.radii[place] + _REACHES)[:, np.newaxis, np.newaxis] * _WAYS
    outward = np.column_stack([np.sign(_WAYS[:, 0]), _WAYS[:, 1]])
    corners = (tips + (outward - 1) * size / 2).reshape(-1, 2).clip(scene.room[:2], scene.room[2:] - size)
    return np.hstack([corners, corners + size])


def _lines_to(boxes: np.ndarray, spot: np.ndarray, radius: float) -> np.ndarray:
    """Return a line from a marker to each box. It meets a side in the middle, to single out one of a stack."""
    ends = spot.clip(boxes[:, :2], boxes[:, 2:])
    ends[:, 1] = np.where(ends[:, 0] == spot[0], ends[:, 1], (boxes[:, 1] + boxes[:, 3]) / 2)
    lengths = np.linalg.norm(ends - spot, axis=1, keepdims=True)
    return np.hstack([spot + (ends - spot) * radius / np.maximum(lengths, radius), ends])


def _choices(scene: Scene, place: int, size: np.ndarray) -> _Choices:
    """Return the spots that a name may take, from the cheapest."""
    boxes = _boxes_around(scene, place, size)
    gaps = _gaps(boxes, scene)
    own, other = gaps[:, place], np.delete(gaps, place, axis=1).min(axis=1, initial=np.inf)
    needs_line = (own > _BESIDE) | (other < own + _CLEARLY_NEARER)
    lines = np.where(needs_line[:, np.newaxis], _lines_to(boxes, scene.spots[place], scene.radii[place]), np.nan)
    radii = scene.radii[:, np.newaxis]
    markers = np.delete(np.hstack([scene.spots - 0.9 * radii, scene.spots + 0.9 * radii]), place, axis=0)

    costs = own + _A_LINE * needs_line + _NEAR_MARKER * (other < _SHORTEST_LINE)
    costs += 0.3 * abs(boxes[:, 1] + size[1] / 2 - scene.spots[place, 1]).clip(max=size[1])  # level reads best
    costs += _OFF_THE_MAP * ((boxes[:, :2] < scene.frame[:2]) | (boxes[:, 2:] > scene.frame[2:])).any(axis=1)
    costs += _CROSSED_MARKER * (_through(lines, markers).sum(axis=1) + _through(lines, scene.taken).sum(axis=1))
    costs += _OVERLAP * ((own < np.where(needs_line, _SHORTEST_LINE, 0.5)) | (other < 1.5))
    costs += _OVERLAP * _overlap(boxes, scene.taken).any(axis=1)
    return _Choices(boxes, lines, costs).at(np.argsort(costs, kind="stable"))


def _clashes(these: _Choices, those: _Choices) -> np.ndarray:
    """Return what each of these spots costs together with each of those."""
    return (
        _OVERLAP * _overlap(these.boxes, those.boxes)
        + _CROSSED_NAME * (_through(these.lines, those.boxes) | _through(those.lines, these.boxes).T)
        + _CROSSED_LINE * _cross(these.lines, those.lines)
    )


def _taken(choices: _Choices, ranks: np.ndarray) -> _Choices:
    """Return the spots of the names that have one. `choices` is by name and rank, and a rank of -1 stands for none."""
    places = np.flatnonzero(ranks >= 0)
    return _Choices(*(part[places, ranks[places]] for part in choices))


def _filled(choices: _Choices, ranks: np.ndarray) -> np.ndarray:
    """Give each name that has no spot the cheapest that is left."""
    for place in np.flatnonzero(ranks < 0).tolist():
        own = choices.at(place)
        ranks[place] = (own.costs + _clashes(own, _taken(choices, ranks)).sum(axis=1)).argmin()
    return ranks


def _paid(choices: _Choices, ranks: np.ndarray) -> np.ndarray:
    """Return what each name's spot costs, with half of each clash."""
    taken = _taken(choices, ranks)
    clashes = _clashes(taken, taken)
    np.fill_diagonal(clashes, 0)
    return taken.costs + clashes.sum(axis=1) / 2


def placed_names(scene: Scene, sizes: np.ndarray) -> Names:
    """Give each name the cheapest spot that is left, and then improve on that.

    A name that has fared badly tries better spots, and drives out those in its way. What lowers the sum is kept.
    """
    by_name = [_choices(scene, place, size) for place, size in enumerate(sizes)]
    choices = _Choices(*map(np.array, zip(*by_name, strict=True)))
    ranks = _filled(choices, np.full(len(sizes), -1))
    paid = _paid(choices, ranks)
    for rank, place in product(_TRIED_RANKS, range(len(sizes))):
        wanted = choices.at(place).at([rank])
        if paid[place] < wanted.costs[0] + _WORTH_TRYING:
            continue
        tried = np.where(_clashes(wanted, _taken(choices, ranks))[0] > 0, -1, ranks)
        tried[place] = rank
        then_paid = _paid(choices, _filled(choices, tried))
        if then_paid.sum() < paid.sum():
            ranks, paid = tried, then_paid
    boxes, lines, _ = _taken(choices, ranks)
    return Names(boxes, lines, paid.sum() // _CROSSED_NAME)
