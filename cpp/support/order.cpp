#include "support/order.hpp"

#include <algorithm>
#include <numeric>

namespace reconf {

std::vector<int> rising_order(const std::vector<double>& keys) {
  std::vector<int> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int position) { return keys[position]; });
  return order;
}

}  // namespace reconf
