// Ranks branch exchanges without a power flow, and makes them in time linear in the loop's length.
//
// Let F be each edge's flow along the loop, 0 on the tie. Opening edge j takes F_j off every edge,
// so with R the loop's resistance and D the sum of r F round it, the losses change by about
//
//   R |F_j|^2 - 2 F_j . D
//
// That leaves out voltages. The error is in proportion to the sum of the two terms' magnitudes,
// which is therefore reported with each change as its `error_scale`.

#pragma once

#include <bitset>
#include <vector>

#include "grid/forest.hpp"
#include "search/ranking/loss_model.hpp"
#include "search/ranking/outage_ranking.hpp"
#include "search/ranking/sums.hpp"
#include "search/search.hpp"

namespace reconf {

/// A forest that keeps the sums over its subtrees from which exchanges are ranked.
class RankedForest {
 public:
  /// Slots, folded into a fixed number of bits. Beyond that many ties it is only a good guess.
  static constexpr std::size_t kTieBits = 256;  // half a cache line for each node
  using Ties = std::bitset<kTieBits>;
  static std::size_t bit(int slot) { return static_cast<std::size_t>(slot) % kTieBits; }

  struct LossChange {
    double losses, error_scale;
  };

  /// Starts at the operated state, or the radial one nearest to it. It adds its work to `work`.
  RankedForest(const Model& model, const Goal& goal, const LossModel& losses, double& work);
  RankedForest(Search& search, const LossModel& losses)
      : RankedForest(search.model(), search.goal(), losses, search.other_work()) {}

  /// Starts afresh, so that nothing depends on what it did before. `open` must be radial.
  void reset(const OpenEdges& open);

  /// Ranks the exchanges of one tie, for the accessors below.
  const Loop& rank(int slot);
  [[nodiscard]] const LossChange& loss_change(int place) const { return loss_changes_[place]; }
  [[nodiscard]] const Outage& outage_change(int place) const { return outage_changes_[place]; }
  [[nodiscard]] Sums change(const Loop& loop, int place) const {
    return {loss_changes_[place].losses, outage_changes_[place],
            static_cast<double>(forest_.switching_after(loop, place) - forest_.switching())};
  }

  /// The ties whose loops share an edge with this one.
  [[nodiscard]] Ties crossing(const Loop& loop) const;

  void exchange(const Loop& loop, int place);
  void go_to(const OpenEdges& open);

  [[nodiscard]] const Forest& forest() const { return forest_; }

 private:
  template <std::size_t Used>
  void rank_losses();
  void recompute_sums();
  template <std::size_t Used>
  void move_flows(const Loop& loop, int place);
  template <std::size_t Used>
  void update_magnitude(int node);

  double* work_;
  const LossModel* losses_;
  Forest forest_;
  Route route_;
  Feeder feeder_;
  Loop loop_;
  OutageRanking outage_;
  std::vector<Flow> subtree_demand_;  // by node: its subtree's demand
  std::vector<float> magnitude_;      // by node: the magnitude of that demand
  std::vector<Ties> crossed_;         // by node: the ties whose loops hold the edge that feeds it
  std::vector<LossChange> loss_changes_;
  std::vector<Outage> outage_changes_;
  std::size_t exchanges_ = 0;  // since the sums were made afresh
};

}  // namespace reconf
