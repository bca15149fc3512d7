"""What a testing programme means for its true positives, over the rest of their lives."""

from dataclasses import dataclass, replace

from vivarium_alzheimers.equations.scenarios import solve_scenarios
from vivarium_alzheimers.model import grid, testing
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.states import TO_DEMENTIA, TO_MCI, TRANSITIONS
from vivarium_alzheimers.settings.parameters import Settings


@dataclass(frozen=True)
class TruePositives:
    """Real people in BBBM-AD, over a whole programme. The counts add up over countries."""

    #: Those with a positive result that stands after any confirmation.
    people: float
    #: Those of them who, with no drug, would die before MCI.
    overdiagnosed: float
    #: Those of them who start the presymptomatic drug, and the onsets of dementia that it averts.
    treated: float
    dementia_averted: float

    @property
    def overdiagnosis(self) -> float | None:
        return self.overdiagnosed / self.people if self.people > 0 else None


def true_positives(inputs: Inputs, settings: Settings, scenario: str) -> TruePositives:
    """Those of one scenario of a study's settings. A drug for symptoms is left out."""
    own = settings.in_scenario(scenario)
    with_drug = own.scenario.model_copy(update={"symptomatic_treatment": None})
    scenarios = {
        "treated": with_drug,
        "untreated": with_drug.model_copy(update={"treatment": None}),
    }
    disease = own.alzheimers.model_copy(update={"severity": None, "whole_population": False})
    study = own.model_copy(update={"scenarios": scenarios, "alzheimers": disease})
    # If every onset of MCI is scanned unless a blood test found it, those not scanned were found.
    all_scanned = replace(inputs, csf_rate=1.0, pet_rate=0.0)
    lifetime = int(grid.AGE_ENDS[-1]) - own.testing.ages[0]
    treated, untreated = solve_scenarios(all_scanned, study, scenarios, lifetime).scenarios.values()
    assert treated.care and untreated.care

    people = untreated.care.blood_tests.sum() * testing.positive_chance(own.testing, True)
    found = (
        untreated.onsets[TRANSITIONS.index(TO_MCI)].sum() - untreated.care.diagnostic_tests.sum()
    )
    averted = (untreated.onsets - treated.onsets)[TRANSITIONS.index(TO_DEMENTIA)].sum()
    return TruePositives(*map(float, (people, people - found, treated.care.courses.sum(), averted)))
