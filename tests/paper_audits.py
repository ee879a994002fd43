"""Audits whose papers and reports are long."""

from hashlib import sha256

from comparing import batch_form, styled_form
from helpers import Clerk, contest, manifest

NAMES = ["Alexandra Whitfield (Rep)", "Bartholomew Okonkwo (Dem)", "Cy Lund (Lib)"]


def _file(name):
    return {"file": name, "sha256": sha256(name.encode()).hexdigest()}


def state_batches(counties, contests, choices=3, draws=6, title="General election"):
    """Every county has a manifest, a file of totals and two batches of 100 ballots."""
    names = [*NAMES, *(f"Write-in candidate {n}" for n in range(choices))][:choices]
    votes = [70, 20, 5, *[0] * choices][:choices]
    form = batch_form([(100, votes)] * 2 * counties, names, title=title)
    places = [f"County {n}" for n in range(counties)]
    form["manifests"] = [manifest(p, 100, 100) | _file(f"{p} manifest.csv") for p in places]
    for batch in (batch for one in form["manifests"] for batch in one["batches"]):
        batch |= {"container": "Election Day", "tabulator": "ICP 1"}
    form["contests"] = [form["contests"][0] | {"name": f"Office {n}"} for n in range(contests)]
    form["comparison"]["contests"] *= contests
    form["comparison"]["files"] = [_file(f"{place} batch totals.csv") for place in places]
    return Clerk(**form, first_round=draws)


def county_cards(contests, cards, draws):
    """The first contest is on every card, and each other is on every second card."""
    records = [
        [None if c and (n + c) % 2 else (int(n % 5 == 0),) for n in range(cards)]
        for c in range(contests)
    ]
    counts = [sum(card is not None for card in record) for record in records]
    form = styled_form(records, counts, NAMES, title="General election")
    form["manifests"] = [manifest("Box", *[100] * (cards // 100))]
    return Clerk(**form, first_round=draws)


def county_polling(contests, draws):
    votes = dict(zip(NAMES, (6000, 3000, 500), strict=True))
    return Clerk(
        contests=[contest(f"Office {n}", **votes) for n in range(contests)],
        source="manifest",
        manifests=[manifest("Box", *[100] * 100)],
        first_round=draws,
        title="General election",
    )
