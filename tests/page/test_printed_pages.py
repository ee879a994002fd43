"""How much paper an audit takes, and what each page holds."""

import io
import re

from pypdf import PdfReader

from paper_audits import NAMES, county_cards, county_polling, state_batches
from tallycheck.page.printing import document, printed
from tallycheck.page.worklist import Worklist


def pages_of(page, paper="Letter"):
    pdf = PdfReader(io.BytesIO(page.pdf(format=paper)))
    return [" ".join(one.extract_text().split()) for one in pdf.pages]


def test_tally_sheets(chromium):
    def sheets(clerk, paper="Letter"):
        work = Worklist(clerk.audit, {})
        page.set_content(document("Sheets", printed(work, work.listed, ["tally"])))
        return work.listed, pages_of(page, paper)

    with chromium.new_page() as page:
        for contests, choices, paper in [(1, 12, "Letter"), (20, 3, "A4"), (24, 4, "Letter")]:
            pulls, pages = sheets(state_batches(3, contests, choices), paper)
            assert len(pages) == len(pulls) > 1
            for pull, text in zip(pulls, pages, strict=True):
                assert pull.place.batch.name in text
                assert text.count("Lund") == len(pull.contests) == contests
                assert text.count("Signature") == 2

        pulls, pages = sheets(county_cards(5, 1000, 40))
        assert len(pages) <= len(pulls) / 10
        assert "".join(pages).count("Lund") == sum(len(pull.contests) for pull in pulls)

        pulls, pages = sheets(county_polling(5, 60))
        assert len(pages) <= 6
        assert all("Total on this page" in text for text in pages)
        assert len(re.findall(r"Box \d", "".join(pages))) == 2 * len(pulls)


def test_a_states_report(app):
    clerk = state_batches(159, 1, draws=12, title='General "} election')
    shown = clerk.view()
    while shown["phase"] == "entering":
        count = {"ballots": 100, "votes": [[70, 20, 5]]}
        shown = clerk.do("entry", draw=shown["card"]["draw"], marks=count)
    assert shown["decision"] == "confirm"
    app.open_record(clerk.record)
    app.follow("Report")
    app.page.wait_for_selector(".troubles")
    app.page.wait_for_selector('time[datetime^="2026-01-01"]')
    pages = pages_of(app.page)
    assert len(pages) <= 6
    assert all(fact in pages[0] for fact in (NAMES[0], "10%", "12 of 12", "Signature"))
    name = f'General"}}election·{clerk.audit.setup.fingerprint[:16]}'
    letters = [text.replace(" ", "") for text in pages]
    assert all(name in text for text in letters)
    source = clerk.audit.setup.source
    hashes = [file["sha256"] for file in source["manifests"] + source["comparison"]["files"]]
    assert len(hashes) == 318
    assert all(any(one in text for text in letters) for one in hashes)
