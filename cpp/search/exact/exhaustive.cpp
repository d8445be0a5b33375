// Enumeration of every radial configuration.
//
// Some edge of each loop is open. So take a tie and split the configurations by the first open
// edge of its loop: either the tie stays open, or it is closed for good together with the edges
// before the one that opens. Each case is again a radial configuration with one tie fewer to
// decide, so there are no dead ends and no repeats.
//
// A limit on switching operations cuts off whole cases. Ties that have been closed stay so, so each
// tie gives way to an edge that was closed at the start, and can save no more operations than the
// cheapest of those would. That is none at all from a radial operated state, but one with both a
// loop and a dead bus has exchanges that lower the count.

#include "search/exact/exhaustive.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <optional>
#include <utility>

#include "search/search.hpp"
#include "support/order.hpp"

namespace reconf {
namespace {

constexpr std::size_t kTasks = 256;  // fixed, so that the result does not depend on the threads
constexpr std::size_t kMaxNodesCopied = 2'000'000;  // by all tasks together: bounds the memory
// Successive configurations share most feeders, so a small cache serves. A grid that is all one
// feeder needs none.
constexpr unsigned kEnumerationCacheBits = 9;

/// The configurations that keep the first `decided` slots and the locked edges of this one.
struct Case {
  Forest forest;
  std::vector<int> locked;  // by edge: how many enclosing cases keep it closed
  int decided = 0;
  double share = 1;            // of the progress
  int stride = 1, offset = 0;  // which of the next tie's sub-cases it takes
};

/// For each slot, the most operations after deciding it from which the later slots could still get
/// back to the goal's limit. Puts the slots that can save the most first, which tightens that.
std::vector<double> switching_limits(Forest& forest, const Goal& goal) {
  double cheapest = kInfinity;
  for (int edge = 0; edge < std::ssize(forest.grid().edges); ++edge) {
    if (forest.closed()[edge] == 0 || !forest.grid().edges[edge].switchable) continue;
    cheapest = std::min<double>(cheapest, forest.cost_to_open(edge));
  }
  const auto saving = [&](int slot) {
    return std::max(forest.cost_to_open(forest.open()[slot]) - cheapest, 0.0);
  };
  OpenEdges open = rising_order(forest.slots(), [&](int slot) { return -saving(slot); });
  for (int& slot : open) slot = forest.open()[slot];
  forest.reset(open);
  std::vector<double> limits(open.size(), goal.max_switching);
  for (int slot = forest.slots() - 1; slot > 0; --slot)
    limits[slot - 1] = limits[slot] + saving(slot);
  return limits;
}

/// Steps a case through its sub-cases for one tie, and back.
class Splitter {
 public:
  /// The first sub-case is the case as it stands.
  void begin(const Case& whole, int slot) {
    loop_.arcs.clear();
    if (whole.forest.can_close(slot)) whole.forest.find_loop(slot, loop_);
    place_ = -1;
    moved_ = false;
  }

  [[nodiscard]] std::size_t most_cases() const { return loop_.arcs.size(); }

  /// False, with the case as it was at `begin`, once there are no more.
  bool next(Case& whole, const std::vector<double>& limits) {
    if (loop_.arcs.empty()) return false;
    Forest& forest = whole.forest;
    const int tie = loop_.edge(loop_.tie);
    if (moved_) {
      forest.find_loop(loop_.slot, back_);
      const auto found = std::ranges::find(back_.arcs, tie, [](int arc) { return arc / 2; });
      forest.exchange(back_, static_cast<int>(found - back_.arcs.begin()));
      ++whole.locked[loop_.edge(place_)];
    } else {
      ++whole.locked[tie];
    }
    while (++place_ < loop_.size()) {
      if (place_ == loop_.tie) continue;
      if (forest.can_open(loop_, place_) && whole.locked[loop_.edge(place_)] == 0 &&
          forest.switching_after(loop_, place_) <= limits[loop_.slot]) {
        forest.exchange(loop_, place_);
        return moved_ = true;
      }
      ++whole.locked[loop_.edge(place_)];
    }
    for (const int arc : loop_.arcs) --whole.locked[arc / 2];
    return false;
  }

 private:
  Loop loop_, back_;
  int place_ = 0;
  bool moved_ = false;
};

/// The rest of a case's sub-cases, which leaves it as the first. Where those are more than `most`,
/// it is dealt out among a few copies instead, as each takes memory in proportion to the grid.
std::vector<Case> split(Case& whole, const std::vector<double>& limits, std::size_t most) {
  constexpr int kCopies = 16;  // enough to keep as many threads busy
  std::vector<Case> parts;
  Splitter splitter;
  splitter.begin(whole, whole.decided);
  if (splitter.most_cases() > most) {
    whole.stride = kCopies;
    for (int offset = 1; offset < kCopies; ++offset) parts.emplace_back(whole).offset = offset;
  } else {
    ++whole.decided;
    while (splitter.next(whole, limits)) parts.push_back(whole);
  }
  whole.share /= static_cast<double>(parts.size() + 1);
  for (Case& part : parts) part.share = whole.share;
  return parts;
}

std::vector<Case> split_into_tasks(const Forest& start, const std::vector<double>& limits) {
  const Grid& grid = start.grid();
  const std::size_t most =
      std::clamp<std::size_t>(kMaxNodesCopied / (grid.nodes.size() + 1), 2, kTasks);
  std::vector<Case> cases{{start, std::vector<int>(grid.edges.size())}};
  for (bool any = true; any;) {
    any = false;
    for (std::size_t k = 0, known = cases.size(); k < known && cases.size() < most; ++k) {
      if (cases[k].decided == cases[k].forest.slots() || cases[k].stride > 1) continue;
      std::ranges::move(split(cases[k], limits, most), std::back_inserter(cases));
      any = true;
    }
  }
  return cases;
}

Run visit_all(Case& task, Search& search, const std::vector<double>& limits) {
  std::vector<Splitter> splitters(task.forest.slots() - task.decided);
  int depth = 0;
  const auto deepen = [&](std::ptrdiff_t to) {
    for (; depth < to; ++depth) splitters[depth].begin(task, task.decided + depth);
  };
  deepen(splitters.empty() ? 0 : 1);
  int sub_case = 0;
  do {
    if (sub_case % task.stride == task.offset) {
      deepen(std::ssize(splitters));
      if (task.forest.switching() <= search.goal().max_switching) search.score(task.forest);
    }
    while (depth > 0 && !splitters[depth - 1].next(task, limits)) --depth;
    sub_case += depth == 1 ? 1 : 0;
  } while (depth > 0 && !search.halted());
  return search.finish(StopReason::kExhausted);
}

/// The determinant of the loop matrix, which by Kirchhoff's theorem counts the configurations.
double count_all(const Forest& forest, const std::vector<Loop>& loops) {
  const std::size_t size = loops.size();
  std::vector<double> matrix(size * size);
  std::vector<int> direction(forest.grid().edges.size());
  for (std::size_t row = 0; row < size; ++row) {
    const auto sign = [](int arc) { return arc % 2 == 0 ? 1 : -1; };
    for (const int arc : loops[row].arcs) {
      direction[arc / 2] = forest.grid().edges[arc / 2].switchable ? sign(arc) : 0;
    }
    for (std::size_t column = 0; column < size; ++column) {
      for (const int arc : loops[column].arcs) {
        matrix[row * size + column] += sign(arc) * direction[arc / 2];
      }
    }
    for (const int arc : loops[row].arcs) direction[arc / 2] = 0;
  }
  double determinant = 1;
  for (std::size_t pivot = 0; pivot < size; ++pivot) {  // positive definite: no row swaps
    determinant *= matrix[pivot * size + pivot];
    for (std::size_t row = pivot + 1; row < size; ++row) {
      const double factor = matrix[row * size + pivot] / matrix[pivot * size + pivot];
      for (std::size_t column = pivot; column < size; ++column) {
        matrix[row * size + column] -= factor * matrix[pivot * size + column];
      }
    }
  }
  return std::round(determinant);
}

}  // namespace

double count_visits(const Grid& grid, const Goal& goal) {
  constexpr std::size_t kMaxExact = 200;  // loops; the determinant takes their cube
  constexpr int kMaxExchanges = 64;       // beyond this the count is out of reach anyway
  const Forest forest(grid);
  // Configurations k exchanges away pair k ties with edges of their loops, so they number at most
  // the sum, over every k ties, of the product of their choices.
  const int exchanges = (goal.max_switching - forest.switching()) / 2;
  std::vector<double> within(std::clamp(exchanges, 0, std::min(forest.slots(), kMaxExchanges)) + 1);
  within[0] = 1;
  double free_choices = 1;
  std::vector<Loop> loops;
  Loop loop;
  for (int slot = 0; slot < forest.slots(); ++slot) {
    if (!forest.can_close(slot)) continue;
    forest.find_loop(slot, loop);
    double choices = 0;
    double cheap = 0;  // as where a loop of the operated state is opened, which costs nothing more
    for (int place = 0; place < loop.size(); ++place) {
      if (!forest.can_open(loop, place)) continue;
      ++(forest.switching_after(loop, place) < forest.switching() + 2 ? cheap : choices);
    }
    if (choices + cheap == 0) continue;
    if (loops.size() <= kMaxExact) loops.push_back(loop);
    free_choices *= cheap + 1;
    for (std::size_t k = within.size() - 1; k > 0; --k) within[k] += within[k - 1] * choices;
  }
  double bound = 0;
  for (const double count : within) bound += count * free_choices;
  return loops.size() <= kMaxExact ? std::min(bound, count_all(forest, loops)) : bound;
}

Run run_exhaustive(const Model& model, const Goal& goal, const Allowance& allowance,
                   ThreadPool& pool) {
  const double started_s = now_s();
  Goal unthinned = goal;
  unthinned.max_front = std::numeric_limits<std::size_t>::max();
  Forest start(model.grid);
  const std::vector<double> limits = switching_limits(start, goal);
  std::vector<Case> tasks = split_into_tasks(start, limits);
  std::vector<std::optional<Run>> runs(tasks.size());
  const auto visit = [&](std::size_t task, int /*worker*/) {
    if (task > 0 && now_s() > allowance.deadline_s) return;
    Search search(model, unthinned, 0,
                  {allowance.control, allowance.deadline_s, allowance.share * tasks[task].share},
                  model.grid.roots.size() > 1 ? kEnumerationCacheBits : 0);
    search.allow_bounds(0);
    search.confirm_every_restoration();
    runs[task] = visit_all(tasks[task], search, limits);
  };
  if (tasks.size() == 1) {
    visit(0, 0);
  } else {
    pool.run(tasks.size(), visit);
  }

  Run whole(goal.size());
  for (const std::optional<Run>& done : runs) {
    if (!done) {
      const bool cancelled = allowance.control->cancelled();
      whole.stop = cancelled ? StopReason::kInterrupted : StopReason::kTimeLimit;
      continue;
    }
    const Run& run = *done;
    whole.front.merge(run.front);
    if (!run.range.empty) {
      for (const Values& end : {run.range.low, run.range.high}) whole.range.include(end);
    }
    whole.evaluations += run.evaluations;
    whole.stop = std::max(whole.stop, run.stop);
    if (run.violation < whole.violation) {
      whole.violation = run.violation;
      whole.closest = run.closest;
    }
  }
  whole.seconds = now_s() - started_s;
  whole.initial = whole.front;
  whole.history = {{whole.evaluations, whole.seconds, whole.front.values()}};
  return whole;
}

}  // namespace reconf
