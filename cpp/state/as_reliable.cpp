#include "state/as_reliable.hpp"

#include <atomic>

#include "restore/contingencies.hpp"
#include "state/configuration.hpp"

namespace reconf {

std::optional<std::size_t> first_as_reliable(const NetworkModel& network,
                                             std::span<const OpenBranches> rows, double ceiling,
                                             ThreadPool& pool) {
  std::atomic<std::size_t> first = rows.size();
  const auto check = [&](std::size_t row) {
    if (row >= first) return;
    pool.control().advance(1 / static_cast<double>(rows.size()));
    const std::valarray<bool> closed = network.states(rows.subspan(row, 1));
    const Configuration state(network, std::begin(closed));
    if (limited_ens_exceeds(state.network().model, state.edges().data(), ceiling, pool.control()))
      return;
    for (std::size_t seen = first; row < seen && !first.compare_exchange_weak(seen, row);) {
    }
  };
  // Mostly the first will do, and work on the others would only be waited for.
  pool.run(1, [&](std::size_t row, int /*worker*/) { check(row); });
  if (first > 0) pool.run(rows.size() - 1, [&](std::size_t k, int /*worker*/) { check(k + 1); });
  if (first == rows.size()) return std::nullopt;
  return first.load();
}

}  // namespace reconf
