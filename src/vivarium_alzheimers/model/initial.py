"""Who has Alzheimer's disease at the start."""

from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.support.arrays import Floats, Mask


@dataclass(frozen=True)
class InitialState:
    """`p_all`, and the shares of BBBM-AD and MCI-AD among people with AD."""

    all_state_prevalence: Floats
    bbbm_share: Floats
    mci_share: Floats
    capped: Mask


def initial_state(
    prevalence: Floats, dementia_mortality: Floats, bbbm_years: float, mci_years: float
) -> InitialState:
    """Each state in proportion to its duration, with `dementia_mortality = m + emr`.

        Δ_AD = 1 / (m + emr)     p_all = p · Δ_all / Δ_AD     share of X = Δ_X / Δ_all

    Where `p_all` would pass 1, dementia stays at `p` and the other two states split the rest.
    """
    years_before = bbbm_years + mci_years
    before_per_case = years_before * dementia_mortality
    capped = prevalence * (1 + before_per_case) > 1
    share_before = np.where(capped, 1 - prevalence, before_per_case / (1 + before_per_case))
    return InitialState(
        all_state_prevalence=np.minimum(prevalence * (1 + before_per_case), 1),
        bbbm_share=share_before * bbbm_years / years_before,
        mci_share=share_before * mci_years / years_before,
        capped=capped,
    )
