"""One small election, written as each system would write it."""

import io
import json
import zipfile

CHOICES = ["Ann", "Bé"]
CARDS = [("1", 2, ["Bé"]), ("2", 1, CHOICES), ("1", 1, ["Ann"]), ("2", 2, []), ("1", 3, ["Ann"])]
DOMINION_HEAD = (
    "Made up,5.2,,,,,,\n,,,,Mayor (Vote For=1),Mayor (Vote For=1),Tax (Vote For=1),Tax (Vote For=1)"
    "\n,,,,Ann,Bé,Yes,No\nCvrNumber,TabulatorNum,BatchId,RecordId,,,,\n"
)


def ones(marks):
    return ",".join(str(int(choice in marks)) for choice in CHOICES)


def cell(marks):
    return ["undervote", *marks[:1], "overvote"][len(marks)]


def lines(head, row):
    return head + "".join(row(n, *card) + "\n" for n, card in enumerate(CARDS, 1))


def dominion_json():
    def session(batch, position, marks):
        marked = [{"CandidateId": i, "IsVote": c in marks} for i, c in enumerate(CHOICES)]
        return {
            "TabulatorId": 7,
            "BatchId": int(batch),
            "RecordId": position,
            "Original": {"IsCurrent": False, "Cards": []},
            "Modified": {"IsCurrent": True, "Cards": [{"Contests": [{"Id": 1, "Marks": marked}]}]},
        }

    people = [{"Id": i, "Description": c, "ContestId": 1} for i, c in enumerate(CHOICES)]
    contests = [{"Id": 1, "Description": "Mayor", "VoteFor": 1}]
    files = [{"Size": 12.5e3, "Sessions": [session(*card) for card in CARDS]}]
    return [json.dumps(file) for file in (*files, {"List": people}, {"List": contests})]


def nist():
    def record(batch, position, marks):
        mark = {"IsAllocable": "yes" if len(marks) == 1 else "no", "NumberVotes": 1}
        selections = [{"ContestSelectionId": c, "SelectionPosition": [mark]} for c in marks]
        now = {"@id": "now", "CVRContest": [{"ContestId": "m", "CVRContestSelection": selections}]}
        place = {"BatchId": batch, "BatchSequenceId": position}
        return {**place, "CurrentSnapshotId": "now", "CVRSnapshot": [{"@id": "old"}, now]}

    selections = [{"@id": choice, "CandidateIds": [f"c{choice}"]} for choice in CHOICES]
    election = {
        "Candidate": [{"@id": f"c{choice}", "Name": choice} for choice in CHOICES],
        "Contest": [{"@id": "m", "Name": "Mayor", "ContestSelection": selections}],
    }
    return [json.dumps({"CVR": [record(*card) for card in CARDS], "Election": [election]})]


def hart(batch, position, marks):
    options = "".join(f"<Option><Name>{c}</Name><Value>1</Value></Option>" for c in marks)
    return (
        f'<Cvr xmlns="urn:x"><Contests><Contest><Name>Mayor</Name><Options>{options}</Options>'
        f"{'<Overvoted/>' * (len(marks) > 1)}</Contest></Contests><BatchNumber>{batch}"
        f"</BatchNumber><BatchSequence>{position}</BatchSequence></Cvr>"
    )


ESS = lines("Cast Vote Record,Precinct,Mayor\n", lambda n, b, p, m: f"{n},P,{cell(m)} ")
EXPORTS = {
    "dominion": [lines(DOMINION_HEAD, lambda n, b, p, m: f'{n},="7",="{b}",="{p}",{ones(m)},1,0')],
    "dominion json": dominion_json(),
    "clear ballot": [
        lines(
            "BoxID,BoxPosition,Choice_1_1:Mayor:Vote For 1:Ann:X,Choice_2_1:Mayor:Vote For 1:Bé:\n",
            lambda n, b, p, m: f"{b},{p},{ones(m)}",
        )
    ],
    "older clear ballot": [
        lines(
            "BallotID,Choice_1_1,Choice_2_1\n", lambda n, b, p, m: f"{b}+{101 + 2 * p},{ones(m)}"
        ),
        "ChoiceID,ContestID,ChoiceName\n1,1,Ann\n2,1,Bé\n",
        "ContestID,ContestName,VoteRule\n1,Mayor,Vote for 1\n",
    ],
    "hart": [hart(*card) for card in CARDS],
    "nist": nist(),
    "table": [lines("Batch;Position;Mayor\n", lambda n, b, p, m: f"{b};{p};{cell(m)}")],
    "ess": [
        ESS,
        lines(
            "Ballots\n\nCast Vote Record,Batch,Ballot Status,Tabulator CVR\n",
            lambda n, b, p, m: f"{n},{b},Counted,0007{500 + p:06}",
        ),
    ],
    "ess hexadecimal": [
        ESS,
        lines(
            "Cast Vote Record,Batch,Machine,Tabulator CVR\n",
            lambda n, b, p, m: f"{n},{b},7,ff000000000000{8 + p:02x}",
        ),
    ],
}


def zipped(texts):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for index, text in enumerate(texts):
            archive.writestr(zipfile.ZipInfo(f"export/{index}"), text, zipfile.ZIP_DEFLATED)
    return data.getvalue()
