// All the phrase types of CoNLL-2000, from a tree (Tjong Kim Sang and Buchholz 2000, section 2).
//
// A chunk runs from the start of a constituent to its head. Modifiers before the head join it, and whatever
// follows the head makes chunks of its own.
#pragma once

#include "treebanks/tree.hpp"

namespace pychunk::treebanks {

std::vector<Chunk> shared_task_chunks(const Tree& tree, bool cuts_at_markers);

}  // namespace pychunk::treebanks
