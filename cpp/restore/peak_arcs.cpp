#include "restore/peak_arcs.hpp"

#include <algorithm>

namespace reconf {

PeakArcs::PeakArcs(const Model& model) : tables_(&model.sweep), arcs_(model.sweep.arcs.data()) {
  if (std::ranges::none_of(model.grid.edges, is_bank)) return;
  own_arcs_ = model.sweep.arcs;
  arcs_ = own_arcs_.data();
  bank_of_.assign(own_arcs_.size(), -1);
  for (int arc = 0; arc < std::ssize(own_arcs_); ++arc) {
    if (!is_bank(model.grid.edges[arc / 2])) continue;
    bank_of_[arc] = static_cast<int>(banks_.size());
    banks_.emplace_back(model.grid.edges[arc / 2], 1 - arc % 2);
    settings_.emplace_back();
    set(arc, 0, -1);
  }
}

void PeakArcs::set(int arc, double offset, int lost) {
  const Bank::Setting& now = settings_[bank_of_[arc]] = banks_[bank_of_[arc]].at(offset, lost);
  SweepArc<double>& own = own_arcs_[arc];
  own.r = now.z.real();
  own.x = now.z.imag();
  own.half_z2 = (own.r * own.r + own.x * own.x) / 2;
  own.gain = now.gain;
}

}  // namespace reconf
