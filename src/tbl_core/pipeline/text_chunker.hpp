// From raw texts to chunks in one call, for a weighted tagger followed by a weighted chunker.
#pragma once

#include <memory>
#include <mutex>

#include "pipeline/word_cache.hpp"
#include "weighted/weighted_tagger.hpp"

namespace pychunk {

struct TextChunk {
  Count text;
  Position start, end;  // tokens of its sentence
  Position start_char, end_char;
  Id label;
  Score margin;  // of its least sure tag
};

struct ChunkOptions {
  Markup markup;
  // Per label: 0 to drop its chunks, 1 to keep them; and 2 more if a possessive may join them.
  std::span<const Id> label_flags;
  bool finds_margins;
};

// Safe to use from many threads.
class TextChunker {
 public:
  static constexpr Id kKeeps = 1, kJoins = 2;

  // `sources` has the tagger's columns, and then the chunker's. `role_of` and `label_of` are as in spans.hpp.
  TextChunker(const WeightedTagger& tagger, const WeightedTagger& chunker, std::vector<ColumnSource> sources,
              std::vector<Id> role_of, std::vector<Id> label_of, bool respells);
  ~TextChunker();

  Id labels() const;
  std::vector<TextChunk> chunk(std::span<const RawText> texts, const ChunkOptions& options,
                               Workers& workers) const;

 private:
  class Workspace;

  struct Stage {
    const WeightedTagger& tagger;
    std::size_t first_source;
    WordFamilies word_families;
  };

  Stage stage_of(const WeightedTagger& tagger, std::size_t first_source) const;

  std::vector<ColumnSource> sources_;
  std::vector<Id> role_of_, label_of_;
  bool respells_;
  std::vector<Stage> stages_;
  // A workspace has a cache of words and buffers, and serves one thread at a time.
  mutable std::vector<std::unique_ptr<Workspace>> idle_;
  mutable std::mutex mutex_;
};

}  // namespace pychunk
