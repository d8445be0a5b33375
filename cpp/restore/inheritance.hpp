// Going down a feeder, the interrupted area only shrinks. So a zone *inherits* the restoration of
// the nearest one above, less what is no longer interrupted. That is as good as a new one
//
// - if it still restores everything, and none of it came down through the zone; or
// - if the ties are the same, and it neither reaches the zone nor has lost any load.
//
// Telling which takes no time. A large area has so many zones that it also inherits a restoration
// that has lost a little load, or else the work would grow with the square of its size.

#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "restore/backfeed.hpp"
#include "restore/zones.hpp"

namespace reconf {

/// For one stage of restoration. Points must be taken in their order.
class Inheritance {
 public:
  struct Heir {
    int piece;  // a position
    Served served, kept_out;
    bool whole;
    bool likely;   // to keep the limits
    bool lighter;  // it only takes load off the ties' feeders, or hands it back to its own path
    bool safe;   // and that cannot break a limit: the area hardly feeds in, and there was a margin
    bool large;  // and it has hardly shrunk since it was last worked out
  };

  Inheritance(const Grid& grid, const Layout& layout, const Zones& zones, Abilities stage);

  /// For the feeder whose zones were just found. An area is worked out again once it has shrunk by
  /// this share.
  void start(double shrinkage);

  /// Call it for every point.
  void enter(int point) { estate_of_[point] = estate_of_[(*zones_)[point].parent]; }

  /// `earlier` names the restoration of the stage before.
  [[nodiscard]] std::optional<Heir> heir(int point, int earlier) const;
  /// The arcs of its restoration.
  [[nodiscard]] std::vector<int> arcs(int point, const Heir& heir) const;

  /// Hands a restoration down to the zones below. The flow must be in that state.
  void bequeath(int point, int earlier, Restored restored, const PeakFlow& flow);

 private:
  /// Where the ties that are closed lead. On the faulted feeder, all load that is no longer
  /// interrupted is theirs to bear too, unless the one tie had all of it already.
  enum class Hosts : std::uint8_t { kOthers, kOwnAsBefore, kOwn, kMixed };

  struct Estate {
    Restored restored;
    int ties, earlier, area;
    Complex drawn;
    bool direct;  // it closes no ties but its sources
    bool safe;
    Hosts hosts;
  };

  /// Of a position, in the nearest estate.
  struct Subtree {
    Served served, waiting;
    Complex drawn;  // through ties
    double feeding_kva = 0;
    int dead = 0;
    bool live = false, fed_from_above = false;  // its top
  };

  const Grid* grid_;
  const Layout* layout_;
  const Zones* zones_;
  Abilities stage_;
  std::vector<double> feeding_kva_;  // by node: at most what it and its edges feed in
  double shrinkage_ = 0;
  std::vector<Estate> estates_;
  std::vector<int> estate_of_;  // by point, or -1
  std::vector<Subtree> subtrees_;
};

}  // namespace reconf
