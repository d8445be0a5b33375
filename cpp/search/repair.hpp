#pragma once

#include "search/navigator.hpp"

namespace reconf {

/// Scores the navigator's configuration and, if that breaks limits, reduces the violation until it
/// is gone or `patience` nominal nanoseconds pass without real progress.
/// The navigator ends on the least violating configuration, whose score is returned.
Score repair(Search& search, Navigator& navigator, double patience);

/// A start for methods that have no navigator: the operated state, made radial and repaired.
struct Start {
  explicit Start(Search& search);

  Forest forest;
  Score score;
};

}  // namespace reconf
