#include "grid/timeline.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>

namespace reconf {

Timeline::Timeline(std::span<const double> hours, std::span<const double> profiles)
    : stride_((hours.size() + 15) / 16 * 16) {
  if (hours.empty() || profiles.size() % hours.size() != 0) {
    throw std::invalid_argument("profiles do not match the steps");
  }
  const std::size_t rows = profiles.size() / hours.size() + 1;
  if (rows * stride_ > std::numeric_limits<int>::max()) {
    throw std::invalid_argument("too many profile values");
  }
  steps_ = static_cast<int>(hours.size());
  shapes_ = static_cast<int>(rows);
  hours_ = Aligned<double>(stride_);
  values_ = Aligned<double>(rows * stride_);
  std::ranges::copy(hours, hours_.data());
  std::fill_n(values_.data(), stride_, 1.0);
  for (std::size_t row = 1; row < rows; ++row) {
    const auto profile = profiles.subspan((row - 1) * hours.size(), hours.size());
    double* padded = values_.data() + row * stride_;
    std::fill_n(padded, stride_, profile.back());
    std::ranges::copy(profile, padded);
  }
  rounded_ = Aligned<float>(rows * stride_);
  std::transform(values_.data(), values_.data() + rows * stride_, rounded_.data(), to_float);
}

Complex Timeline::load_at(const std::vector<Demand>& demands, std::ptrdiff_t step) const {
  Complex sum;
  for (const Demand& demand : demands) {
    sum += Complex(demand.p * shape(demand.p_shape)[step], demand.q * shape(demand.q_shape)[step]);
  }
  return sum;
}

void Timeline::add(const Load& load, std::size_t step, Power& power) const {
  for (const int exponent : {0, 1, 2}) {
    const Demand part = load.part(exponent);
    power.parts[exponent] +=
        Complex(part.p * shape(part.p_shape)[step], part.q * shape(part.q_shape)[step]);
  }
}

double Timeline::mean(int row) const {
  return std::inner_product(hours(), hours() + steps_, shape(row), 0.0) /
         std::accumulate(hours(), hours() + steps_, 0.0);
}

}  // namespace reconf
