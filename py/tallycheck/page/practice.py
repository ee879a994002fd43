"""The worked example: a made-up measure, with a made-up box of ballots to read from."""

from functools import cache

from ..audit.form import setup_json
from ..strict_json import Json, digest

SEED = "14142135623730950488"
_BALLOTS, _YES, _NO = 4000, 2700, 1200


def example_setup() -> Json:
    batches = [
        {"name": f"Batch {n + 1}", "size": 200, "container": f"Box {n // 5 + 1}"} for n in range(20)
    ]
    choices = [{"name": "Yes", "votes": _YES}, {"name": "No", "votes": _NO}]
    return setup_json(
        {
            "title": "Practice audit",
            "contests": [{"name": "Library levy", "candidates": choices}],
            "source": "manifest",
            "manifests": [
                {"jurisdiction": "", "file": "practice", "sha256": "", "batches": batches}
            ],
            "risk": "5%",
            "work": "ballots",
        }
    )


@cache
def example_fingerprints() -> set[str]:
    """A practice audit may have been stored in either version."""
    setup = example_setup()
    return {digest(setup), digest({key: setup[key] for key in setup if key != "seeds"})}


def practice_marks(ballot: int) -> list[list[int]]:
    """Shuffles the reported tally over the ballots, so the reported result is the true one."""
    rank = ballot * 1237 % _BALLOTS
    return [[0] if rank < _YES else [1] if rank < _YES + _NO else []]
