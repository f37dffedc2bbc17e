// From raw texts to chunks in one call, for a weighted tagger followed by a weighted chunker.
//
// The plain algorithm cuts the texts into tokens, derives each token's columns (lower case, shape, affixes,
// class), tags the sentences, and chunks them with those tags as one more column. Three ideas make it fast:
// - Most templates look at one word alone. Their weights are summed once for each distinct word, and kept.
//   So are those of the chunker's templates over POS tags, for each distinct trigram.
// - Tens of thousands of tokens go through one step before the next begins, so that the step's tables stay in
//   the processor's cache.
// - Each thread has a workspace of its own, so that threads share nothing that is written.
#pragma once

#include <array>
#include <atomic>
#include <memory>

#include "pipeline/word_cache.hpp"
#include "text/finishing.hpp"
#include "weighted/weighted_tagger.hpp"

namespace pychunk {

struct ChunkedTexts {
  ScannedTexts tokens;
  std::vector<Id> tags;  // the tagger's
  ScoredSpans chunks;    // each with the margin of its least sure tag

  void append(const ChunkedTexts& others);
};

struct ChunkOptions {
  Markup markup;
  std::span<const Id> label_flags;
  bool finds_margins;
};

// Safe to use from many threads.
class TextChunker {
 public:
  // `sources` has the tagger's columns, and then the chunker's. `role_of` and `label_of` are as in spans.hpp.
  TextChunker(const WeightedTagger& tagger, const WeightedTagger& chunker, std::vector<ColumnSource> sources,
              std::vector<Id> role_of, std::vector<Id> label_of, Id hidden_tag, bool penn_spelling);
  ~TextChunker();

  Id labels() const;
  ChunkedTexts chunk(std::span<const RawText> texts, const ChunkOptions& options, Workers& workers) const;

 private:
  class Workspace;

  struct Stage {
    const WeightedTagger& tagger;
    std::size_t first_source;
    Folding words, trigrams;
  };

  Stage stage_of(const WeightedTagger& tagger, std::size_t first_source) const;
  std::unique_ptr<Workspace> take_workspace() const;
  void keep(std::unique_ptr<Workspace> workspace) const;

  std::vector<ColumnSource> sources_;
  std::vector<Id> role_of_, label_of_;
  Id hidden_tag_;
  bool penn_spelling_;
  int reach_;
  std::vector<std::vector<Id>> id_of_key_;  // per source, as in a CellColumn, for tags and phrases
  std::vector<Stage> stages_;
  // The few workspaces that are kept between calls. There is no lock, which a fork could leave held.
  mutable std::array<std::atomic<Workspace*>, 4> idle_{};
};

}  // namespace pychunk
