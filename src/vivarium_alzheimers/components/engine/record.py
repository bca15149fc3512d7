"""What a simulation records about itself."""

from vivarium_alzheimers.components.engine.configuration import Configured
from vivarium_alzheimers.data.artifact.load import Loaded
from vivarium_alzheimers.results.record import RunRecord, package_versions
from vivarium_alzheimers.settings.keypaths import merge
from vivarium_alzheimers.support.files import digest


def make_record(configured: Configured, loaded: Loaded) -> RunRecord:
    """All but its components, which are described once they are set up."""
    path = {"input_data": {"artifact_path": str(configured.artifact_path)}}
    return RunRecord(
        location=loaded.draws[0].location,
        artifact_sha256=digest(configured.artifact_path),
        configuration=merge(
            configured.settings.model_dump(mode="json"), path | configured.other_blocks
        ),
        build=loaded.build,
        tables=[],
        notices=list(loaded.notices),
        versions=package_versions(),
    )
