"""Saves a small model of every kind that needs the newest format. It never replaces one."""

import json

from support import MODELS_OF_FORMAT_4, ROOT, spans

import pychunk

if __name__ == "__main__":
    for name, (make, read) in MODELS_OF_FORMAT_4.items():
        path = ROOT / "tests" / "models" / f"{name}-v4.model"
        if not path.exists():
            corpus = read()
            sentences = [[token[:-1] for token in sentence] for sentence in corpus[-8:]]
            model = make().fit(corpus[:60])
            model.save(path)
            rules = list(map(str, getattr(model, "rules", [])))
            record = {"sentences": sentences, "chunks": spans(model.predict(sentences)), "rules": rules}
            if isinstance(model, pychunk.Pipeline):
                text = "The old mill sells tea."
                record["texts"] = {text: [chunk.text for chunk in model.chunk(text)]}
            path.with_suffix(".json").write_text(json.dumps(record) + "\n")
