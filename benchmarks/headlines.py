"""The figures in the README, from docs/benchmarks.json."""

from benchmarks.common import Result, markdown, percent
from benchmarks.tables import COMPARISONS, figure, seconds


def headlines(run: Result) -> dict[str, str]:
    results, raw = run["results"], run["raw_text"]

    def ratio(title: str) -> str:
        ours, theirs = next(row for row in COMPARISONS if row.title == title).times(results, 1)
        return figure(float(f"{theirs / ours:.2g}"))

    def f1(job: str) -> str:
        return percent(results[job]["f1"])

    time = seconds(results["tbl/1"]["fit"])
    rules = f"Learns 500 rules in {time}, about {ratio('Learn 500 rules from a corpus')}"
    weights = (
        f"Trains about {ratio('Train weights from lists')} and tags about {ratio('Tag lists with weights')}"
    )
    crfsuite = f"CRFsuite's perceptron, whose F1 is {f1('crfsuite-fit-basenp-ap')}"
    neighbours, grammar = ratio("Classify by nearest neighbours"), ratio("Bracket lists by grammar")
    rows = [
        ["Transformation rules (default)", f1("tbl/1"), f"{rules} times as fast as NLTK's Brill trainer"],
        ["Weighted templates", f1("weighted/1"), f"{weights} times as fast as {crfsuite}"],
        ["Nearest neighbours", f1("memory/1"), f"Classifies about {neighbours} times as fast as TiMBL's IB1"],
        ["Pruned grammar", f1("grammar/1"), f"Brackets about {grammar} times as fast as NLTK's RegexpParser"],
    ]
    many, command = (figure(raw["spacy"] / raw[name]) for name in ("many", "csv/1"))
    text = (
        f"On {raw['words'] / 1e6:.1f} million words of mixed rows and one core, `chunk_many` is {many} "
        f"times as fast as `noun_chunks` from spaCy's small model.\nThe whole `chunk` command, from one "
        f"CSV file to another and with its start-up, is {command} times as fast."
    )
    return {"raw-text": text, "learners": markdown(["Learner", "F1", "Speed"], rows)}
