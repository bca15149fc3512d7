"""A dataset whose every number can be worked out by hand."""

import numpy as np
import xarray as xr

from vivarium_alzheimers.model import grid

DIMENSIONS = ("scenario", "draw", "year", "sex", "age_group")


def dataset(totals, location="Utopia", shares=(1, 1), **attrs):
    """`totals` gives each measure's value in each scenario, in the central draw and in 2025.

    It is twice that in 2026. Draws 1 and 2 have twice and four times the central draw's, so their
    mean has three times. Women aged 80-84 hold three quarters of it, and men of 85-89 the rest.
    """
    scenarios = list(dict.fromkeys(["baseline", *(x for each in totals.values() for x in each)]))
    cells = np.zeros(grid.SHAPE)
    cells[0, 11], cells[1, 12] = 0.75, 0.25
    pattern = np.multiply.outer(np.outer([1, 2, 4], [1, 2]), cells)
    variables = {
        measure: (DIMENSIONS, np.multiply.outer([each.get(x, np.nan) for x in scenarios], pattern))
        for measure, each in totals.items()
    }
    labels = (scenarios, [0, 1, 2], [2025, 2026], list(grid.SEXES), list(grid.AGE_GROUPS))
    coordinates = dict(zip(DIMENSIONS, labels, strict=True))
    coordinates["share_of_year"] = ("year", list(shares))
    about = {"method": "equations", "location": location, "central_draw": 0, "draws": [1, 2]}
    return xr.Dataset(variables, coordinates, about | {"variant": {}} | attrs)
