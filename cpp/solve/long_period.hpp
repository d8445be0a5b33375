// A long period is searched on a sample of its time steps, and the fronts are then evaluated on
// all. If points break limits at time steps outside the sample, those join it, with no duration,
// and the search is repeated. Every value on the fronts is thus exact for the whole period.

#pragma once

#include <vector>

#include "solve/request.hpp"

namespace reconf {

struct LongPeriodParams {
  int most_rounds = 12;            // most periods take one or two
  double after_interrupt_s = 0.3;  // spent on evaluating the fronts so far
  double least_chunk_s = 0.05;     // between two looks at the clock
};

struct Searched {
  std::vector<Record> records;
  std::vector<int> sampled_steps;  // none if the search used all
  int rounds_in_vain = 0;          // the rounds made, if the last still met further time steps
};

Searched search_long_period(const SearchSpace& space, const Request& request, Sample sample,
                            const Stage& stage, const LongPeriodParams& params = {});

}  // namespace reconf
