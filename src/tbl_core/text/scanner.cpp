#include "text/scanner.hpp"

#include <limits>

#include "text/folding.hpp"
#include "text/full_stops.hpp"
#include "text/hidden_tokens.hpp"
#include "text/sentences.hpp"

namespace pychunk {
namespace {

template <class Unit>
void widen(RawText text, std::u32string& letters) {
  letters.resize(text.size);
  const Unit* __restrict const units = static_cast<const Unit*>(text.data);
  char32_t* __restrict const wide = letters.data();
  for (Position at = 0; at < text.size; ++at) wide[at] = units[at];
}

template <class Visit>
void for_each_sentence(std::span<Token> tokens, Visit&& visit) {
  for (std::size_t start = 0, end = 0; start < tokens.size(); start = end) {
    for (++end; end < tokens.size() && !(tokens[end].flags & kStartsSentence);) ++end;
    visit(tokens.subspan(start, end - start));
  }
}

}  // namespace

void Scanner::scan(RawText text, ScanOptions options, ScannedTexts& scanned) {
  // Markup can add a break or two to each line.
  require(text.size + std::int64_t{count_of(scanned.starts)} < std::numeric_limits<Position>::max() / 4,
          "a text is longer than 500 million characters; cut it up");
  (text.width == 1   ? widen<std::uint8_t>
   : text.width == 2 ? widen<std::uint16_t>
                     : widen<std::uint32_t>)(text, letters_);
  strip_markup(letters_, options.markup, plain_);
  narrow_.assign(plain_.letters);
  const bool may_fold = !options.gives_graphemes && !(narrow_.is_ascii() && plain_.line_hyphens.empty());
  const bool is_folded = may_fold && fold(plain_, folded_);
  if (is_folded) narrow_.assign(folded_.letters);
  const PlainText& seen = is_folded ? folded_ : plain_;
  const Text letters = seen.letters;
  cut_tokens(seen, narrow_, options.gives_graphemes, tokens_);
  if (!options.gives_graphemes) revise_stops(letters, tokens_);
  mark_line_breaks(letters, tokens_);
  if (options.gives_graphemes) {
    cut_graphemes(letters, tokens_);
  } else {
    mark_sentence_stops(letters, tokens_);
  }
  for_each_sentence(tokens_, [&](std::span<Token> sentence) {
    if (!options.gives_graphemes) hide_mentions_and_tags(letters, sentence);
    for (Token token : sentence) {
      const Text word = text_of(token, letters);
      if (narrow_.is_ascii()) {
        scanned.words.add_with_slack(narrow_.between(token.start, token.end));
      } else {
        add_as_utf8(word, scanned.words);
      }
      if (is_folded) {
        token.start = folded_.starts[token.start];
        token.end = folded_.ends[token.end - 1];
        if (const Text unfolded = text_of(token, plain_.letters); unfolded != word) {
          scanned.folded_tokens.push_back(count_of(scanned.starts));
          add_as_utf8(unfolded, scanned.unfolded_words);
        }
      }
      scanned.starts.push_back(plain_.starts[token.start]);
      scanned.ends.push_back(plain_.ends[token.end - 1]);
      scanned.flags.push_back(token.flags);
    }
    scanned.offsets.push_back(count_of(scanned.starts));
  });
  scanned.first_sentences.push_back(count_of(scanned.offsets) - 1);
}

std::vector<std::uint8_t> find_hidden(Sentences sentences, std::span<const Id> words,
                                      std::span<const std::string_view> vocabulary) {
  std::u32string letters;
  std::vector<Token> spelled, sentence;
  for (const std::string_view word : vocabulary) {
    const Position start = count_of(letters);
    append_decoded(word, letters);
    const bool is_hidden = is_always_hidden(Text(letters).substr(start));
    spelled.push_back({start, count_of(letters), static_cast<std::uint8_t>(is_hidden ? kHidden : 0), 0});
  }
  std::vector<std::uint8_t> flags;
  for (Count number = 0; number < sentences.size(); ++number) {
    sentence.clear();
    for (Position at = sentences.begin(number); at < sentences.end(number); ++at)
      sentence.push_back(spelled[words[at]]);
    hide_mentions_and_tags(letters, sentence);
    for (const Token& token : sentence) flags.push_back(token.flags);
  }
  return flags;
}

}  // namespace pychunk
