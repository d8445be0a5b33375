#include "restore/restorer.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <utility>

#include "grid/split_lines.hpp"
#include "support/random.hpp"

namespace reconf {
namespace {

// The share by which a large area shrinks before it is restored afresh.
constexpr double kShrinkage = 0.02, kShrinkageToSteer = 0.1;
// Nominal nanoseconds for a node of a feeder that is worked out, and for a tie of any other.
constexpr double kWorkPerNode = 50, kWorkPerTie = 4;

}  // namespace

std::unique_ptr<Restorer::WholeLines> Restorer::whole_lines(const Model& model) {
  if (std::ranges::none_of(model.grid.nodes, &Node::inner)) return nullptr;
  JoinedLines joined = join_lines(model.grid);
  std::vector<int> line_of(model.grid.edges.size());
  std::iota(line_of.begin(), line_of.end(), 0);
  for (int line = 0; line < std::ssize(joined.switches); ++line) {
    if (joined.switches[line] >= 0) line_of[joined.switches[line]] = line;
  }
  return std::make_unique<WholeLines>(
      WholeLines{Model(std::move(joined.grid), model.sweep.kernel, model.sweep.general),
                 std::move(joined.switches), std::move(line_of)});
}

Restorer::Restorer(const Model& model, unsigned memory_bits)
    : whole_(whole_lines(model)),
      grid_(whole_ ? &whole_->model.grid : &model.grid),
      limited_(grid_->limits_restoration()),
      loaded_(model.grid.edges.size(), 1),
      layout_(*grid_),
      flow_(whole_ ? whole_->model : model, layout_),
      backfeed_(*grid_, layout_, flow_),
      zones_(*grid_, layout_),
      inheritance_{Inheritance(*grid_, layout_, zones_, kRemote),
                   Inheritance(*grid_, layout_, zones_, kManual)},
      current_(grid_->roots.size()),
      memory_(std::size_t{1} << memory_bits) {}

void Restorer::load(const std::uint8_t* closed) {
  constexpr std::size_t kBlock = 128;  // of edges, which are nearly all as they were
  flow_.isolate({});
  for (std::size_t first = 0; first < loaded_.size(); first += kBlock) {
    const std::size_t end = std::min(first + kBlock, loaded_.size());
    if (std::memcmp(&loaded_[first], closed + first, end - first) == 0) continue;
    for (std::size_t e = first; e < end; ++e) {
      if (std::exchange(loaded_[e], closed[e]) == closed[e]) continue;
      const int line = whole_ ? whole_->line_of[e] : static_cast<int>(e);
      const int other_end = whole_ ? whole_->switches[line] : -1;
      const bool turned = other_end >= 0 && closed[other_end] == 0;
      layout_.set(line, closed[line] != 0 && !turned, turned);
    }
  }
  flow_.forget(layout_.update());
}

bool Restorer::restore_zone(int point, Abilities stage, Trust trust, const ZoneVisit& visit) {
  Inheritance& inheritance = inheritance_[Zones::index(stage)];
  const int span = stage == kManual ? kUntilRepair : kUntilManual;
  const int earlier = stage == kManual ? remote_at_[zones_[point].top[kUntilManual]] : -1;
  const auto heir = inheritance.heir(point, earlier);
  const bool as_it_is = heir && (heir->safe || heir->large);
  const bool trusted =
      heir &&
      (trust == Trust::kAll ? heir->likely : trust == Trust::kSafe && as_it_is && heir->lighter);
  if (trust == Trust::kAll && heir && !heir->safe && (trusted || heir->large)) in_doubt_ = true;
  Restored restored;
  if (trusted) {
    restored = {{}, {}, heir->served, heir->kept_out, heir->whole};
    if (stage == kRemote) restored.arcs = inheritance.arcs(point, *heir);
  } else {
    Proposal proposal;
    if (heir) proposal = {inheritance.arcs(point, *heir), heir->large && !heir->whole};
    restored =
        backfeed_.restore(zones_.zone(point, stage), earlier < 0 ? nullptr : &remote_[earlier],
                          heir ? &proposal : nullptr);
  }
  if (stage == kRemote && !restored.arcs.empty()) {
    remote_at_[point] = static_cast<int>(remote_.size());
    remote_.push_back(restored);
  }
  // What may go unchecked is not handed on, so that checking it makes no difference.
  if (!trusted && !as_it_is) inheritance.bequeath(point, earlier, restored, flow_);
  return (trusted && restored.whole) || visit(span, point, restored);
}

bool Restorer::restore_zones(Trust trust, const ZoneVisit& visit) {
  remote_.clear();
  remote_at_.assign(zones_.size(), -1);
  for (Inheritance& each : inheritance_) {
    each.start(trust == Trust::kAll ? kShrinkageToSteer : kShrinkage);
  }
  for (int at = Zones::kRootPoint; at < zones_.size(); ++at) {
    const Zones::Point& point = zones_[at];
    for (const Abilities stage : {kRemote, kManual}) {
      if (point.ties[Zones::index(stage)] == 0) continue;
      inheritance_[Zones::index(stage)].enter(at);
      const bool fails = point.faults[stage == kManual ? kFaultCount : kUntilManual] > 0;
      if (fails && !restore_zone(at, stage, trust, visit)) return false;
    }
  }
  return true;
}

bool Restorer::for_each_unit(const std::function<bool(const Zone&, const Member&)>& visit) {
  for (const int node : zones_.nodes().subspan(1)) {
    const Edge& edge = grid_->edges[layout_.feeding_arc(node) / 2];
    for (int unit = 0; edge.members.size() > 1 && unit < std::ssize(edge.members); ++unit) {
      const Member& member = edge.members[unit];
      if (!is_own_zone(edge, member) || member.faults[kFaultCount] == 0) continue;
      if (!visit(Zone{node, true, kManual, unit}, member)) return false;
    }
  }
  return true;
}

double Restorer::hours_without(const Member& unit) {
  const Faults hours = unit.faults * cut_off(unit.branch);
  return hours[kUntilRemote] + hours[kUntilManual] + hours[kUntilRepair];
}

std::uint64_t Restorer::neighbourhood_key(int feeder) const {
  std::uint64_t key = layout_.key(feeder);
  for (const int arc : layout_.open_arcs(feeder)) {
    const int other = layout_.feeder_beyond(arc);
    if (other < 0) return 0;  // a dead part, which may lead to any feeder
    key += mix(layout_.key(other) + arc);
  }
  return key | 1U;
}

bool Restorer::add_outage(Subareas subareas, const Enough& enough) {
  if (!limited_) return true;
  const bool assumed = subareas == Subareas::kAssumed;
  flow_.require(assumed ? PeakFlow::Proof::kEstimate : PeakFlow::Proof::kSafe);
  backfeed_.set_haste(assumed);
  Outage sum;
  // First those that are remembered, which may already be enough.
  unknown_.clear();
  std::size_t nodes_done = grid_->nodes.size();
  for (int feeder = 0; feeder < std::ssize(current_); ++feeder) {
    const std::uint64_t key = neighbourhood_key(feeder);
    Remembered& own = current_[feeder];
    const auto serves = [&](const Remembered& each) {
      return key != 0 && each.key == key && (assumed || each.confirmed);
    };
    if (!serves(own)) own = serves(slot(key)) ? slot(key) : Remembered{};
    sum += own.outage;
    work_ += kWorkPerTie * static_cast<double>(1 + layout_.open_arcs(feeder).size());
    if (own.key != 0) continue;
    unknown_.emplace_back(feeder, key);
    nodes_done -= layout_.feeder(feeder).size();
  }
  const auto goes_on = [&](int point) {
    const double done = static_cast<double>(nodes_done) + 0.5 * point;
    return !enough || !enough(sum, done / static_cast<double>(grid_->nodes.size()));
  };
  for (const auto& [feeder, key] : unknown_) {
    if (!goes_on(0)) return false;
    zones_.find(feeder);
    work_ += kWorkPerNode * static_cast<double>(zones_.nodes().size());
    in_doubt_ = false;
    flow_.take_doubt();
    backfeed_.take_doubt();
    Remembered& own = current_[feeder];
    const auto add = [&](double hours, const Restored& restored) {
      if (restored.whole) return;
      own.outage.add_hours(hours, restored.kept_out);
      sum.add_hours(hours, restored.kept_out);
    };
    const auto add_zone = [&](int span, int point, const Restored& restored) {
      add(zones_[point].faults[span], restored);
      return goes_on(point);
    };
    const auto add_unit = [&](const Zone& lost, const Member& unit) {
      if (!flow_.without_unit(lost, false).must_shed()) return true;
      add(hours_without(unit), backfeed_.restore(lost, nullptr, nullptr));
      return goes_on(zones_.size());
    };
    const Trust trust = assumed ? Trust::kAll : Trust::kSafe;
    if (!restore_zones(trust, add_zone) || !for_each_unit(add_unit)) return false;
    nodes_done += zones_.nodes().size();
    own.key = key;
    own.confirmed = !in_doubt_ && !flow_.take_doubt() && !backfeed_.take_doubt();
    if (key != 0) slot(key) = own;
  }
  return true;
}

}  // namespace reconf
