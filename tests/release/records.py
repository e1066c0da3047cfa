"""What tools/record_release.py recorded of each release."""

import json
import zipfile

import numpy as np
import pytest

from tools.record_release import RECORDED

RELEASES = sorted(path.parent for path in RECORDED.glob("*/names.json"))


def each(section):
    """Run a test on every key and entry of one section of names.json, in every release."""
    cases = [
        pytest.param(key, entry, id=f"{release.name}-{key}")
        for release in RELEASES
        for key, entry in json.loads((release / "names.json").read_bytes())[section].items()
    ]
    assert cases, f"Nothing is recorded in {RECORDED}"
    return pytest.mark.parametrize(("key", "recorded"), cases)


def each_pickle():
    """Run a test on every pickle, with the facts that were recorded beside it."""
    cases = []
    for release in RELEASES:
        with zipfile.ZipFile(release / "results.zip") as archive:
            for name in sorted({name.rpartition(".")[0] for name in archive.namelist()}):
                case = archive.read(f"{name}.pickle"), json.loads(archive.read(f"{name}.json"))
                cases.append(pytest.param(*case, id=f"{release.name}-{name}"))
    assert cases, f"Nothing is recorded in {RECORDED}"
    return pytest.mark.parametrize(("pickled", "recorded"), cases)


def skip_without_extra(recorded):
    if recorded.get("needs"):
        pytest.importorskip(recorded["needs"])


def assert_holds(found, recorded, where, tolerance=1e-9):
    """Compare nested values. A dict may have gained keys."""
    if isinstance(recorded, dict):
        for key, entry in recorded.items():
            assert key in found, f"{where} has lost {key}"
            assert_holds(found[key], entry, f"{where}.{key}", tolerance)
    elif np.asarray(recorded).dtype == float:
        assert np.shape(found) == np.shape(recorded), where
        np.testing.assert_allclose(found, recorded, rtol=tolerance, atol=tolerance, err_msg=where)
    elif isinstance(recorded, list):
        assert len(found) == len(recorded), where
        for index, entry in enumerate(recorded):
            assert_holds(found[index], entry, f"{where}[{index}]", tolerance)
    else:
        assert found == recorded, where
