// How reliability changes with each exchange round a loop, in time linear in the loop's length.
//
// Only faults and loads on the loop, or hanging from it, change their relation. Whichever edge is
// opened, the loop becomes two chains, one from each end. The outage of every length of chain
// comes from one walk, so two walks price all exchanges.
//
// This is exact without remote-controlled ties. With them it takes a section to be back-fed
// whenever such a tie lies beyond it, wherever the tie leads.

#pragma once

#include <vector>

#include "evaluate/evaluator.hpp"
#include "grid/forest.hpp"
#include "search/problem.hpp"

namespace reconf {

class OutageRanking {
 public:
  OutageRanking(const Model& model, const Goal& goal);

  /// Sums up every subtree afresh.
  void reset(const Forest& forest, Feeder& feeder);

  /// Sets `changes[place]` for each place of the loop. Only the goal's objectives are filled in.
  void rank(const Forest& forest, const Loop& loop, std::vector<Outage>& changes);

  /// Follows an exchange. Call it before the forest makes it.
  void exchange(const Forest& forest, const Loop& loop, int place);

 private:
  /// What a node gets from all beyond it.
  struct Subtree {
    Faults faults{};  // that no device stops on the way
    Served served;
    Served backfed;   // in the nearest remote sections, if they hold remote ties
    double ties = 0;  // ends of remote ties

    Subtree& operator+=(const Subtree& other);
    Subtree& operator-=(const Subtree& other);
  };

  struct Arc {
    Faults at_tail, at_head, own;
    Subtree hanging;  // what its tail gets while it is open
    bool remote_at_tail, remote_at_head;
  };

  class Chain;
  class Backfeed;

  [[nodiscard]] Subtree lift(int arc, const Subtree& beyond) const;
  void take_apart(const Loop& loop);
  [[nodiscard]] Faults served_beyond_devices(const Forest& forest, int node,
                                             double Served::* weight) const;
  template <class Walker, class Record>
  void walk(const Loop& loop, Walker start, Record record) const;

  const Model* model_;
  bool by_load_ = false, by_customers_ = false;
  std::vector<Arc> arcs_;
  std::vector<Subtree> subtrees_;  // by node
  std::vector<Subtree> beside_;    // for each node of the loop, without the loop itself
};

}  // namespace reconf
