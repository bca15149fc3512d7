"""Comparing a table with the one that a release wrote."""

import pandas as pd


def assert_holds(found, wanted, values):
    """Later releases may add rows and columns."""
    labels = [name for name in wanted if name not in values]
    found, wanted = (
        x.astype(dict.fromkeys(labels, str)).set_index(labels) for x in (found, wanted)
    )
    assert len(wanted) > 0
    pd.testing.assert_frame_equal(found.loc[wanted.index, values], wanted[values], rtol=1e-6)
