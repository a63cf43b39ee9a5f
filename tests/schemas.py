"""The shipped JSON Schemas, as validators."""

import json

from jsonschema import Draft202012Validator

from bimnsr.resources import shipped


def faults(name, data, *, every_key_listed=True):
    """Users' programs must allow for new keys, but ours may write none that the schema does not list."""

    def closed(table):
        return table | {"additionalProperties": False} if every_key_listed and "properties" in table else table

    schema = json.loads((shipped("schemas") / f"{name}.schema.json").read_text(encoding="utf-8"), object_hook=closed)
    Draft202012Validator.check_schema(schema)
    return [f"{fault.json_path}: {fault.message[:200]}" for fault in Draft202012Validator(schema).iter_errors(data)]
