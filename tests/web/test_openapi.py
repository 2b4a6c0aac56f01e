"""Schemathesis against the app's own OpenAPI. FUZZ_EXAMPLES sets the tries for each route."""

import os

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
KNOWN = {"plant": "shop", "scenario": "rush", "job": "nightly", "table": "orders"}
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "6"))


@pytest.fixture(scope="module")
def operations(app, origin):
    schema = schemathesis.openapi.from_dict(app.openapi())
    schema.config.update(base_url=origin)
    found = [each.ok() for each in schema.get_all_operations()]
    return sorted(found, key=lambda operation: operation.method == "delete")


def with_known_names(case):
    """Random names would all end at 404."""
    for name in case.path_parameters or {}:
        case.path_parameters[name] = KNOWN.get(name, 1)
    if isinstance(case.body, dict) and "plant" in case.body:
        case.body["plant"] = KNOWN["plant"]


@pytest.mark.parametrize("backend", ["sqlite"])
def test_each_document_has_its_declared_shape(shop, operations):
    queries = {"/api/comparison": {"run": [1, 2]}}
    for operation in operations:
        if operation.method == "get" and not operation.path.endswith("/export"):
            for run in (1, 3, 6) if operation.path == "/api/runs/{run}" else (1,):
                names = {p.name: KNOWN.get(p.name, run) for p in operation.path_parameters}
                case = operation.Case(path_parameters=names, query=queries.get(operation.path, {}))
                assert case.call_and_validate(checks=CHECKS).status_code == 200, operation.label


# PostgreSQL is the stricter about NUL and about large numbers.
@pytest.mark.parametrize("backend", ["postgresql"])
def test_no_request_gets_a_server_error(shop, operations):
    def fuzz(operation):
        @settings(max_examples=EXAMPLES, phases=[Phase.generate])
        @given(
            st.one_of(operation.as_strategy(generation_mode=mode) for mode in GenerationMode),
            st.booleans(),
        )
        def check(case, known):
            if known:
                with_known_names(case)
            case.call_and_validate(checks=CHECKS)

        check()

    for operation in operations:
        fuzz(operation)
