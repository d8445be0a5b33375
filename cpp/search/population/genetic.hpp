#pragma once

#include "search/population/stop_rule.hpp"

namespace reconf {

/// NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002) with operators made of branch exchanges.
struct Genetic {
  int population = 50;
  double crossover = 0.9;  // chance that a child has two parents
  double mutation = 0.5;   // chance of a mutation; a child met before is always mutated
  StopRule stop;
};

Run run_genetic(Search& search, const Genetic& options);

}  // namespace reconf
