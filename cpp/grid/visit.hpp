#pragma once

namespace reconf {

/// A position in a feeder's preorder.
///
/// The two flags let a pass keep its running values in registers and use a stack only at forks:
/// going down, save at a sibling and restore after a leaf; going up, the reverse.
struct Visit {
  int arc;     // from the parent
  int parent;  // position
  bool leaf;
  bool sibling;  // a later position has the same parent
};

}  // namespace reconf
