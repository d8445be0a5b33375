#include "flow/balanced/feeder_taps.hpp"

#include <algorithm>

namespace reconf {
namespace {

constexpr std::size_t kWidestVector = 16;
constexpr std::size_t kExactRows = int{SweepTap::kRows} + int{SweepTap::kProbes};

void take_off(SweepShunt& shunt, Complex admittance) {
  shunt.g -= admittance.real();
  shunt.b -= admittance.imag();
  shunt.loss -= admittance.real();
}

}  // namespace

FeederTaps::FeederTaps(const Grid& grid) : grid_(&grid), bank_of_(2 * grid.edges.size(), -1) {
  for (int arc = 0; arc < std::ssize(bank_of_); ++arc) {
    const Edge& edge = grid.edges[arc / 2];
    concerns_.push_back(edge.taps || grid.nodes[grid.graph.head(arc)].sensor >= 0 ? 1 : 0);
    if (!edge.taps) continue;
    bank_of_[arc] = static_cast<int>(banks_.size());
    banks_.emplace_back(edge, 1 - arc % 2);
  }
}

bool FeederTaps::gather(const Feeder& feeder, std::span<SweepShunt> shunts) {
  std::vector<TapControl::Member>& members = control_.members;
  members.clear();
  sensors_.clear();
  for (int at = 1; at < feeder.size(); ++at) {
    const int arc = feeder.arc(at);
    if (concerns_[arc] == 0) continue;
    sensors_.emplace_back(grid_->nodes[feeder.node(at)].sensor, at);
    if (const auto& rule = grid_->edges[arc / 2].taps) members.push_back({&*rule, arc, at, -1});
  }
  std::ranges::sort(sensors_);
  for (TapControl::Member& member : members) {
    const auto found = std::ranges::lower_bound(sensors_, std::pair(member.rule->sensor, 0));
    if (found != sensors_.end() && found->first == member.rule->sensor)
      member.sensor = found->second;
  }
  std::erase_if(members, [](const TapControl::Member& member) { return member.sensor < 0; });
  if (members.empty()) return false;
  control_.link([&](int at) { return at == 0 ? -1 : feeder.parent(at); });

  int marked = 0;
  for (const TapControl::Member& member : members) {
    const Edge& edge = grid_->edges[member.arc / 2];
    take_off(shunts[member.place], edge.shunt[1 - member.arc % 2]);
    take_off(shunts[feeder.parent(member.place)], edge.shunt[member.arc % 2]);
    shunts[member.place].tap = ++marked;
  }
  watched_.clear();
  for (const TapControl::Member& member : members) {
    int& tap = shunts[member.sensor].tap;
    if (tap == 0) tap = ++marked;
    watched_.push_back(tap - 1);
  }
  taps_.resize(marked);
  kept_.resize(members.size() * grid_->timeline->steps());
  return true;
}

void FeederTaps::select(int first_step, int steps, bool kept) {
  first_step_ = first_step;
  steps_ = steps;
  const bool single = grid_->timeline->steps() == 1;  // which the kernel solves without vectors
  stride_ = single ? 1 : (steps_ + kWidestVector - 1) / kWidestVector * kWidestVector;
  if (taps_.size() * stride_ > capacity_) {
    capacity_ = taps_.size() * stride_;
    exact_ = Aligned<double>(kExactRows * capacity_);
    rounded_ = Aligned<float>(SweepTap::kRows * capacity_);
  }
  const std::size_t members = control_.members.size();
  for (std::size_t k = 0; k < taps_.size(); ++k) {
    double* rows = exact_.data() + k * kExactRows * stride_;
    taps_[k] = {k < members ? rows : nullptr, rounded_.data() + k * SweepTap::kRows * stride_,
                rows + SweepTap::kRows * stride_, 0};
  }
  settings_.resize(members * steps_);
  for (std::size_t k = 0; k < members; ++k) {
    const double* offsets = &kept_[k * grid_->timeline->steps() + first_step_];
    set_all(k, true, [&](std::size_t step) { return kept ? offsets[step] : 0.0; });
  }
}

inline void FeederTaps::set(std::size_t member, std::size_t step, const Bank::Setting& setting) {
  const Complex tail = setting.tail * (setting.turns * setting.turns);
  const std::array<double, SweepTap::kRows> cells = {
      setting.gain,        setting.z.real(), setting.z.imag(), setting.head.real(),
      setting.head.imag(), tail.real(),      tail.imag()};
  double* exact = exact_.data() + member * kExactRows * stride_ + step;
  float* rounded = rounded_.data() + member * SweepTap::kRows * stride_ + step;
  for (std::size_t row = 0; row < cells.size(); ++row) {
    exact[row * stride_] = cells[row];
    rounded[row * stride_] = to_float(cells[row]);
  }
}

template <class OffsetAt>
void FeederTaps::set_all(std::size_t member, bool afresh, OffsetAt offset_at) {
  Bank::Setting* settings = &settings_[member * steps_];
  double* kept = &kept_[member * grid_->timeline->steps() + first_step_];
  for (std::size_t step = 0; step < steps_; ++step) {
    const double offset = kept[step] = offset_at(step);
    if (!afresh && offset == settings[step].offset) continue;
    const bool as_before = step > 0 && settings[step - 1].offset == offset;
    settings[step] = as_before ? settings[step - 1] : bank(member).at(offset);
    // As in the timeline, the last step fills the last vector.
    for (std::size_t cell = step; cell < (step + 1 == steps_ ? stride_ : step + 1); ++cell) {
      set(member, cell, settings[step]);
    }
  }
}

void FeederTaps::hold_voltages(bool held) {
  for (std::size_t k = 0; k < control_.members.size(); ++k) {
    const double voltage = control_.members[k].rule->controller.voltage;
    taps_[k].held = held ? voltage * voltage : 0;
  }
}

Bank::Arrival FeederTaps::arrival(std::size_t member, std::size_t step) const {
  const double* probes = taps_[member].probes + step;
  return {probes[SweepTap::kP * stride_], probes[SweepTap::kQ * stride_],
          probes[SweepTap::kV2 * stride_]};
}

bool FeederTaps::move() {
  for (std::size_t k = 0; k < control_.members.size(); ++k) {
    const double* v2 = taps_[watched_[k]].probes + SweepTap::kV2 * stride_;
    const bool at_head = control_.members[k].tapped_at_head();
    for (std::size_t step = 0; step < steps_; ++step) {
      // Where a voltage was held, that is the one at which the current flowed.
      Bank::Arrival arrived = arrival(k, step);
      const double sag = taps_[k].held == 0 ? 0 : arrived.v2 - taps_[k].held;
      arrived.v2 -= sag;
      TapControl::Reading& reading = control_.reading(k, step);
      reading = bank(k).reading(v2[step], at_head, settings_[k * steps_ + step], arrived);
      reading.level += sag;
    }
  }
  if (!control_.move()) return false;
  for (std::size_t k = 0; k < control_.members.size(); ++k) {
    set_all(k, false, [&](std::size_t step) { return control_.offset(k, step); });
  }
  return true;
}

void FeederTaps::add_loading(SweepResult& result) const {
  for (std::size_t k = 0; k < control_.members.size(); ++k) {
    double excess = -1;
    for (std::size_t step = 0; step < steps_; ++step) {
      const Bank::Loading loading =
          bank(k).loading2(settings_[k * steps_ + step], arrival(k, step));
      result.loading2 = std::max(result.loading2, loading.rated);
      excess = std::max(excess, loading.normal - 1);
    }
    result.worst = std::max(result.worst, excess);
    result.violation += std::max(excess, 0.0);
  }
}

const Bank* FeederTaps::bank_at(int position, std::span<const double>& offsets) const {
  const auto& members = control_.members;
  const auto found = std::ranges::lower_bound(members, position, {}, &TapControl::Member::place);
  if (found == members.end() || found->place != position) return nullptr;
  const std::size_t steps = grid_->timeline->steps();
  offsets = std::span(kept_).subspan((found - members.begin()) * steps, steps);
  return &banks_[bank_of_[found->arc]];
}

}  // namespace reconf
