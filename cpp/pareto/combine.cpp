// The front of a sum is found part by part: add each point of the next part to each sum so far, and
// keep the non-dominated. With many parts the sums outgrow any limit and must be thinned. The front
// is then incomplete anyway, and the work that is left is shared out among the remaining parts.

#include "pareto/combine.hpp"

#include <algorithm>
#include <utility>

#include "pareto/crowding.hpp"

namespace reconf {
namespace {

constexpr std::size_t kPointsAfterDeadline = 64;  // of each part, that are still added
constexpr std::size_t kMinSums = 256;             // carried on, however little work is left
constexpr std::size_t kBatch = 500'000;           // sums that are held at once, unfiltered
// The sums that may be filtered for each point carried, by the number of objectives: a few seconds.
constexpr std::array<double, kMaxObjectives + 1> kSumsPerPoint = {0, 300, 300, 200, 120};

/// What a part costs for each sum so far, in sums filtered. With two objectives, a binary search
/// turns away most sums with its later points, at a small fraction of that.
double cost_of(const Archive& part) {
  constexpr double kSearchesPerFiltering = 30;
  const auto size = static_cast<double>(part.size());
  if (part.objectives() > 2) return size;
  return std::min<double>(size, kPointsAfterDeadline) + size / kSearchesPerFiltering;
}

/// A point's `open` holds only where it came from: {-1 - the earlier sum, the part's point}.
template <class OutOfTime>
Archive add_part(const Archive& sums, const Archive& part, std::size_t most,
                 OutOfTime out_of_time) {
  Archive next(sums.objectives());
  const bool searchable = sums.objectives() <= 2;
  std::vector<Point> batch;
  const auto add_point = [&](int point) {
    const Point& added = part.points()[point];
    for (int k = 0; k < std::ssize(sums.points()); ++k) {
      Values values = sums.values()[k];
      for (int m = 0; m < sums.objectives(); ++m) values[m] += added.values[m];
      if (searchable && next.beats(values)) continue;
      // The first is negative, so that sorting keeps it first.
      batch.push_back({values, sums.points()[k].switching + added.switching, {-1 - k, point}});
    }
    if (batch.size() > (searchable ? next.size() : kBatch))
      next.offer_all(std::exchange(batch, {}));
    if (next.size() / 4 > most) next.thin(2 * most);
  };
  // The well-spread points go first: they rule out most other sums.
  if (!visit_spread_first(part.values(), part.objectives(), kPointsAfterDeadline, out_of_time,
                          add_point)) {
    next.mark_thinned();
  }
  if (!batch.empty()) next.offer_all(std::move(batch));
  return next;
}

}  // namespace

Archive combine(const std::vector<Archive>& parts, std::size_t most, const Control& control,
                double deadline_s) {
  const int objectives = parts.front().objectives();
  const auto out_of_time = [&] { return control.cancelled() || now_s() > deadline_s; };
  double sums_left = kSumsPerPoint[objectives] * static_cast<double>(most);
  double cost_left = 0;
  for (const Archive& part : parts) cost_left += cost_of(part);

  std::vector<std::vector<std::pair<int, int>>> origins;
  Archive sums(objectives);
  sums.offer({}, 0, {});
  bool thinned = false;
  for (const Archive& part : parts) {
    sums_left -= static_cast<double>(sums.size()) * cost_of(part);
    cost_left -= cost_of(part);
    sums = add_part(sums, part, most, out_of_time);
    thinned = thinned || part.thinned() || sums.thinned() || sums.size() > most;
    std::size_t carried = most;
    if (&part != &parts.back() && (thinned || out_of_time())) {
      const double affordable = out_of_time() ? 0 : std::min<double>(sums_left / cost_left, most);
      carried = std::min(most, static_cast<std::size_t>(std::max<double>(affordable, kMinSums)));
    }
    sums.thin(carried);
    thinned = thinned || sums.thinned();
    auto& stage = origins.emplace_back();
    for (const Point& point : sums.points()) stage.emplace_back(-1 - point.open[0], point.open[1]);
  }

  std::vector<Point> points = sums.points();
  for (int k = 0; k < std::ssize(points); ++k) {
    OpenEdges& open = points[k].open = {};
    int at = k;
    for (std::size_t stage = parts.size(); stage-- > 0;) {
      const auto [earlier, point] = origins[stage][at];
      const OpenEdges& own = parts[stage].points()[point].open;
      open.insert(open.end(), own.begin(), own.end());
      at = earlier;
    }
    std::ranges::sort(open);
  }
  Archive whole(objectives);
  whole.offer_all(std::move(points));
  if (thinned) whole.mark_thinned();
  return whole;
}

}  // namespace reconf
