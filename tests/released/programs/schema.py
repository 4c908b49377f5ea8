"""Prints the JSON Schema of each request and of its reply, without names or descriptions."""

import json

import msgspec

from myopad.service.control import messages as m


def schema(kind):
    whole = msgspec.json.schema(kind)
    named = whole.pop("$defs", {})

    def spelt_out(node, key=None):
        if isinstance(node, list):
            return [spelt_out(each) for each in node]
        if not isinstance(node, dict):
            return node
        if "$ref" in node:
            node = named[node["$ref"].rpartition("/")[2]] | node
        prose = () if key == "properties" else ("$ref", "title", "description")
        return {key: spelt_out(each, key) for key, each in node.items() if key not in prose}

    return spelt_out(whole)


replies = {ask: kind.__orig_bases__[0].__args__[0] for ask, kind in m.REQUESTS.items()}
schemas = {ask: [schema(kind), schema(replies[ask])] for ask, kind in m.REQUESTS.items()}
print(json.dumps(schemas))
