import numpy as np
import pyarrow as pa
import pytest

from orthomend.views.descriptions import commonest


@pytest.mark.parametrize(
    ("texts", "name", "count"),
    [
        (["hypothetical protein"] * 3 + ["", "", "actin"], "actin", 1),
        (["Uncharacterized protein YbaA", "Putative protein", "porin", "porin"], "porin", 2),
        (["", "", "hypothetical protein"], "hypothetical protein", 1),
        (["", ""], "", 0),
        (["b", "a"], "a", 1),
        (["MULTISPECIES: kinase", "Kinase, partial", "kinase isoform X2", "a", "a"], "kinase", 3),
        (["putative permease", "putative permease", "conserved protein"], "putative permease", 2),
    ],
)
def test_a_group_is_named_by_its_commonest_informative_description(texts, name, count):
    group = np.array([-1, *[0] * len(texts), 1])
    names, counts = commonest(pa.array(["other", *texts, "other"]), group)
    assert names == [name, "other"] and counts.tolist() == [count, 1]
