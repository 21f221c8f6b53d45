"""Every shipped claim gets its expected verdict."""

import json

import pytest

from derivations.loading import paper_names


@pytest.mark.parametrize("source", [*paper_names(), "examples/leland.py"])
def test_all_is_as_expected(source, derive, pytestconfig):
    done = derive("check", pytestconfig.rootpath / source if "/" in source else source, "--json", timeout=900)
    claims = json.loads(done.stdout)["claims"]
    surprises = {c["id"]: c["verdict"] for c in claims if c["verdict"] != c["expected"]}
    assert claims and done.returncode == 0, surprises
