// The arcs as a restoration sees them: taps stand somewhere, and a parallel unit may be lost.

#pragma once

#include <vector>

#include "evaluate/model.hpp"
#include "flow/balanced/bank.hpp"

namespace reconf {

class PeakArcs {
 public:
  explicit PeakArcs(const Model& model);
  PeakArcs(const PeakArcs&) = delete;  // it may point into itself
  PeakArcs& operator=(const PeakArcs&) = delete;

  /// Its impedance and gain as it stands.
  const SweepArc<double>& operator[](int arc) const { return arcs_[arc]; }

  [[nodiscard]] bool any_bank() const { return !banks_.empty(); }
  /// Only an edge with parallel units or a tap controller has one, and can be `set`.
  [[nodiscard]] const Bank* bank(int arc) const {
    return banks_.empty() || bank_of_[arc] < 0 ? nullptr : &banks_[bank_of_[arc]];
  }
  [[nodiscard]] const Bank::Setting& setting(int arc) const { return settings_[bank_of_[arc]]; }
  void set(int arc, double offset, int lost);

  /// The squared loading: against the rating of a single branch, but for a bank against the
  /// emergency limit of each unit. `limit2` is that limit in the same terms.
  [[nodiscard]] double loading2(int arc, double p, double q, double v2) const {
    const Bank* units = bank(arc);
    if (units == nullptr) [[likely]]
      return tables_->loading2(arc, p, q, v2);
    return units->loading2(setting(arc), {p, q, v2}).emergency;
  }
  /// Roughly the kVA that it may carry at 1 pu; infinite without a limit.
  [[nodiscard]] double capacity(int arc) const { return capacity_[arc]; }
  [[nodiscard]] static double limit2(const Edge& edge) {
    const double own = edge.members.front().branch.emergency_loading;
    return is_bank(edge) ? 1 : own * own;
  }

 private:
  static bool is_bank(const Edge& edge) { return edge.members.size() > 1 || edge.taps; }

  void rate(int arc);

  const Grid* grid_;
  const SweepTables* tables_;
  std::vector<double> capacity_;
  const SweepArc<double>* arcs_;
  std::vector<SweepArc<double>> own_arcs_;  // if there are banks
  std::vector<Bank> banks_;
  std::vector<Bank::Setting> settings_;
  std::vector<int> bank_of_;  // by arc, or -1
};

}  // namespace reconf
