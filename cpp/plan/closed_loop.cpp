#include "plan/closed_loop.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace reconf {
namespace {

// Vector groups differ by 30 degrees. Taps turn the phase by a little, and supplies differ by some
// degrees, and for those the current decides.
constexpr double kSameShift = 1 * kDegree, kSameClock = 15 * kDegree;
constexpr double kSameLoading = 1e-7;  // relative

}  // namespace

LoopCheck::LoopCheck(const Reduction& reduction) : reduction_(&reduction), taps_(reduction) {}

bool LoopCheck::out_of_phase(const Loop& loop) const {
  const Grid& grid = reduction_->grid;
  double shift = 0;
  for (const int arc : loop.arcs) {
    shift += (arc % 2 == 0 ? 1 : -1) * grid.edges[arc / 2].members.front().branch.shift;
  }
  const auto held = [&](int node) {
    return loop.between_roots() ? reduction_->network.buses[grid.nodes[node].supply].angle : 0;
  };
  const auto size = [](double angle) { return std::abs(std::remainder(angle, 360 * kDegree)); };
  const double across = size(held(loop.nodes.front()) - shift - held(loop.nodes.back()));
  return across >= kSameClock || std::min(across, size(shift)) >= kSameShift;
}

ClosedLoop LoopCheck::check(const OpenEdges& open, const Loop& loop) {
  std::vector<std::uint8_t> edges(reduction_->grid.edges.size(), 1);
  for (const int edge : open) edges[edge] = 0;
  closed_ = reduction_->branch_states(edges.data());
  const int tie = reduction_->branch_of[loop.edge(loop.tie)];

  ClosedLoop found{out_of_phase(loop) ? ClosedLoop::kPhaseShift : ClosedLoop::kNone, {}};
  MeshedFlow& flow = taps_.flow();
  for (const int step : {reduction_->peak_step, reduction_->generation_step}) {
    if (taps_.has_taps()) {
      closed_[tie] = 0;
      taps_.settle(closed_, {&tie, 1}, step);
    }
    const bool laid_out = std::exchange(closed_[tie], 1) == 1;
    if (!(laid_out || flow.lay_out(closed_, {&tie, 1})) || !flow.solve(step)) {
      return {found.hazard == ClosedLoop::kPhaseShift ? found.hazard : ClosedLoop::kDiverges, {}};
    }
    found.current_a = std::max(found.current_a.value_or(0), flow.current_a(tie));
    if (found.hazard != ClosedLoop::kPhaseShift) find_overload(tie, step, found);
    if (step == reduction_->generation_step) break;
  }
  return found;
}

void LoopCheck::find_overload(int tie, int step, ClosedLoop& found) {
  MeshedFlow& flow = taps_.flow();
  std::vector<std::pair<int, double>> over;
  for (const int branch : flow.branches()) {
    const double loading = reduction_->edge_of[branch] >= 0 ? flow.loading(branch) : 0;
    const double allowed = reduction_->network.branches[branch].emergency_loading;
    if (loading > allowed * (1 + kSameLoading)) over.emplace_back(branch, loading);
  }
  if (over.empty()) return;
  // An overload that was there before, and that the loop makes no worse, is no reason to open
  // first.
  closed_[tie] = 0;
  const bool known = flow.lay_out(closed_, {&tie, 1}) && flow.solve(step);
  for (const auto& [branch, loading] : over) {
    const double before = known && branch != tie ? flow.loading(branch) : 0;
    if (loading <= std::max(found.loading, before * (1 + kSameLoading))) continue;
    found = {ClosedLoop::kOverload, found.current_a, branch, loading,
             step != reduction_->peak_step};
  }
}

}  // namespace reconf
