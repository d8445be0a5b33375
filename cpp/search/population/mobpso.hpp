#pragma once

#include "search/population/stop_rule.hpp"

namespace reconf {

/// Multi-objective binary particle swarm optimisation (Mazza, Chicco, Russo and Virjoghe, 2016).
struct Mobpso {
  int particles = 50;
  int leaders = 20;
  double inertia_start = 0.9, inertia_end = 0.4;
  Values weights = {1, 1, 1, 1};
  bool guided_opening = true;     // equations 18 to 20; otherwise uniform over the loop
  bool ranked_local_best = true;  // by TOPSIS; otherwise by dominance
  bool prune_by_crowding = false;
  bool ranked_selection = true;  // a particle stays where TOPSIS prefers its old configuration
  StopRule stop;
};

Run run_mobpso(Search& search, const Mobpso& options);

/// Equations 12 and 13: calls `visit` for each edge at which the NAND of the particle's and the
/// leader's states is 1, that is, for those open in either.
template <class Visit>
void for_each_pulled(const Forest& particle, const OpenEdges& leader, Visit visit) {
  for (const int edge : particle.open()) visit(edge);
  for (const int edge : leader) {
    if (particle.closed()[edge] != 0) visit(edge);
  }
}

}  // namespace reconf
