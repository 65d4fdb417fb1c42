"""Names and markers on the saved maps."""

import numpy as np
import pytest
import xarray as xr
from map_layouts import faults, layout
from reports import located

import fecc
from fecc.plots.gallery import new_figure


def mapped(names, places, size=(6, 4.6), **looks):
    coords = {"series": names, "lat": ("series", places[:, 0]), "lon": ("series", places[:, 1])}
    values = xr.DataArray(np.linspace(0, 1, len(names)), coords, "series", name="rho")
    return fecc.plot_map(values, ax=new_figure(*size).subplots(), **looks)


def lines_of(ax, which):
    return next(each for each in ax.collections if each.get_gid() == f"lines to {which}").get_segments()


def faults_of(ax, names, star=None):
    """Draw the map, and measure in points what it shows."""
    ax.figure.draw_without_rendering()
    unit, dots = ax.figure.dpi / 72, ax.collections[0]
    texts = {text.get_text(): text for text in ax.texts if text.get_visible()}
    boxes = np.array([texts[name].get_window_extent().extents for name in names]).reshape(-1, 4) / unit
    spots = ax.transData.transform(np.asarray(dots.get_offsets())) / unit
    radii = np.sqrt(dots.get_sizes()) / 2 * np.ones(len(spots))
    if star is not None:
        radii[star] = 6
    lines = [ax.transData.transform(line) / unit for line in lines_of(ax, "names")]
    return faults(boxes, spots, radii, lines, ax.figure.bbox.extents / unit)


@pytest.mark.parametrize("seed", range(14))
def test_every_name_is_at_its_own_marker(seed):
    names, places = layout(seed)
    ax = mapped(names, places, mark=names[0])
    assert faults_of(ax, names, star=0) == []


@pytest.mark.parametrize("seed", [1, 5, 9])
def test_the_groups_numbers_move_with_their_markers(seed, rng):
    names, places = layout(seed)
    values = rng.standard_t(3, (3, 200, 4))[np.arange(len(names)) % 3] + rng.normal(0, 0.05, (len(names), 200, 4))
    ax = fecc.plot_groups(fecc.find_groups(located(values, names, places)), ax=new_figure(6, 4.6).subplots())
    assert faults_of(ax, names) == []
    numbers = [text.get_position() for text in ax.texts if text.get_text().isdigit()]
    np.testing.assert_allclose(numbers, ax.collections[0].get_offsets())


def test_a_moved_marker_keeps_its_looks_and_has_a_line_to_its_place():
    places = np.array([[40, 10], [40, 10], [40, 10], [45, 20.0]])
    ax = mapped(list("abcd"), places, mark="a", spotted=[0, 1, 0, 0], hatched=[0, 0, 1, 0])
    assert faults_of(ax, "abcd", star=0) == []
    ground, colours, spot, hatch, star = (
        each.get_offsets() for each in ax.collections if len(each.get_facecolor()) or each.get_hatch()
    )
    np.testing.assert_array_equal(colours, ground)
    np.testing.assert_array_equal([star[0], spot[0], hatch[0], [20, 45]], ground)
    np.testing.assert_array_equal(lines_of(ax, "places"), [[moved, [10, 40]] for moved in ground[:3]])


def test_names_follow_a_figure_that_is_changed_afterwards():
    names, places = layout(2)
    ax = mapped(names, places, size=(10, 8))
    assert faults_of(ax, names) == []
    ax.figure.set_size_inches(5.5, 4.5)
    ax.set_xlabel("a key\nof three\nlines")
    assert faults_of(ax, names) == []


def test_a_zoom_shows_only_the_names_in_view():
    ax = mapped(["in", "out"], np.array([[40, 10], [45, 20.0]]))
    for limits, expected in (((9, 11), ["in"]), ((0, 1), [])):
        ax.set_xlim(limits)
        ax.figure.draw_without_rendering()
        assert [text.get_text() for text in ax.texts if text.get_visible()] == expected


def test_markers_that_are_too_many_to_name_still_move_apart(rng):
    ax = mapped([f"place {i}" for i in range(64)], np.r_[rng.normal(40, 0.2, (63, 2)), [[50, 60]]])
    assert (faults_of(ax, []), len(ax.texts)) == ([], 0)
