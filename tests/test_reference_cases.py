import pytest

from tests.support.cases import at_pointer, reference_cases
from tests.support.service import ok, refusal


@pytest.mark.parametrize("case", list(reference_cases()), ids=lambda c: f"{c['file']}:{c['id']}")
def test_reference_case(client, case):
    response = client.post(case["route"], json=case["request"])
    if "refused" in case:
        assert refusal(response, case["refused"])["pointer"]
        return
    answer = ok(response)
    assert case["checks"]
    for check in case["checks"]:
        expected = check["expected"]
        if type(expected) in (int, float):
            expected = pytest.approx(expected, rel=0, abs=check["tolerance"])
        assert at_pointer(answer, check["pointer"]) == expected, check["pointer"]
