"""The Vivarium components that a model specification lists."""

from vivarium_alzheimers.components.disability import Disability
from vivarium_alzheimers.components.disease import Disease
from vivarium_alzheimers.components.engine.artifact_manager import CheckedArtifactManager
from vivarium_alzheimers.components.mortality import Mortality
from vivarium_alzheimers.components.observers.burden import (
    DisabilityObserver,
    DiseaseObserver,
    MortalityObserver,
)
from vivarium_alzheimers.components.observers.intervention import TestingObserver, TreatmentObserver
from vivarium_alzheimers.components.population import Population
from vivarium_alzheimers.components.testing import Testing
from vivarium_alzheimers.components.treatment import Treatment

__all__ = [
    "CheckedArtifactManager",
    "Disability",
    "DisabilityObserver",
    "Disease",
    "DiseaseObserver",
    "Mortality",
    "MortalityObserver",
    "Population",
    "Testing",
    "TestingObserver",
    "Treatment",
    "TreatmentObserver",
]
