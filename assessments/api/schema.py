"""Each kind of result in the API's schema, from the type that it is stored as."""

from typing import Any

import msgspec

from assessments.runs.analysis import analysis_of
from elicitation.registry import ANALYSES

COMPONENTS = "#/components/schemas/"


def document_results(result: dict[str, Any], **_others: Any) -> dict[str, Any]:
    types = [analysis_of(kind).types[2] for kind in ANALYSES]
    references, parts = msgspec.json.schema_components(types, ref_template=COMPONENTS + "{name}")
    replies = [
        {
            "type": "object",
            "properties": {
                "kind": {"type": "string", "enum": [kind]},
                "revision": {"type": "integer"},
                "result": reference,
            },
            "required": ["kind", "revision", "result"],
        }
        for kind, reference in zip(ANALYSES, references, strict=True)
    ]
    schemas = result["components"]["schemas"]
    assert not schemas.keys() & parts.keys()
    schemas |= {name: _for_openapi(part) for name, part in parts.items()} | {"RunResult": {"oneOf": replies}}
    return result


def _for_openapi(schema: Any) -> Any:
    """OpenAPI 3.0 has neither a type for null nor tuples."""
    if not isinstance(schema, dict):
        return schema
    if options := schema.get("anyOf"):
        kept = [_for_openapi(option) for option in options if option != {"type": "null"}]
        if len(kept) < len(options):
            kept.append({"type": "object", "nullable": True, "enum": [None]})
        return {"anyOf": kept}
    found = {
        key: _for_openapi(value) for key, value in schema.items() if key not in ("default", "prefixItems")
    }
    if "properties" in schema:
        found["properties"] = {name: _for_openapi(value) for name, value in schema["properties"].items()}
    if "prefixItems" in schema:
        found["items"] = {"anyOf": [_for_openapi(item) for item in schema["prefixItems"]]}
    return {key: value for key, value in found.items() if value != []}
