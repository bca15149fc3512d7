"""Getting a specification's artifact ready for a command that writes a study's folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from vivarium_alzheimers.cli.building import build_artifact_of
from vivarium_alzheimers.cli.messages import notify
from vivarium_alzheimers.data.choosing import Choice
from vivarium_alzheimers.results import folder
from vivarium_alzheimers.results.ownership import remove
from vivarium_alzheimers.runner.writing import refuse_if_foreign
from vivarium_alzheimers.settings.specification import Specification


@contextmanager
def with_artifact(choice: Choice, out: Path, evaluates: bool = False) -> Iterator[Specification]:
    """Builds what is missing. If the block fails, a file just built inside `out` is removed."""
    refuse_if_foreign(out, evaluates)
    notify(choice.notices)
    inside = choice.needs_another
    specification = choice.built_in(out / folder.INPUTS) if inside else choice.specification
    is_new = not specification.artifact_path.exists()
    if is_new:
        build_artifact_of(specification)
    try:
        yield specification
    except BaseException:
        if inside and is_new:
            remove(out.resolve(), [specification.artifact_path])
        raise
