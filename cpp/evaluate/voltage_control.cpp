#include "evaluate/voltage_control.hpp"

#include <algorithm>
#include <cmath>

namespace reconf {
namespace {

constexpr double kVoltageMet = 2e-11;  // in v2: a hundred times the error of a precise sweep
constexpr int kPatientRounds = 30;     // five are usual
constexpr int kMostRetreats = 12;
// Losses change the true slope, but by more than this only near collapse.
constexpr double kLeastFactor = 0.1, kMostFactor = 30;
// Added to each member's own slope, so that members with no reactance between them share the work.
constexpr double kRelativeRidge = 1e-8, kLeastSlope = 1e-15;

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

void VoltageControl::start() {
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
  fix_at_once_ = false;
}

bool VoltageControl::correct(int round) {
  fix_at_once_ = fix_at_once_ || round >= kPatientRounds;
  bool solved = true;
  for (std::size_t step = 0; step < steps_; ++step) solved &= correct_step(step, round == 0);
  pad();
  return solved;
}

bool VoltageControl::correct_step(std::size_t step, bool first) {
  Before* before = &before_[step * members.size()];
  const auto shortfall = [&](std::size_t k) {
    return std::pow(members[k].regulator->voltage, 2) - v2(k)[step];
  };
  const auto limited = [&](std::size_t k) {
    return std::clamp(q(k)[step], members[k].regulator->q_min, members[k].regulator->q_max);
  };
  if (!first) measure_factor(step);
  bool met = true;
  free_.clear();
  for (std::size_t k = 0; k < members.size(); ++k) {
    before[k] = {q(k)[step], v2(k)[step], before[k].fixed};
    if (before[k].fixed) continue;
    free_.push_back(k);
    met = met && std::abs(shortfall(k)) < kVoltageMet;
  }
  if (met || fix_at_once_) {
    bool within = true;
    for (const std::size_t k : free_) {
      before[k].fixed = limited(k) != q(k)[step];
      within = within && !before[k].fixed;
      q(k)[step] = limited(k);
    }
    if (met || !within) return within;
  }

  factorise();
  const auto& change = equations_.solve([&](std::size_t row) { return shortfall(free_[row]); });
  for (std::size_t row = 0; row < free_.size(); ++row) {
    q(free_[row])[step] += change[row] / factors_[step];
  }
  if (free_.size() > 1) return false;
  // The last free one need not go beyond its limit to find that it stays there.
  const std::size_t last = free_.front();
  const bool beyond = limited(last) != q(last)[step];
  q(last)[step] = limited(last);
  return beyond && q(last)[step] == before[last].q;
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
  if (size > kVoltageMet * kVoltageMet) {
    factors_[step] = std::clamp(agreement / size, kLeastFactor, kMostFactor);
  }
}

void VoltageControl::factorise() {
  if (factorised_ == free_) return;
  factorised_ = free_;
  equations_.resize(free_.size());
  for (std::size_t i = 0; i < free_.size(); ++i) {
    for (std::size_t j = 0; j < free_.size(); ++j) {
      equations_(i, j) = slopes_[free_[i] * members.size() + free_[j]];
    }
    equations_(i, i) += kRelativeRidge * equations_(i, i) + kLeastSlope;
  }
  equations_.factorise();
}

bool VoltageControl::retreat() {
  // Members that work against each other through next to no reactance ask for boundless Q.
  fix_at_once_ = ++retreats_ > 1;
  for (std::size_t step = 0; step < steps_; ++step) {
    for (std::size_t k = 0; k < members.size(); ++k) {
      Before& before = before_[step * members.size() + k];
      const Regulator& own = *members[k].regulator;
      double& now = q(k)[step];
      if (before.fixed) continue;
      now = (now + before.q) / 2;
      if (fix_at_once_) now = std::clamp(now, own.q_min, own.q_max);
      before.fixed = fix_at_once_ && (now == own.q_min || now == own.q_max);
    }
  }
  pad();
  return retreats_ <= kMostRetreats;
}

void VoltageControl::pad() {
  for (std::size_t k = 0; k < members.size(); ++k) {
    std::fill(q(k) + steps_, q(k) + stride_, q(k)[steps_ - 1]);
  }
}

}  // namespace reconf
