#pragma once

namespace reconf {

/// A position in a feeder's preorder.
///
/// Two flags let a pass keep its running values in registers and use a stack only at forks:
/// going down, save at a sibling and restore after a leaf; going up, the reverse.
struct Visit {
  static constexpr unsigned kLeaf = 1;
  static constexpr unsigned kSibling = 2;  // a later position has the same parent
  static constexpr unsigned kFlagBits = 2;

  int arc;        // from the parent
  unsigned link;  // the flags, and above them the parent's position
};

}  // namespace reconf
