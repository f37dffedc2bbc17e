#include "treebanks/shared_task.hpp"

namespace pychunk::treebanks {
namespace {

// The chunk that a node or a word belongs to. With no label, it is none.
struct Owner {
  Word label;
  Id number = 0;

  explicit operator bool() const { return !label.empty(); }
  bool operator==(const Owner&) const = default;
};

bool is_noun_part(Word category) { return is_one_of(category, {"NX", "NML", "NAC", "QP"}); }

bool is_mark(Word tag) {
  return is_one_of(tag,
                   {",", ".", ":", "``", "''", "-LRB-", "-RRB-", "-LSB-", "-RSB-", "(", ")", "HYPH", "NFP"});
}

Word label_of(Word category) {
  if (is_noun_part(category)) return "NP";
  if (category == "JJP") return "ADJP";
  if (is_one_of(category, {"WHNP", "WHPP", "WHADJP", "WHADVP"})) return category.substr(2);
  const bool is_label =
      is_one_of(category, {"NP", "VP", "PP", "ADJP", "ADVP", "SBAR", "PRT", "CONJP", "INTJ", "LST", "UCP"});
  return is_label ? category : "";
}

// Whether the constituent joins such a chunk when it stands before its head.
bool modifies(Word category, Word label) {
  if (label == "NP") {
    return is_noun_part(category) || is_one_of(category, {"ADJP", "JJP", "WHADJP", "ADVP", "WHADVP", "UCP",
                                                          "CONJP", "VP", "PRT", "PRN", "X", "INTJ"});
  }
  if (label == "ADJP") return is_one_of(category, {"ADVP", "WHADVP", "ADJP", "QP", "NML"});
  if (label == "ADVP") return is_one_of(category, {"ADVP", "WHADVP", "QP"});
  return category == "ADVP" && (label == "PP" || label == "SBAR");
}

// Decides which children of one node belong to its chunk.
class Children {
 public:
  Children(const Tree& tree, const Node& node) : tree_(tree), node_(node), ids_(tree.children_of(node)) {}

  // Calls join(id) for each.
  template <class Join>
  void for_each_member(Word label, Join&& join) const {
    if (label == "VP" && node_.category == "VP") return for_verb_group(join);
    if (label == "VP" && node_.category == "S") return join(ids_[0]);
    const bool is_flat = is_one_of(label, {"CONJP", "PRT", "LST", "INTJ"});
    const Count last = is_flat || label == "VP" ? size() - 1 : head(label);
    for (Count at = 0; at <= last; ++at) {
      if (child(at).is_word() ||
          (is_flat ? child(at).category == label : modifies(child(at).category, label)))
        join(ids_[at]);
    }
  }

 private:
  static constexpr Count kNone = -1;

  Count size() const { return count_of(ids_); }
  const Node& child(Count at) const { return tree_.nodes[ids_[at]]; }
  Word tag(Count at) const { return child(at).is_word() ? tree_.pos[child(at).start] : ""; }

  template <class Holds>
  Count last_where(Holds&& holds) const {
    Count at = size() - 1;
    while (at > kNone && !holds(at)) --at;
    return at;
  }

  Count last_word() const {
    return last_where(
        [&](Count at) { return !tag(at).empty() && !is_mark(tag(at)) && !is_conjunction(tag(at)); });
  }

  Count head(Word label) const {
    const Count word = last_word();
    if (label == "NP") {
      const bool has_only_modifiers =
          word == kNone && last_where([&](Count at) { return child(at).holds_np; }) == kNone;
      return std::max(word, last_where([&](Count at) {
                        return is_noun_part(child(at).category) ||
                               (has_only_modifiers && is_one_of(child(at).category, {"ADJP", "UCP"}));
                      }));
    }
    if (label != "PP" && label != "SBAR") return word;
    const Count preposition =
        last_where([&](Count at) { return is_one_of(tag(at), {"IN", "TO", "VBG", "VBN", "RP"}); });
    return preposition == kNone ? word : preposition;
  }

  bool continues_verbs(const Node& node) const {
    return node.category == "VP" || (node.category == "S" && !node.is_adjunct &&
                                     tree_.nodes[tree_.children_of(node)[0]].category == "VP");
  }

  // Auxiliaries, adverbs and the verbs that they lead to: `could very well want to show`.
  template <class Join>
  void for_verb_group(Join&& join) const {
    Count verb = last_where([&](Count at) { return is_one_of(tag(at).substr(0, 2), {"VB", "MD", "TO"}); });
    if (verb == kNone) verb = last_word();
    if (verb == kNone) {  // conjoined verb phrases, which share a chunk only if the first is a bare verb
      const auto first = std::ranges::find(ids_, "VP", [&](Id id) { return tree_.nodes[id].category; });
      if (first != ids_.end()) join(*first);
      return;
    }
    Count end = 0;
    while (end < size() && (child(end).is_word() || child(end).category == "ADVP") &&
           !(end > verb && is_mark(tag(end)) && tag(end) != "``" && tag(end) != "''"))
      ++end;
    end = verb < end && end < size() && continues_verbs(child(end)) ? end + 1 : std::min(end, verb + 1);
    for (const Id id : ids_.first(end)) join(id);
  }

  const Tree& tree_;
  const Node& node_;
  std::span<const Id> ids_;
};

std::vector<Owner> owners_of_words(const Tree& tree) {
  std::vector<Owner> owners(tree.words.size()), from_above(tree.nodes.size());
  for (Id id = count_of(tree.nodes) - 1; id >= 0; --id) {
    const Node& node = tree.nodes[id];
    if (node.is_word()) {
      owners[node.start] = from_above[id];
      continue;
    }
    const Owner owner = from_above[id] ? from_above[id] : Owner{label_of(node.category), id};
    const auto join = [&](Id child) { from_above[child] = owner; };
    if (from_above[id].label == "NP" && !node.holds_np) {
      std::ranges::for_each(tree.children_of(node), join);
    } else if (owner) {
      Children(tree, node).for_each_member(owner.label, join);
    }
  }
  return owners;
}

// Without marks at its edges, but for a bracket that closes one inside it.
void add_trimmed(Chunk chunk, bool drops_conjunctions, const std::vector<Word>& pos,
                 std::vector<Chunk>& chunks) {
  auto& [start, end, label] = chunk;
  while (start < end && (is_mark(pos[start]) || (drops_conjunctions && is_conjunction(pos[start])))) ++start;
  const auto opening = std::find(pos.begin() + start, pos.begin() + end, "-LRB-") - pos.begin();
  while (start < end && is_mark(pos[end - 1]) && !(pos[end - 1] == "-RRB-" && opening < end)) --end;
  if (start < end) chunks.push_back(chunk);
}

}  // namespace

std::vector<Chunk> shared_task_chunks(const Tree& tree, bool cuts_at_markers) {
  const std::vector<Word>& pos = tree.pos;
  const Count size = count_of(pos);
  const auto is_cut = [&](Position at) { return cuts_at_markers && pos[at] == kPossessive; };
  std::vector<Owner> owners = owners_of_words(tree);
  for (Position at = size - 2; at > 0; --at) {  // the newer treebanks cut a word at its hyphens
    if (pos[at] == "HYPH" && tree.words[at] == "-" && owners[at - 1] && owners[at + 1])
      owners[at - 1] = owners[at] = owners[at + 1];
  }
  for (Position at = 1; at < size; ++at) {
    if (is_cut(at))
      owners[at] = at + 1 < size && owners[at + 1].label == "NP" ? owners[at + 1] : Owner{"NP", -at};
  }
  std::vector<Chunk> chunks;
  for (Position start = 0, end = 0; start < size; start = end) {
    const Owner owner = owners[start];
    for (++end; end < size && owners[end] == owner && !is_cut(end);) ++end;
    const bool follows_cut = start > 0 && owners[start - 1] == owner;
    if (owner) add_trimmed({start, end, owner.label}, follows_cut && owner.label != "CONJP", pos, chunks);
  }
  return chunks;
}

}  // namespace pychunk::treebanks
