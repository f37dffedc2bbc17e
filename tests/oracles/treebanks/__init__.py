"""The plain versions of the readers of trees and CoNLL-U, and of the chunks that are derived from them."""
