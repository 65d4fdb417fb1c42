"""Names and markers on the page's maps, as the canvas is told to draw them."""

import numpy as np
import pytest
from map_layouts import faults, layout
from reports import findings, opened

from fecc.plots.geography import view_of

pytestmark = pytest.mark.usefixtures("no_images")

# Gives the page other places, all in one group, and records the discs, lines and texts of its last drawing.
REDRAW = """({names, lat, lon, view}) => {
  Object.assign(places, {lat, lon, view});
  everyPlace.splice(0, Infinity, ...names.keys());
  data.names = names;
  atCut().member_of = names.map(() => 1);
  Object.assign(groupMap, {fitted: undefined, isNamed: names.length <= MOST_NAMED});
  let drawn, from;
  const watch = (name, note) => groupPen[name] = (...given) => {
    note(...given);
    CanvasRenderingContext2D.prototype[name].apply(groupPen, given);
  };
  watch("scale", () => drawn = {discs: [], lines: [], tethers: [], texts: {}});
  watch("moveTo", (...point) => from = point);
  watch("lineTo", (...point) => drawn.discs.length && drawn.lines.push([from, point]));
  watch("arc", (x, y, radius) => radius > 1 ? drawn.discs.push([x, y, radius]) : drawn.tethers.push([from, [x, y]]));
  watch("fillText", (text, x, y) => drawn.texts[text] = [x, y - 9, x + groupPen.measureText(text).width, y + 2]);
  drawGroupMap();
  const room = [0, 0, groupCanvas.clientWidth, groupCanvas.clientHeight];
  return {...drawn, room, places: everyPlace.map(groupMap.trueSpot)};
}"""
POINT_AT = """spots => spots.map(([x, y]) => {
  const {left, top} = groupCanvas.getBoundingClientRect();
  groupCanvas.dispatchEvent(new PointerEvent("pointermove", {clientX: left + x, clientY: top + y}));
  return byId("group-reading").textContent.split(":")[0];
})"""


@pytest.fixture(scope="module")
def found():
    rng = np.random.default_rng(0)
    return findings(rng.standard_t(3, (2, 300, 4))[[0, 1] * 4] + rng.normal(0, 0.02, (8, 300, 4)), groups=0.7)


def redrawn(page, names, places):
    lat, lon = places.T
    view = view_of(lon, lat, cells=False)._asdict()
    return page.evaluate(REDRAW, {"names": names, "lat": lat.tolist(), "lon": lon.tolist(), "view": view})


def faults_of(drawn, names):
    boxes, discs = np.reshape([drawn["texts"][name] for name in names], (-1, 4)), np.array(drawn["discs"])
    return faults(boxes, discs[:, :2], discs[:, 2], np.array(drawn["lines"]), np.array(drawn["room"]))


@pytest.mark.parametrize("width", [320, 390, 600, 1000])
def test_every_name_is_at_its_own_marker_which_reads_its_place(found, browser, tmp_path, width):
    page = opened(browser, found, tmp_path)
    page.set_viewport_size({"width": width, "height": 700})
    for seed in range(14):
        names, places = layout(seed)
        drawn = redrawn(page, names, places)
        assert faults_of(drawn, names) == [], seed
        spots = [disc[:2] for disc in drawn["discs"]]
        assert page.evaluate(POINT_AT, spots) == names
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        for spot, place in zip(spots, drawn["places"], strict=True):
            assert np.linalg.norm(np.subtract(spot, place)) < 3 or [spot, place] in drawn["tethers"]


def test_long_names_that_differ_at_their_ends_all_show_on_a_phone(found, browser, tmp_path, rng):
    page = opened(browser, found, tmp_path)
    page.set_viewport_size({"width": 320, "height": 600})
    drawn = redrawn(
        page, [f"The weather station with the number {i:02}" for i in range(24)], rng.uniform(40, 50, (24, 2))
    )
    shown = [f"The weather …e number {i:02}" for i in range(24)]
    assert [fault for fault in faults_of(drawn, shown) if not fault.startswith("a line")] == []


def test_markers_that_are_too_many_to_name_still_move_apart(found, browser, tmp_path, rng):
    page = opened(browser, found, tmp_path)
    page.set_viewport_size({"width": 320, "height": 600})
    drawn = redrawn(page, [f"place {i}" for i in range(64)], np.r_[rng.normal(40, 0.2, (63, 2)), [[42, 70]]])
    assert (faults_of(drawn, []), len(drawn["discs"])) == ([], 64)
