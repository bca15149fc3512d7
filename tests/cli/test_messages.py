import os
import subprocess
import sys

import pytest

SAY = """
import click
from vivarium_alzheimers.cli import main
from vivarium_alzheimers.cli.messages import notify

@main.command()
def say():
    click.echo("T\\u00fcrkiye, Erdo\\u011fan: \\u00a35 \\u2265 \\u22124 \\u4e2d")
    notify(["\\u2265 2", "Warning: first", "\\u2265 2"])
    notify(["Warning: first"])

main(["say"])
"""


@pytest.mark.parametrize(
    ("encoding", "written"), [("cp1252", "£5"), ("cp437", "£5"), ("cp1251", "GBP 5")]
)
def test_output_is_readable_in_any_encoding_and_says_nothing_twice(encoding, written):
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    done = subprocess.run([sys.executable, "-c", SAY], env=environment, capture_output=True)
    out, errors = (each.decode(encoding).replace("≥", ">=") for each in (done.stdout, done.stderr))
    assert out.strip().endswith(f"Erdogan: {written} >= -4 ?")
    assert errors.splitlines() == ["Warning: first", "Note: >= 2"]
