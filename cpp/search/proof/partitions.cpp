#include "search/proof/partitions.hpp"

#include <algorithm>
#include <utility>

namespace reconf {
namespace {

void mark(std::uint64_t* bits, int bit) {
  bits[bit / 64] |= std::uint64_t{1} << (bit % 64);
}

}  // namespace

Partitions::Partitions(const Grid& grid, const Skeleton& skeleton, const Candidates& feeders,
                       const NodePrices& prices, const Values& constant)
    : constant_(constant) {
  std::vector<int> bit_of(grid.nodes.size(), -1);
  int bits = 0;
  for (const Skeleton::Way& way : skeleton.ways) {
    for (const int node : way.heads) {
      if (bit_of[node] < 0 && !grid.is_root(node)) bit_of[node] = 2 * bits++;
    }
  }
  words_ = bits / 32 + 1;
  needed_.resize(words_);
  for (const int node : skeleton.shared) mark(needed_.data(), bit_of[node]);

  std::size_t count = 0;
  for (const auto& own : feeders) count += own.size();
  bits_.resize(count * words_);
  std::uint64_t* next = bits_.data();
  for (const auto& own : feeders) {
    List& list = lists_.emplace_back();
    for (const Candidate& feeder : own) {
      for (const auto [way, place] : feeder.reaches) {
        const std::vector<int>& heads = skeleton.ways[way].heads;
        for (int k = 0; k < place; ++k) mark(next, bit_of[heads[k]]);
        for (int k = place; k + 1 < std::ssize(heads); ++k) mark(next, bit_of[heads[k]] + 1);
      }
      list.push_back({prices.reduced_cost(feeder), &feeder, next});
      next += words_;
    }
    std::ranges::stable_sort(list, {}, &Entry::cost);
  }
}

class Partitions::Walk {
 public:
  Walk(const Partitions& all, const Visitor& visitor, ProofBudget& budget)
      : all_(all),
        visitor_(visitor),
        budget_(budget),
        levels_(all.lists_.size() + 1),
        reach_(all.words_) {
    levels_[0] = {all.lists_, std::vector<std::uint64_t>(all.words_), all.constant_};
  }

  /// Takes every `shares`-th feeder of the shortest list, and all that goes with it.
  // NOLINTNEXTLINE(misc-no-recursion): as deep as there are heads
  void choose(double room, std::size_t share, std::size_t shares) {
    Level& level = levels_[chosen_.size()];
    if (level.lists.empty()) return share == 0 ? visitor_.visit(chosen_) : void();
    // At the top, a list too short to be shared out comes last.
    const auto length = [&](const List& list) {
      return std::pair(list.size() < shares, list.size());
    };
    std::swap(*std::ranges::min_element(level.lists, {}, length), level.lists.back());
    const List& list = level.lists.back();
    double others = 0;
    for (std::size_t k = 0; k + 1 < level.lists.size(); ++k) others += level.lists[k].front().cost;
    for (std::size_t k = share; k < list.size() && list[k].cost + others <= room; k += shares) {
      budget_.take_from(work);
      if (budget_.spent()) return;
      if (!filter(list[k], room - list[k].cost - others)) continue;
      chosen_.push_back(list[k].feeder);
      choose(room - list[k].cost, 0, 1);
      chosen_.pop_back();
    }
  }

  double work = 0;

 private:
  struct Level {
    std::vector<List> lists;  // of the heads that are left, with the feeders that still fit
    std::vector<std::uint64_t> taken;
    Values values;
  };

  /// Makes the next level. False if it holds no configuration that is wanted.
  bool filter(const Entry& entry, double slack) {
    const Level& level = levels_[chosen_.size()];
    Level& next = levels_[chosen_.size() + 1];
    const std::size_t words = all_.words_;
    next.taken = level.taken;
    for (std::size_t w = 0; w < words; ++w) reach_[w] = next.taken[w] |= entry.bits[w];
    next.values = level.values;
    for (const int k : {0, 1}) next.values[k] += entry.feeder->values[k];
    Values least = next.values;
    next.lists.resize(level.lists.size() - 1);
    work += 40;
    for (std::size_t head = 0; head < next.lists.size(); ++head) {
      List& kept = next.lists[head];
      kept.clear();
      const double cheapest = level.lists[head].front().cost;
      Values own{kInfinity, kInfinity};
      for (const Entry& other : level.lists[head]) {
        if (other.cost - cheapest > slack) break;
        work += 4;
        std::uint64_t clash = 0;
        for (std::size_t w = 0; w < words; ++w) clash |= other.bits[w] & entry.bits[w];
        if (clash != 0) continue;
        kept.push_back(other);
        for (std::size_t w = 0; w < words; ++w) reach_[w] |= other.bits[w];
        for (const int k : {0, 1}) own[k] = std::min(own[k], other.feeder->values[k]);
      }
      if (kept.empty()) return false;
      slack -= kept.front().cost - cheapest;
      for (const int k : {0, 1}) least[k] += own[k];
    }
    for (std::size_t w = 0; w < words; ++w) {
      if ((all_.needed_[w] & ~reach_[w]) != 0) return false;
    }
    return visitor_.wants(least);
  }

  const Partitions& all_;
  const Visitor& visitor_;
  ProofBudget& budget_;
  std::vector<Level> levels_;
  std::vector<const Candidate*> chosen_;
  std::vector<std::uint64_t> reach_;
};

void Partitions::visit(double most, std::size_t share, std::size_t shares, const Visitor& visitor,
                       ProofBudget& budget) const {
  if (std::ranges::any_of(lists_, &List::empty)) return;
  Walk walk(*this, visitor, budget);
  walk.choose(most, share, shares);
  budget.take_from(walk.work, 0);
}

}  // namespace reconf
