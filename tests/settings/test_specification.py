import pytest

from tests.commands import SPEC, SPECS, USA
from vivarium_alzheimers import InputError
from vivarium_alzheimers.data.specified import at_location, load_specified
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.specification import Specification

TEXT = SPEC.read_text().replace("../artifacts/united_states_of_america.hdf", str(USA))


def written(tmp_path, content):
    path = tmp_path / "spec.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def test_the_default_specification_states_only_defaults():
    settings = Specification.read(SPEC).settings
    assert settings.model_copy(update={"input_data": Settings().input_data}) == Settings()


def test_specifications_that_build_different_artifacts_point_to_different_files():
    builds = {}
    for path in set(SPECS.glob("*.yaml")) - set(SPECS.glob("*ranges.yaml")):
        each = Specification.read(path)
        build = each.settings.artifact, each.settings.alzheimers.bbbm_dwell
        assert builds.setdefault(each.artifact_path, build) == build
    assert len(builds) == 6


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_any_way_of_saving_gives_the_same_settings(tmp_path, encoding, line_end):
    text = TEXT + "  artifact:\n    location: Côte d'Ivoire\n"
    path = written(tmp_path, text.replace("\n", line_end).encode(encoding))
    settings = Specification.read(path).settings
    assert settings.artifact.location == "Côte d'Ivoire"
    assert settings.population.population_size == 20_000


def test_a_path_starts_from_where_it_was_written(tmp_path, monkeypatch):
    path = written(tmp_path, TEXT + "  artifact:\n    population: people.csv\n")
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    changes = ["artifact.gbd_results=[a.csv, b.csv]", "input_data={artifact_path: mine.hdf}"]
    specification = Specification.read(path, changes)
    build = specification.settings.artifact
    assert build.population == str(tmp_path / "people.csv")
    assert build.gbd_results == tuple(str(tmp_path / "elsewhere" / x) for x in ("a.csv", "b.csv"))
    assert specification.artifact_path == tmp_path / "elsewhere" / "mine.hdf"


def test_a_stated_location_binds_unless_the_path_is_given_apart(tmp_path):
    path = written(tmp_path, TEXT + "  artifact:\n    location: Japan\n")
    with pytest.raises(InputError, match=r"not Japan.*alzsim build-artifact"):
        load_specified(Specification.read(path))
    apart = Specification.read(path, [f"input_data.artifact_path={USA}"])
    assert load_specified(apart).draws[0].location == "United States of America"
    with pytest.raises(InputError, match="not Spain"):
        load_specified(at_location(apart, "Spain"))


ALIASES = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(18))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "should hold YAML keys"),
        (b"\x89HDF\x00\x01", "not valid YAML"),
        ("components: [\n", "not valid YAML at line 2"),
        (TEXT + "  time:\n    step_size: 30\n", "the key 'time' appears twice"),
        (TEXT.replace("configuration:", "configuraton:"), "Did you mean 'configuration'"),
        (TEXT + "  tesing:\n    sensitivity: 0.5\n", "Did you mean 'testing'"),
        (TEXT + "  testing:\n", "testing cannot take None"),
        (TEXT + "  2025: 1\n", "the key 2025 should be a name"),
        (TEXT.replace("- Testing()", "- Testting()"), "cannot be made.*Testting"),
        (TEXT.replace("    - Mortality()\n", ""), r"must include Mortality\(\)"),
        (TEXT.replace("    - Testing()\n", ""), r"Treatment\(\) needs Testing\(\)"),
        ("configuration: {}", "lists no components"),
        ("a: !!python/object/apply:os.getcwd []", "not valid YAML"),
        ("a: " + "[" * 5000, "limit of 20 levels"),
        ("a: &a [*a]", "limit of 20 levels"),
        (ALIASES, "limit of 100,000 values"),
        ("# " + "x" * 300_000, "limit of 256 KB"),
    ],
    ids=lambda value: value[:25] if len(value) < 50 else "",
)
def test_a_bad_specification_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        load_specified(Specification.read(written(tmp_path, content)))
