// From a few anchors to a front.

#pragma once

#include "search/weighted/anchors.hpp"

namespace reconf {

/// Shifts the weights from each anchor's to the next one's, and scores what is best on the way.
void sweep_between(ImproverPool& improvers, const Anchors& anchors, const FillingParams& params);

/// For two objectives: goes into each gap of the front from both sides, by the cheapest exchanges.
void fill_gaps(ImproverPool& improvers, const FillingParams& params);

}  // namespace reconf
