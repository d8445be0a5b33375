#include "flow/voltage_control.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace reconf {
namespace {

constexpr double kVoltageTolerance = 2e-11;  // in v2: a hundred times the error of a precise sweep
constexpr int kMaxRetreats = 8;
// Losses change the true slope, but by more than this only near collapse.
constexpr double kMinFactor = 0.1, kMaxFactor = 30;
// Added to each member's own slope, so that members with no reactance between them share the work.
constexpr double kRelativeRidge = 1e-8, kMinSlope = 1e-15;

}  // namespace

double VoltageControl::shared_slope(std::size_t i, std::size_t j) const {
  double sum = 0;
  auto own = paths_[i].rbegin();
  for (auto other = paths_[j].rbegin();
       own != paths_[i].rend() && other != paths_[j].rend() && own->place == other->place;
       ++own, ++other) {
    sum += own->slope;
  }
  return sum;
}

void VoltageControl::start(bool within_limits) {
  if (members.size() > rows_) {
    rows_ = members.size();
    q_ = Aligned<double>(rows_ * stride_);
    v2_ = Aligned<double>(rows_ * stride_);
  }
  for (std::size_t k = 0; k < members.size(); ++k) {
    const Regulator& own = *members[k].regulator;
    std::fill_n(q(k), stride_, std::clamp(0.0, own.q_min, own.q_max));
  }
  before_.assign(steps_ * members.size(), {});
  factors_.assign(steps_, 1);
  factorised_.clear();
  retreats_ = 0;
  within_limits_ = within_limits;
}

bool VoltageControl::correct(bool first) {
  bool solved = true;
  for (std::size_t step = 0; step < steps_; ++step) solved &= correct_step(step, first);
  pad();
  return solved;
}

double VoltageControl::shortfall(std::size_t member, std::size_t step) {
  return std::pow(members[member].regulator->voltage, 2) - v2(member)[step];
}

bool VoltageControl::is_stopped(std::size_t member, std::size_t step, double change) {
  const Regulator& own = *members[member].regulator;
  return q(member)[step] == (change > 0 ? own.q_max : own.q_min);
}

bool VoltageControl::correct_step(std::size_t step, bool first) {
  Before* before = &before_[step * members.size()];
  if (!first) measure_factor(step);
  free_.clear();
  for (std::size_t k = 0; k < members.size(); ++k) {
    before[k] = {q(k)[step], v2(k)[step], before[k].fixed};
    if (!before[k].fixed) free_.push_back(k);
  }
  // A lone member need not go beyond its limit to find that it stays there.
  const bool stay_within = within_limits_ || members.size() == 1;
  if (stay_within) {
    std::erase_if(free_, [&](std::size_t k) { return is_stopped(k, step, shortfall(k, step)); });
  }
  const auto is_met = [&](std::size_t k) {
    return std::abs(shortfall(k, step)) < kVoltageTolerance;
  };
  if (std::ranges::all_of(free_, is_met)) return !fix_at_limits(step);
  if (stay_within) {
    step_within_limits(step);
    return false;
  }
  const auto& change = newton_step(step);
  for (std::size_t row = 0; row < free_.size(); ++row) {
    q(free_[row])[step] += change[row] / factors_[step];
  }
  return false;
}

bool VoltageControl::fix_at_limits(std::size_t step) {
  bool any = false;
  for (const std::size_t k : free_) {
    const Regulator& own = *members[k].regulator;
    if (q(k)[step] >= own.q_min && q(k)[step] <= own.q_max) continue;
    q(k)[step] = std::clamp(q(k)[step], own.q_min, own.q_max);
    any = before_[step * members.size() + k].fixed = true;
  }
  return any;
}

void VoltageControl::step_within_limits(std::size_t step) {
  while (!free_.empty()) {
    const auto& change = newton_step(step);
    const auto limit = [&](std::size_t row) {
      const Regulator& own = *members[free_[row]].regulator;
      return change[row] > 0 ? own.q_max : own.q_min;
    };
    // As far as the first limit on the way.
    double length = 1 / factors_[step];
    std::size_t first = free_.size();
    for (std::size_t row = 0; row < free_.size(); ++row) {
      const double room = std::abs((limit(row) - q(free_[row])[step]) / change[row]);
      if (room < length) std::tie(length, first) = std::pair(room, row);
    }
    if (length == 0) {
      free_.erase(free_.begin() + static_cast<std::ptrdiff_t>(first));
      continue;
    }
    for (std::size_t row = 0; row < free_.size(); ++row) {
      double& now = q(free_[row])[step];
      now = row == first ? limit(row) : now + length * change[row];
    }
    return;
  }
}

void VoltageControl::measure_factor(std::size_t step) {
  const Before* before = &before_[step * members.size()];
  double agreement = 0;
  double size = 0;
  for (std::size_t i = 0; i < members.size(); ++i) {
    double expected = 0;
    for (std::size_t j = 0; j < members.size(); ++j) {
      expected += slopes_[i * members.size() + j] * (q(j)[step] - before[j].q);
    }
    agreement += expected * (v2(i)[step] - before[i].v2);
    size += expected * expected;
  }
  if (size > kVoltageTolerance * kVoltageTolerance) {
    factors_[step] = std::clamp(agreement / size, kMinFactor, kMaxFactor);
  }
}

const std::vector<double>& VoltageControl::newton_step(std::size_t step) {
  if (factorised_ != free_) {
    factorised_ = free_;
    equations_.resize(free_.size());
    for (std::size_t i = 0; i < free_.size(); ++i) {
      for (std::size_t j = 0; j < free_.size(); ++j) {
        equations_(i, j) = slopes_[free_[i] * members.size() + free_[j]];
      }
      equations_(i, i) += kRelativeRidge * equations_(i, i) + kMinSlope;
    }
    equations_.factorise();
  }
  return equations_.solve([&](std::size_t row) { return shortfall(free_[row], step); });
}

bool VoltageControl::retreat() {
  for (std::size_t step = 0; step < steps_; ++step) {
    for (std::size_t k = 0; k < members.size(); ++k) {
      const Before& before = before_[step * members.size() + k];
      if (!before.fixed) q(k)[step] = (q(k)[step] + before.q) / 2;
    }
  }
  pad();
  return ++retreats_ <= kMaxRetreats;
}

void VoltageControl::pad() {
  for (std::size_t k = 0; k < members.size(); ++k) {
    std::fill(q(k) + steps_, q(k) + stride_, q(k)[steps_ - 1]);
  }
}

}  // namespace reconf
