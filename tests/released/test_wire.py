"""Protocol 1 is as it was released, down to each default and bound."""

import pytest

from tests.released.releases import SECOND

pytestmark = pytest.mark.xdist_group("released")


def test_each_released_request_and_reply_has_its_released_schema(released, current):
    then, now = released(SECOND)("schema"), current("schema")
    for request, _ in now.values():
        assert request["properties"].pop("explain") == {"type": "boolean", "default": False}
    assert {ask: now[ask] for ask in then} == then and len(then) > 30
