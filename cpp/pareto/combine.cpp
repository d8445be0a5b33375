#include "pareto/combine.hpp"

#include <algorithm>
#include <utility>

#include "pareto/crowding.hpp"

namespace reconf {
namespace {

constexpr std::size_t kInAHurry = 64;

}  // namespace

Archive combine(const std::vector<Archive>& parts, std::size_t most, const Control& control,
                double deadline_s) {
  const int objectives = parts.front().objectives();
  const auto hurried = [&] { return control.cancelled() || now_s() > deadline_s; };
  // Until the end, a point's `open` holds only where it came from: {earlier sum, part's point}.
  std::vector<std::vector<std::pair<int, int>>> origins;
  Archive sums(objectives);
  sums.offer({}, 0, {});
  bool thinned = false;
  for (const Archive& part : parts) {
    Archive next(objectives);
    OpenEdges origin(2);
    // Well-spread points of the part go first: they rule out most other sums, and suffice if
    // time runs out.
    std::vector<int> order = least_crowded(part.values(), objectives, kInAHurry);
    const auto spread = std::ssize(order);
    for (int k = 0; k < std::ssize(part.points()); ++k) {
      if (!std::binary_search(order.begin(), order.begin() + spread, k)) order.push_back(k);
    }
    for (std::ptrdiff_t done = 0; done < std::ssize(order); ++done) {
      if (done >= spread && hurried()) {
        thinned = true;
        break;
      }
      const Point& added = part.points()[order[done]];
      for (int k = 0; k < std::ssize(sums.points()); ++k) {
        Values values = sums.values()[k];
        for (int m = 0; m < objectives; ++m) values[m] += added.values[m];
        origin = {-1 - k, order[done]};  // negative, so that sorting keeps it first
        next.offer(values, sums.points()[k].switching + added.switching, origin);
      }
      if (next.size() / 4 > most) next.thin(2 * most);
    }
    next.thin(&part != &parts.back() && hurried() ? std::min(most, 4 * kInAHurry) : most);
    thinned = thinned || part.thinned() || next.thinned();
    auto& stage = origins.emplace_back();
    for (const Point& point : next.points()) stage.emplace_back(-1 - point.open[0], point.open[1]);
    sums = std::move(next);
  }

  Archive whole(objectives);
  for (int k = 0; k < std::ssize(sums.points()); ++k) {
    OpenEdges open;
    int at = k;
    for (std::size_t stage = parts.size(); stage-- > 0;) {
      const auto [earlier, point] = origins[stage][at];
      const OpenEdges& own = parts[stage].points()[point].open;
      open.insert(open.end(), own.begin(), own.end());
      at = earlier;
    }
    whole.offer(sums.values()[k], sums.points()[k].switching, open);
  }
  if (thinned) whole.mark_thinned();
  return whole;
}

}  // namespace reconf
