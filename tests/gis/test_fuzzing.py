"""Damaged GIS files are read or refused, and never end in a traceback or a wait."""

import json
import random

import pytest

from pavexl.problems import InputError
from tests.gis.shapes import street
from tests.gis.test_importing import FORMS, imported, write_csv

ROUNDS = 100
SPLINTERS = [b"", b"\x00", b"\xff\xff\xff\x7f", b"\xff" * 8, b"(", b"[", b'"', b",", b"1e999", b"-"]
ODD_VALUES = [None, True, "", "x", "\ud800", 10**400, 1e308, float("nan"), [], [[]], {}, [[[1]]]]
ODD_VALUES += [[1, 2], {"type": "GeometryCollection", "geometries": [1]}, {"type": []}]


def read_or_refused(path):
    try:
        texts = imported(path).account.lines("ja")
    except InputError as error:
        texts = [problem.text("ja") for problem in error.problems]
    assert "".join(texts).encode()


@pytest.mark.slow
@pytest.mark.timeout(120)
@pytest.mark.parametrize(
    ("form", "suffix"),
    [
        ("geojson in a zone", ".json"),
        ("ewkt", ".csv"),
        ("zip", ".zip"),
        *(("marked cp932", each) for each in (".shp", ".dbf", ".prj", ".cpg")),
    ],
)
def test_damaged_bytes(form, suffix, tmp_path):
    path, dice = FORMS[form](tmp_path), random.Random(form + suffix)
    victim = path.with_suffix(suffix)
    whole = victim.read_bytes()
    for _ in range(ROUNDS):
        data = bytearray(whole)
        for _ in range(dice.randint(1, 3)):
            at, splinter = dice.randrange(len(whole)), dice.choice([*SPLINTERS, dice.randbytes(1)])
            data[at : at + dice.choice([len(splinter), len(splinter), 1, len(data)])] = splinter
        victim.write_bytes(data)
        read_or_refused(path)


@pytest.mark.slow
def test_geojson_with_any_member_replaced(tmp_path):
    path, dice = FORMS["geojson in a zone"](tmp_path), random.Random(5)
    whole = path.read_text("utf-8")
    for _ in range(3 * ROUNDS):
        member = document = json.loads(whole)
        while True:
            key = dice.choice(list(member) if isinstance(member, dict) else range(len(member)))
            if not isinstance(member[key], dict | list) or dice.random() < 0.15:
                break
            member = member[key]
        member[key] = dice.choice(ODD_VALUES)
        path.write_text(json.dumps(document))
        read_or_refused(path)


@pytest.mark.timeout(60)
@pytest.mark.parametrize("piece", ["(", " ", "(1 2),", "1 2,", "( "])
def test_long_repetitions(piece, tmp_path):
    for kind in ("LINESTRING", "MULTILINESTRING ("):
        read_or_refused(
            write_csv(tmp_path / "a.csv", street(), lambda _, k=kind: k + piece * 10**5)
        )
    (tmp_path / "a.json").write_text(
        '{"type":"Feature","geometry":' + piece.replace("(", "[") * 10**5
    )
    read_or_refused(tmp_path / "a.json")
