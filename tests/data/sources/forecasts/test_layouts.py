"""Layouts that users state, and the one that building prints."""

import re

import pytest
import yaml
from numpy.testing import assert_allclose

from tests.commands import SPEC, alzsim
from tests.data.sources.forecasts.made_up import ONTARIO, canada, parts, uns, wide, write
from tests.data.sources.forecasts.reader import RATES, read_and_tell
from tests.data.sources.samples import LABELS
from vivarium_alzheimers.data.artifact import keys
from vivarium_alzheimers.data.artifact.store import Store
from vivarium_alzheimers.data.specified import open_artifact
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.errors import InputError

CODES = {f"K{chr(65 + n)}": label for n, label in enumerate(LABELS)}


def coded():
    """Nothing in it can be guessed but the years."""
    table = canada(factor=0.01, low=canada().value / 200)
    table = table.replace(
        {"sex": {"Female": 7, "Male": 8}, "age": {v: k for k, v in CODES.items()}}
    )
    return table.set_axis(["年", "性別", "年齢", "中位", "低位"], axis="columns")


def test_a_failed_guess_gives_a_layout_to_finish(tmp_path):
    path = write(tmp_path, coded(), title="将来推計人口")
    with pytest.raises(InputError, match="or several, for sex, age, value") as refused:
        read_and_tell(path)
    layout = yaml.safe_load(str(refused.value).partition("`artifact`:")[2])["population_layout"]
    assert layout == {"header_row": 2, "sex": "?", "age": "?", "year": "年", "value": "?"}
    layout |= {"sex": "性別", "age": "年齢", "value": "中位", "age_labels": CODES, "unit": 100}
    with pytest.raises(InputError, match=r"(?s)which of '7', '8' is female.*female: '\?'"):
        read_and_tell(path, layout=layout)
    assert_allclose(
        read_and_tell(path, layout=layout | {"female": 7, "male": 8}).table.values, uns()
    )


def test_any_column_can_be_named_by_its_number(tmp_path):
    layout = {key: f"column {n}" for n, key in enumerate(("year", "sex", "age", "value"), 1)}
    path = write(tmp_path, canada(other=canada().value / 2))
    assert_allclose(read_and_tell(path, layout=layout).table.values, uns())


def test_headings_in_any_language(tmp_path):
    table = wide(canada(), "sex", "year")
    table.columns = [f"{'Ж' if sex == 'Female' else 'Ч'} {year} р." for sex, year in table]
    layout = {"female": "Ж", "male": "Ч"}
    found = read_and_tell(write(tmp_path, table.reset_index()), layout=layout).table
    assert_allclose(found.values, uns())


def test_what_is_stated_overrules_the_guess(tmp_path):
    path = write(tmp_path, canada(RATES, 100), title="Probability of dying, per 1000")
    found = read_and_tell(path, RATES, layout={"kind": "rates", "per": 100}).table
    assert_allclose(found.values, uns(RATES))


def test_each_key_of_a_layout_can_be_stated_alone_or_left_out(tmp_path):
    table = canada().assign(age=lambda x: x.age.str[:2].astype(int).clip(upper=85))
    table = table.groupby(["year", "sex", "age"], as_index=False).sum()
    path = write(tmp_path, table.set_axis(["Rok", "Płeć", "Wiek", "Ludność"], axis="columns"))
    whole = {"year": "Rok", "sex": "Płeć", "age": "Wiek", "value": "Ludność"}
    whole |= {"header_row": 1, "female": "Female", "age_width": 5, "open_age": 85}
    for key, value in whole.items():
        for layout in ({key: value}, {k: v for k, v in whole.items() if k != key}):
            assert_allclose(read_and_tell(path, layout=layout).table.values, uns())


def test_a_decimal_mark_that_no_number_shows_can_be_stated(tmp_path):
    table = canada().assign(value=lambda x: (x.value / 2).round().map("{:_.0f}".format))
    path = write(tmp_path, table.replace({"value": {"_": "."}}, regex=True), sep=";")
    with pytest.raises(InputError, match=r"could mean .*population_layout\.decimal"):
        read_and_tell(path)
    assert_allclose(
        read_and_tell(path, layout={"decimal": ","}).table.values, uns() / 2, atol=0.501
    )


def test_some_parts_are_kept_and_summed(tmp_path):
    path = write(tmp_path, parts("county", Total=1, A=0.1, B=0.2, C=0.7))
    layout = {"keep": {"County": ["a", "b"]}, "sum": "COUNTY"}
    assert_allclose(read_and_tell(path, layout=layout, **ONTARIO).table.values, 0.3 * uns())


STATUS = parts("status", Total=1, wed=0.6, unwed=0.4)
MISTAKES = [
    (canada(), {"value": "valeu"}, r"no column 'valeu', which .*layout\.value names.*mean 'value'"),
    (canada(), {"age": "years old"}, r"no column 'years old', which .*layout\.age names"),
    (canada(), {"keep": {"Variant": "High"}}, r"no column 'Variant', which .*layout\.keep"),
    (canada(), {"sum": "status"}, r"no column 'status', which .*layout\.sum names"),
    (canada(), {"sheets": "Data"}, "nothing fits sheet 'Data'"),
    (canada(count=1), {}, r"choices of headings are 'value', 'count'.*under `value`"),
    (canada().replace({"age": {"30-34": "31"}}), {"age_width": 5}, "has single ages"),
    (canada(), {"sex": ""}, "no column ''"),
    (canada(), {"female": "Femmes"}, "no value for Female"),
    (canada(), {"header_row": 900}, "the header has no column"),
    (canada(), {"value": "year"}, r"layout\.value cannot also take 'year'"),
    (canada(), {"sum": "sex"}, r"layout\.sum.*'sex'"),
    (wide(canada(), "year").reset_index(), {"value": "pop"}, "no heading .* 'pop'"),
    (STATUS, {"keep": {"status": ["wed", "wde"]}}, "nothing fits status 'wde'"),
    (STATUS, {"keep": {"status": ["wed", "unwed"]}}, r"conflicts with .*choices of status"),
    (STATUS, {"sum": "status"}, "counts people twice: 'Total' already holds others"),
    (parts("status", x=1, a=0.6, b=0.4), {"sum": "status"}, "counts people twice: 'x' already"),
    (parts("case", a=1, b=1.1), {"sum": "case"}, "counts people twice: they are alternatives"),
    (parts("Variant", a=0.5, b=0.4), {"sum": "Variant"}, "counts people twice"),
]


@pytest.mark.parametrize(("table", "layout", "message"), MISTAKES, ids=[x[2] for x in MISTAKES])
def test_mistakes_are_refused_by_name(tmp_path, table, layout, message):
    with pytest.raises(InputError, match=message):
        read_and_tell(write(tmp_path, table), layout=layout)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"population_layout": {"female": ["F", "T"], "male": "t"}}, "counts people twice"),
        ({"population_layout": {"sheet": "a"}}, r"mean 'artifact\.population_layout\.sheets'"),
        ({"population_layout": {"keep": {"geo": False}}}, "Put quotes"),
        ({"population_layout": {"unit": "many"}}, "people, thousands, millions or a number"),
        ({"population_layout": {"unit": 100}, "population_unit": "people"}, "disagree"),
        ({"mortality_layout": {"sum": "status"}}, "mortality_layout takes no key 'sum'"),
    ],
)
def test_layouts_that_no_file_could_suit(keys, message):
    with pytest.raises(InputError, match=message):
        parse_settings({"artifact": keys})


def test_the_printed_layout_is_recorded_and_builds_the_same_artifact(tmp_path):
    table = parts("état. civil", NO=0.3, yes=0.7).assign(value=lambda x: x.value / 1000)
    path = write(tmp_path, table, title="Population (thousands)")
    changes = ["artifact.location=Canada", "artifact.draws=0", "artifact.forecast_end_year=2035"]
    changes += [f"artifact.population={path}", f"input_data.artifact_path={tmp_path}/a.hdf"]
    build = ["build-artifact", SPEC, *(word for each in changes for word in ("--set", each))]
    printed = alzsim(*build)
    assert f"as {uns(years=2025).sum():,.0f} people aged 25 and over in 2025" in printed
    text = re.search(r"population_layout:((\n .*)+)", printed)[1]
    first = Store(tmp_path / "a.hdf")
    assert first.load(keys.BUILD)["layouts"] == {"artifact.population_layout": yaml.safe_load(text)}

    stated = f"artifact.population_layout={text}"
    alzsim(*build, "--set", stated, "--out", tmp_path / "b.hdf")
    for each in keys.TABLES.values():
        assert Store(tmp_path / "b.hdf").load(each.key).equals(first.load(each.key))
    assert open_artifact(Specification.read(SPEC, [*changes, stated])).path == first.path
    with pytest.raises(InputError, match=r"built with artifact\.population_layout"):
        open_artifact(Specification.read(SPEC, [*changes, "artifact.population_layout.unit=100"]))
