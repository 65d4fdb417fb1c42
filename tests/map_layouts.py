"""Awkward layouts of places, and the rules that every map of them must keep."""

from itertools import combinations

import numpy as np

KINDS = ("scattered", "clusters", "crowd at an edge", "row", "column", "twins", "one point")
WORDS = ("Reno", "Smyrna", "Bowling Green", "Fort Wayne", "<b>x</b>", "Kansas City", "Ulm", "Youngstown", "St Louis")


def layout(seed):
    """Names, and (lat, lon) for each. Every other round through the kinds has as many places as get names."""
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    count = 24 if seed // len(KINDS) % 2 else rng.integers(2, 24)
    places = rng.uniform([30, -120], [45, -80], (count, 2))
    if kind == "clusters":
        places = places[np.arange(count) % 3 % count] + rng.normal(0, 1, (count, 2))
    elif kind == "crowd at an edge":
        places[2:] = rng.normal([38, -80], 2.5, (count - 2, 2))
    elif kind == "row":
        places[:, 0] = 40
    elif kind == "column":
        places[:, 1] = -100
    elif kind == "twins":
        places = places[np.arange(count) // 2]
    elif kind == "one point":
        places[:8] = places[0]
    return [f"{rng.choice(WORDS)} {place}" for place in range(count)], places


def gaps(box, spots):
    return np.linalg.norm(spots - np.clip(spots, box[:2], box[2:]), axis=1)


def line_of(place, box, spots, radii, lines):
    """The line that leads from a marker's rim to a box, if there is one."""
    for line in lines:
        from_rim = abs(np.linalg.norm(line[0] - spots[place]) - radii[place]) < 1.5
        if from_rim and gaps(box, line[1:])[0] < 3 and np.linalg.norm(line[1] - line[0]) > 3:
            return line
    return None


def faults(boxes, spots, radii, lines, room):
    """Say what is wrong with the names' boxes, as (low x, low y, high x, high y), and with their markers."""
    found = []
    for a, b in combinations(range(len(spots)), 2):
        if np.linalg.norm(spots[a] - spots[b]) < radii[a] + radii[b]:
            found.append(f"markers {a} and {b} overlap")
    for a, b in combinations(range(len(boxes)), 2):
        if (boxes[a, :2] < boxes[b, 2:]).all() and (boxes[b, :2] < boxes[a, 2:]).all():
            found.append(f"names {a} and {b} overlap")
    for place, box in enumerate(boxes):
        to_rims = gaps(box, spots) - radii
        if (box[:2] < room[:2]).any() or (box[2:] > room[2:]).any():
            found.append(f"name {place} is cut off")
        if to_rims.min() < 0:
            found.append(f"name {place} covers a marker")
        is_nearest = to_rims[place] + 1 < np.delete(to_rims, place).min(initial=np.inf) and to_rims[place] < 10
        if not is_nearest and line_of(place, box, spots, radii, lines) is None:
            found.append(f"name {place} is astray")
    for line in lines:
        along = np.linspace(*line, 300)
        found += [f"a line runs through name {place}" for place, box in enumerate(boxes) if gaps(box, along).min() == 0]
    return found
