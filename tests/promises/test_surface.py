from tests.promises.surface import promised, surface


def test_every_promise_is_kept_and_every_public_name_is_a_promise(workspace):
    found = surface(workspace)
    assert sorted(promised() - found) == [], "These were released, and must keep working."
    assert sorted(found - promised()) == [], "Run `python -m tests.promises.surface`."
