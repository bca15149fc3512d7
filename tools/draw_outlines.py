"""Make the world report's outlines from Natural Earth's, as npm's `world-atlas` 2 holds them.

npm install world-atlas && python tools/draw_outlines.py node_modules/world-atlas
"""

import json
import sys
from pathlib import Path

import numpy as np
import pycountry

OUT = Path(__file__).parent.parent / "src/vivarium_alzheimers/report/world/outlines.json"
#: Half of the map's width, and the area under which a country gets a dot, in the map's units.
HALF_WIDTH, SMALL = 500, 22
ANTARCTICA = "010"


def equal_earth(degrees):
    """Šavrič, Patterson and Jenny (2018), with y downward."""
    longitude, latitude = np.radians(degrees).T
    angle = np.arcsin(np.sqrt(3) / 2 * np.sin(latitude))
    curve = np.polynomial.Polynomial([0, 1.340264, 0, -0.081106, 0, 0, 0, 0.000893, 0, 0.003796])
    x = longitude * np.cos(angle) / curve.deriv()(angle)
    scale = HALF_WIDTH / (np.pi / curve.deriv()(0))
    return np.column_stack([x, -curve(angle) * np.sqrt(3) / 2]) * scale


def shapes(path):
    """Each country's code, or '' for a land with none, and its rings on the map."""
    topology = json.loads(path.read_text(encoding="utf-8"))
    scale, shift = (np.array(topology["transform"][key]) for key in ("scale", "translate"))
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
    for shape in topology["objects"]["countries"]["geometries"]:
        if shape.get("id") == ANTARCTICA:
            continue
        country = pycountry.countries.get(numeric=shape.get("id", ""))
        polygons = [shape["arcs"]] if shape["type"] == "Polygon" else shape["arcs"]
        rings = [
            np.concatenate([arcs[n] if n >= 0 else arcs[~n][::-1] for n in ring])
            for polygon in polygons
            for ring in polygon
        ]
        for ring in rings:  # One that crosses the date line stays on the eastern side.
            if np.ptp(ring[:, 0]) > 180:
                ring[:, 0] %= 360
        yield country.alpha_3 if country else "", list(map(equal_earth, rings))


def area(ring):
    x, y = ring.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def main(folder):
    found = {}
    for code, rings in shapes(folder / "countries-110m.json"):
        entry = found.setdefault(code, {"path": ""})
        for ring in rings:
            points = dict.fromkeys(f"{x:.1f},{y:.1f}" for x, y in ring)
            entry["path"] += f"M{' '.join(points)}Z"
    every = {}
    for code, rings in shapes(folder / "countries-50m.json"):
        every.setdefault(code, []).extend(rings)
    for code, rings in every.items():
        entry, largest = found.setdefault(code, {"path": ""}), max(rings, key=area)
        low, high = largest.min(axis=0), largest.max(axis=0)
        entry["box"] = [round(float(each), 1) for each in (*low, *high)]
        entry["small"] = bool(not entry["path"] or sum(map(area, rings)) < SMALL)
    lines = (f"{json.dumps(code)}: {json.dumps(found[code])}" for code in sorted(found))
    OUT.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
