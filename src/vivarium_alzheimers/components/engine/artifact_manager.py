"""The engine's artifact manager, with a clear message for a file that it cannot use."""

from pathlib import Path

from vivarium.engine.framework.artifact.manager import ArtifactManager, parse_artifact_path_config
from vivarium.engine.framework.engine import Builder

from vivarium_alzheimers.data.artifact.store import REBUILD, Store
from vivarium_alzheimers.support.errors import InputError


class CheckedArtifactManager(ArtifactManager):
    """The engine opens the artifact before any component is set up, so only a plugin can check."""

    def setup(self, builder: Builder) -> None:
        if builder.configuration.input_data.artifact_path:
            try:
                Store(Path(parse_artifact_path_config(builder.configuration)))
            except FileNotFoundError as error:
                raise InputError(f"{error}. Build it with `{REBUILD}`.") from None
        super().setup(builder)
