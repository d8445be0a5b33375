#include "restore/peak_arcs.hpp"

#include <algorithm>
#include <cmath>

namespace reconf {

PeakArcs::PeakArcs(const Model& model)
    : grid_(&model.grid),
      tables_(&model.sweep),
      capacity_(model.sweep.arcs.size()),
      arcs_(model.sweep.arcs.data()) {
  if (std::ranges::any_of(grid_->edges, is_bank)) {
    own_arcs_ = model.sweep.arcs;
    arcs_ = own_arcs_.data();
    bank_of_.assign(own_arcs_.size(), -1);
  }
  for (int arc = 0; arc < 2 * std::ssize(grid_->edges); ++arc) {
    if (is_bank(grid_->edges[arc / 2])) {
      bank_of_[arc] = static_cast<int>(banks_.size());
      banks_.emplace_back(grid_->edges[arc / 2], 1 - arc % 2);
      settings_.emplace_back();
      set(arc, 0, -1);
    }
    rate(arc);
  }
}

void PeakArcs::rate(int arc) {
  constexpr double kProbeKva = 1e4;  // large beside what shunts draw
  const Bank* units = bank(arc);     // with its taps as operated, whatever came before
  const double probed =
      units == nullptr
          ? loading2(arc, kProbeKva, 0, 1)
          : units->loading2(units->at(0, setting(arc).lost), {kProbeKva, 0, 1}).emergency;
  capacity_[arc] = kProbeKva * std::sqrt(limit2(grid_->edges[arc / 2]) / probed);
}

void PeakArcs::set(int arc, double offset, int lost) {
  const bool same_units = setting(arc).lost == lost;
  const Bank::Setting& now = settings_[bank_of_[arc]] = banks_[bank_of_[arc]].at(offset, lost);
  if (!same_units) rate(arc);
  SweepArc<double>& own = own_arcs_[arc];
  own.r = now.z.real();
  own.x = now.z.imag();
  own.half_z2 = (own.r * own.r + own.x * own.x) / 2;
  own.gain = now.gain;
}

}  // namespace reconf
