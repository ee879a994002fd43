"""Any mix of files in: which is the audit, what the others are for, and the answer."""

from collections.abc import Sequence
from dataclasses import replace

from ..audit.record import looks_like_json, parse_record
from ..errors import InputError
from ..files.archives import Unpacked, unpack
from ..files.ballot_list import read_ballot_list
from ..files.tables.csv_text import csv_text
from ..files.tables.reader import File
from ..garbage_collector import collector_paused
from ..quantities import MAX_DRAWS, whole
from ..result_types import VerifyResult
from ..sampling.rivest import check_seed
from ..verify import main_file
from ..verify.arlo.report import verify_report
from ..verify.checklist import Checklist
from ..verify.colorado.audit import is_colorado, verify_colorado
from ..verify.evidence import Evidence, GivenManifest
from ..verify.file_hashes import check_hashes
from ..verify.record.replay import verify_record
from ..verify.stark.ballot_list import verify_list
from ..words import listed
from .uploads import found_manifest


@collector_paused()
def verify(
    given: Sequence[File],
    manifests: Sequence[GivenManifest],
    ballots: object,
    seed: str | None,
    fingerprint: str | None,
    show_draw: object = 1,
) -> tuple[VerifyResult, Checklist]:
    evidence = Evidence(
        manifests,
        None if ballots is None else whole(ballots, "ballots", 1, label="The number of ballots"),
        None if seed is None else check_seed(seed),
        fingerprint,
        whole(show_draw, "show_draw", 1, MAX_DRAWS, "The draw to show"),
    )
    unpacked = unpack(given)
    main, answer = _by_kind(unpacked, evidence)
    if fingerprint and answer.kind != "record":
        answer.remarks.append("The fingerprint was not used: only a Tallycheck record has one.")
    if ballots is not None and answer.kind not in ("record", "ballot list"):
        answer.remarks.append("The number of ballots was not used: this draw needs manifests.")
    answer.remarks += [warning for manifest in manifests for warning in manifest.warnings]
    _account_for(answer, unpacked)
    for finding in [] if answer.working else answer.contests:
        for title, lines in finding.working(evidence.show_draw):
            answer.show(title, lines)
    return {"file": main.name, "sha256": main.sha256, **answer.as_json()}, answer


def _by_kind(unpacked: Unpacked, evidence: Evidence) -> tuple[File, Checklist]:
    files = unpacked.files
    if records := main_file.records(files):
        return _one_audit("record", records, files, evidence)
    if reports := main_file.text_reports(files):
        return _one_audit("report", reports, files, evidence)
    if is_colorado(files):
        answer = verify_colorado(files, evidence)
        used = [file for file in files if file.name in answer.files]
        return max(used, key=lambda file: "contests" in answer.files[file.name]["role"]), answer
    if reports := main_file.workbook_reports(files):
        return _one_audit("report", reports, files, evidence)
    if lists := main_file.ballot_lists(files):
        return _one_audit("list", lists, files, evidence)
    if len(files) == 1 and not unpacked.set_aside:  # its own reader says best what is wrong
        kind = "record" if looks_like_json(files[0].data) else "list"
        return _one_audit(kind, files, files, evidence)
    if not files and len(unpacked.set_aside) == 1:
        file, why = unpacked.set_aside[0]
        with file.named_in_errors():
            raise InputError(f"This is {why}.")
    troubles = "".join(f" {file.name} is {why}." for file, why in unpacked.set_aside[:3])
    names = f" These were given: {listed(file.name for file in files)}." if files else ""
    raise InputError(
        "No audit was found. Add a Tallycheck record, an Arlo audit report, Colorado's contests "
        f"file or results workbook, or a ballot list.{troubles}{names}"
    )


def _one_audit(
    kind: str, candidates: Sequence[File], files: Sequence[File], evidence: Evidence
) -> tuple[File, Checklist]:
    main = main_file.latest(candidates)
    others = [file for file in files if file not in candidates]
    # A batch audit's manifests come paired with totals, so its verifier finds them itself.
    is_batch = kind == "report" and b"BATCH_COMPARISON" in main.data.replace(b"\0", b"")
    found = {} if is_batch else {file: found_manifest(file) for file in others}
    manifests = [manifest for manifest in found.values() if isinstance(manifest, GivenManifest)]
    evidence = replace(evidence, manifests=[*evidence.manifests, *manifests], others=others)
    with main.named_in_errors():
        if kind == "record":
            answer = verify_record(parse_record(main.data), evidence)
        elif kind == "report":
            answer = verify_report(main, evidence)
        else:
            answer = verify_list(read_ballot_list(main), evidence)
    answer.took(main, f"the {answer.kind}")
    for file in candidates:
        answer.left(file, f"an earlier or partial copy of {main.name}")
    for file, manifest in found.items():
        if isinstance(manifest, GivenManifest) and file.name not in answer.files:
            answer.took(file, "a ballot manifest")
            answer.remarks += manifest.warnings
        elif isinstance(manifest, InputError) and manifest.field:
            answer.left(file, f"perhaps a manifest. {manifest}")
    return main, answer


def _account_for(answer: Checklist, unpacked: Unpacked) -> None:
    check_hashes(answer, [*unpacked.files, *unpacked.archives])
    for file in unpacked.archives:
        answer.took(file, "a ZIP, which was unpacked")
    for file, why in unpacked.set_aside:
        answer.left(file, why)
    for file in unpacked.files:
        answer.left(file, "nothing in it is needed for this check")


def contests_csv(result: VerifyResult) -> str:
    keys = ("name", "targeted", "verdict", "decision", "p_value", "risk_limit", "sample_size")
    rows = [[dict(contest)[key] for key in keys] for contest in result["contests"]]
    return csv_text([keys, *rows])
