#include "restore/inheritance.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace reconf {
namespace {

constexpr int kLargeArea = 200;  // nodes
// With no more than this share of its load fed in, less of an area is less of a burden everywhere.
constexpr double kMostFeeding = 0.03;
constexpr double kRounding = 1e-12;

}  // namespace

Inheritance::Inheritance(const Grid& grid, const Layout& layout, const Zones& zones,
                         Abilities stage)
    : grid_(&grid), layout_(&layout), zones_(&zones), stage_(stage) {
  for (const Node& node : grid.nodes) {
    const Complex load = node.peak_load.parts[0];
    feeding_kva_.push_back(std::abs(node.shunt) + std::abs(node.peak_generation.at(1)) -
                           std::min(load.real(), 0.0) - std::min(load.imag(), 0.0));
  }
  for (const Edge& edge : grid.edges) {
    for (const int end : {0, 1}) feeding_kva_[edge.node[end]] += std::abs(edge.shunt[end]);
  }
}

void Inheritance::start(double shrinkage) {
  shrinkage_ = shrinkage;
  estates_.clear();
  estate_of_.assign(zones_->size(), -1);
  subtrees_.resize(zones_->nodes().size());
}

std::optional<Inheritance::Heir> Inheritance::heir(int point, int earlier) const {
  const int piece = estate_of_[point] < 0 ? -1 : zones_->piece_with_ties(point, stage_);
  if (piece < 0) return std::nullopt;
  const Estate& estate = estates_[estate_of_[point]];
  const Subtree& own = subtrees_[piece];
  const bool same_ties = (*zones_)[point].ties[Zones::index(stage_)] == estate.ties;
  const auto area = static_cast<double>(layout_->subtree(zones_->nodes()[piece]).size());
  const double before = estate.restored.served.load_kw;
  const double freed = before - own.served.load_kw;
  const bool large =
      area > kLargeArea && estate.area - area <= shrinkage_ * area && freed <= shrinkage_ * before;
  const bool whole = own.dead == 0;
  const bool inherits = whole ? same_ties || (estate.direct && !own.fed_from_above)
                              : same_ties && earlier == estate.earlier &&
                                    (large || (!own.live && freed <= kRounding * before)) &&
                                    !estate.restored.whole;
  if (!inherits) return std::nullopt;
  const Complex less = estate.drawn - own.drawn;
  const bool safe = whole && estate.safe && less.real() >= 0 && less.imag() >= 0;
  const auto up_to = [&](Hosts last) { return estate.hosts <= (whole ? last : Hosts::kOthers); };
  const bool lighter = up_to(Hosts::kOwnAsBefore);
  return Heir{piece,   own.served,      own.waiting, whole, up_to(Hosts::kOwn),
              lighter, lighter && safe, large};
}

std::vector<int> Inheritance::arcs(int point, const Heir& heir) const {
  const int top = zones_->nodes()[heir.piece];
  std::vector<int> kept;
  std::ranges::copy_if(estates_[estate_of_[point]].restored.arcs, std::back_inserter(kept),
                       [&](int arc) {
                         const int node = grid_->graph.head(arc);
                         return layout_->feeder_of(node) < 0 || layout_->is_beyond(node, top);
                       });
  return kept;
}

void Inheritance::bequeath(int point, int earlier, Restored restored, const PeakFlow& flow) {
  const Graph& graph = grid_->graph;
  const int top = zones_->nodes()[point / 2];
  const auto area = layout_->subtree(top);
  const auto subtrees = std::span(subtrees_).subspan(point / 2, area.size());
  std::ranges::fill(subtrees, Subtree{});
  for (std::size_t at = area.size(); at-- > 0;) {
    const int node = area[at];
    Subtree& own = subtrees[at];
    (flow.live(node) ? own.served : own.waiting) += served_at(grid_->nodes[node]);
    own.live = flow.live(node);
    if (own.live) own.drawn += grid_->nodes[node].peak_load.parts[0];
    own.feeding_kva += feeding_kva_[node];
    own.dead += own.live ? 0 : 1;
    own.fed_from_above = flow.feeding_arc(node) == layout_->feeding_arc(node);
    if (at == 0) break;
    Subtree& parent = subtrees_[layout_->position(graph.tail(layout_->feeding_arc(node)))];
    parent.served += own.served;
    parent.waiting += own.waiting;
    parent.dead += own.dead;
    parent.drawn += own.drawn;
    parent.feeding_kva += own.feeding_kva;
  }
  const Subtree& all = subtrees.front();
  bool direct = true;
  int ties = 0;
  int own_ties = 0;
  for (const int arc : restored.arcs) {
    if (layout_->closed(arc / 2)) continue;
    const bool is_source = flow.supply(graph.tail(arc)) == Supply::kHealthy;
    direct = direct && is_source && layout_->feeder_of(graph.head(arc)) >= 0;
    ties += is_source ? 1 : 0;
    own_ties += is_source && layout_->feeder_of(graph.tail(arc)) == layout_->feeder_of(top) ? 1 : 0;
  }
  const bool as_before = ties == 1 && all.waiting.load_kw == 0;
  const Hosts hosts = own_ties == 0 ? Hosts::kOthers
                      : as_before   ? Hosts::kOwnAsBefore
                      : ties == 1   ? Hosts::kOwn
                                    : Hosts::kMixed;
  const bool safe = restored.had_margin && all.feeding_kva <= kMostFeeding * all.drawn.real();
  estate_of_[point] = static_cast<int>(estates_.size());
  estates_.push_back({std::move(restored), (*zones_)[point].ties[Zones::index(stage_)], earlier,
                      static_cast<int>(area.size()), all.drawn, direct, safe, hosts});
}

}  // namespace reconf
