"""Saves a small model of every kind in the current format. It never replaces one: those were released."""

import json

from support import MODELS, ROOT, SAMPLE, spans

import pychunk
from pychunk.storage.text_file import FORMAT_VERSION

if __name__ == "__main__":
    sample = pychunk.read(SAMPLE)
    sentences = [[token[:2] for token in sentence] for sentence in sample[100:108]]
    for name, make in MODELS.items():
        path = ROOT / "tests" / "models" / f"{name}-v{FORMAT_VERSION}.model"
        if not path.exists():
            model = make().fit(sample[:60])
            model.save(path)
            rules = list(map(str, getattr(model, "rules", [])))
            record = {"sentences": sentences, "chunks": spans(model.predict(sentences)), "rules": rules}
            path.with_suffix(".json").write_text(json.dumps(record) + "\n")
