#pragma once

#include "search/local/params.hpp"
#include "search/ranking/ranked_forest.hpp"

namespace reconf {

/// Scores the ranked forest's configuration and, if that breaks limits, reduces the violation until
/// it is gone or `patience` nominal nanoseconds pass without real progress. The ranked forest ends
/// on the least violating configuration, whose score is returned.
Score repair(Search& search, RankedForest& ranked, double patience,
             const RepairParams& params = {});

}  // namespace reconf
