// The power flow of a network with closed loops, in phasors, so that phase shifts count.
//
// The compensation method: a spanning tree is swept as a radial grid is, and each other branch, a
// *link*, is a current drawn at its two ends. The voltage across the links is linear in those
// currents, so one small system of equations corrects them after each sweep.
//
// With V a bus's voltage, S its load, Y its shunt, I the current that feeds it through z and the
// complex ratio `gain`, and Z the matrix of the links' loop impedances, each iteration is
//
//   draws      I = (conj(S) / |V|^2 + Y) V, and the links' currents at their ends
//   backward   the parent's I gains conj(gain) I
//   forward    V = gain * V of the parent - z I
//   links      their currents gain Z^-1 times their voltage mismatch; both passes run again

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "flow/voltage_control.hpp"
#include "grid/network.hpp"
#include "grid/timeline.hpp"
#include "support/dense_lu.hpp"
#include "support/graph.hpp"

namespace reconf {

/// It works on the user's buses and branches, since parallel ones are just further loops here.
class MeshedFlow {
 public:
  static constexpr std::size_t kMaxLinks = 1000;  // the system takes seconds at this size

  MeshedFlow(const Network& network, const Timeline& timeline);

  /// Takes all that closed branches join to the ends of `starts`, up to the supplies.
  /// False if that holds too many loops, or a dead bus with a load.
  bool lay_out(std::span<const std::uint8_t> closed, std::span<const int> starts);

  /// False if it diverges.
  bool solve(int step);

  /// Those that were laid out, and are closed and live.
  [[nodiscard]] std::span<const int> branches() const { return branches_; }

  /// The larger current of a branch's two ends, referred to its to side.
  [[nodiscard]] double current_a(int branch) const;
  [[nodiscard]] double loading(int branch) const;
  [[nodiscard]] double losses_kw() const;

  /// A live bus's place, which comes after that of the bus that feeds it; else -1.
  [[nodiscard]] int row_of(int bus) const { return row_of_[bus]; }
  /// The tree's arc into a place, numbered as the branches are, and its tail's place; or -1.
  [[nodiscard]] int arc_into(int row) const;
  [[nodiscard]] int parent(int row) const { return rows_[row].parent; }
  [[nodiscard]] int rows() const { return static_cast<int>(rows_.size()); }
  [[nodiscard]] Complex voltage(int row) const { return rows_[row].voltage; }
  /// The current into one end of a branch, on that end's side.
  [[nodiscard]] Complex current_into(int branch, int end) const;
  [[nodiscard]] bool regulated() const { return !control_.members.empty(); }

  /// Call it when a branch's ratio has changed, and then `lay_out`.
  void retune(int branch) {
    turns_[branch] = std::polar(network_->branches[branch].ratio, network_->branches[branch].shift);
  }

 private:
  /// A bus, with the branch that feeds it: its voltage is `gain` * its parent's - `z` * `drawn`.
  struct Row {
    int bus = 0, parent = -1, branch = -1;
    Complex gain, z, shunt, drawn, voltage;
    Power power;
    double regulated_q = 0;
    double hanging_loss = 0;  // the conductance of open branches that stay energised from here
  };

  struct End {
    double voltage, current;  // referred to the to side
  };

  std::vector<int> flood(std::span<const std::uint8_t> closed, std::span<const int> starts);
  void add_row(int bus, int arc, std::span<const std::uint8_t> closed);
  void factorise();
  void gather_regulators();
  /// Solves for the reactive power that the regulators have now.
  bool iterate();
  /// From what each bus draws besides the links to voltages; those of supplies count `times`.
  void sweep(const std::vector<Complex>& draws, double times);
  /// The same, with the links' currents corrected to match.
  void solve_linear(const std::vector<Complex>& draws, double times);
  [[nodiscard]] Complex mismatch(std::size_t link) const;
  [[nodiscard]] std::array<End, 2> ends(int branch) const;

  const Network* network_;
  const Timeline* timeline_;
  Graph graph_;
  std::vector<std::vector<int>> loads_at_;
  std::vector<Complex> turns_,
      series_;                       // by branch: the complex ratio; the current towards its to end
  std::vector<int> row_of_;          // by bus, or -1
  std::vector<std::uint8_t> taken_;  // by branch
  std::vector<Row> rows_;
  std::vector<int> branches_, links_;
  DenseLu<Complex> impedances_;  // of the links
  VoltageControl control_;
};

}  // namespace reconf
