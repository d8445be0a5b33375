// The controlled taps of one feeder, between the kernel and tap_control.hpp.

#pragma once

#include <span>
#include <vector>

#include "flow/balanced/bank.hpp"
#include "flow/balanced/sweep_kernel.hpp"
#include "flow/tap_control.hpp"
#include "support/aligned.hpp"

namespace reconf {

class FeederTaps {
 public:
  explicit FeederTaps(const Grid& grid);

  /// Finds the feeder's taps whose controlled buses are on it. Their positions in `shunts` are
  /// marked, and lose the edges' own shunts. False if there are none.
  bool gather(const Feeder& feeder, std::span<SweepShunt> shunts);

  /// Goes on to these time steps, with the taps as operated or else as they were `kept` there.
  void select(int first_step, int steps, bool kept);

  /// Moves the taps until they settle. `sweep(rough)` runs the kernel, and is false if it diverges.
  template <class Sweep>
  bool control(bool predictable, Sweep sweep) {
    control_.start(steps_, predictable);
    // Holding each voltage shows at once what is drawn there in the end.
    const bool hold = predictable && control_.all_hold_their_places();
    // Of many time steps, some are nearly always a step off after the first move.
    for (int rough = !predictable ? 0 : hold || steps_ == 1 ? 1 : 2; rough > 0; --rough) {
      hold_voltages(hold);
      const bool moved = sweep(true) && move();
      hold_voltages(false);
      if (!moved) break;
    }
    while (sweep(false)) {
      if (!move()) return true;
    }
    return false;
  }

  /// Adds the loading of the tapped edges to what the kernel last found.
  void add_loading(SweepResult& result) const;

  [[nodiscard]] const SweepTap* for_kernel() const { return taps_.data(); }
  [[nodiscard]] long long stride() const { return static_cast<long long>(stride_); }

  /// The bank that feeds a position, and its offsets at all time steps; null if it has none.
  [[nodiscard]] const Bank* bank_at(int position, std::span<const double>& offsets) const;

 private:
  [[nodiscard]] const Bank& bank(std::size_t member) const {
    return banks_[bank_of_[control_.members[member].arc]];
  }
  [[nodiscard]] Bank::Arrival arrival(std::size_t member, std::size_t step) const;
  void hold_voltages(bool held);
  void set(std::size_t member, std::size_t step, const Bank::Setting& setting);
  /// Sets the member's taps at each step to `offset_at(step)`.
  template <class OffsetAt>
  void set_all(std::size_t member, bool afresh, OffsetAt offset_at);
  bool move();

  const Grid* grid_;
  std::vector<Bank> banks_;
  std::vector<int> bank_of_;            // by arc, or -1
  std::vector<std::uint8_t> concerns_;  // by arc: it has a bank, or its head a sensor
  TapControl control_;
  std::vector<std::pair<int, int>> sensors_;  // on the feeder, with their positions
  std::vector<SweepTap> taps_;                // the members, and then the other watched positions
  std::vector<std::size_t> watched_;          // by member: the one of those that it watches
  std::vector<Bank::Setting> settings_;       // members x selected steps
  std::vector<double> kept_;                  // offsets, as members x all steps
  Aligned<double> exact_;
  Aligned<float> rounded_;
  std::size_t first_step_ = 0, steps_ = 0, stride_ = 0, capacity_ = 0;
};

}  // namespace reconf
