"""The one way from raw texts to their result, for a model of any kind."""

from functools import partial

from pychunk.corpus import Spans
from pychunk.learners.finishing import predict_visible
from pychunk.learners.predictor import Predictor, RunOptions
from pychunk.learners.selection import Selection
from pychunk.pipeline.predictor import PipelinePredictor
from pychunk.text.chunked import ChunkedTexts
from pychunk.text.scanning import Scanned, scan


def chunk_texts(
    predictor: Predictor, texts: tuple[str, ...], markup: str, selection: Selection, run: RunOptions
) -> ChunkedTexts:
    if isinstance(predictor, PipelinePredictor) and predictor.fused:
        return predictor.fused.chunk(texts, markup, selection, run)
    return chunk_by_stages(predictor, texts, markup, selection, run)


def chunk_by_stages(
    predictor: Predictor, texts: tuple[str, ...], markup: str, selection: Selection, run: RunOptions
) -> ChunkedTexts:
    scanned = scan_for(predictor, texts, markup, run)
    prediction = predict_visible(partial(predictor.predict, run=run), scanned.folded_corpus(), selection)
    tagged = prediction.tagged(predictor.task.target)
    tags = {name: tagged.column(name) for name in tagged.columns[1:]}
    return ChunkedTexts(scanned, tags, prediction.spans or Spans.of([]), prediction.confidences)


def scan_for(
    predictor: Predictor, texts: tuple[str, ...], markup: str, run: RunOptions = RunOptions()
) -> Scanned:
    """The sentences of tokens that the model expects."""
    if isinstance(predictor, PipelinePredictor) and predictor.segmenter:
        return predictor.segmenter.scan(texts, markup, run)
    return scan(texts, markup)
