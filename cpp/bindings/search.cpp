#include <algorithm>

#include "bindings/bindings.hpp"
#include "grid/spare.hpp"
#include "search/proof/proof.hpp"
#include "solve/solve.hpp"

namespace reconf::bindings {
namespace {

/// A goal on a network, with the branches to leave as operated.
class SearchSpace {
 public:
  SearchSpace(const Core& core, const std::vector<int>& objectives, const std::vector<int>& fixed,
              std::optional<int> max_switching, std::size_t max_front, bool within_limits)
      : core_(&core) {
    goal_.objectives = to_objectives(objectives);
    goal_.max_switching = max_switching.value_or(goal_.max_switching);
    goal_.max_front = max_front;
    goal_.prices = core.reduction.network.prices;
    goal_.within_limits = within_limits && core.model.grid.restoration.backfeed &&
                          std::ranges::any_of(goal_.objectives, counts_outage_hours);
    if (goal_.size() > kMostObjectives || max_front == 0) throw py::value_error("no such goal");
    std::vector<int> edges;
    for (const int branch : fixed) {
      if (const int edge = core.reduction.edge_of.at(branch); edge >= 0) edges.push_back(edge);
    }
    if (edges.empty()) return;
    restricted_.emplace(core.model.grid.with_fixed(edges), core.model.sweep.kernel);
    core.reduction.require_radial_choice(restricted_->grid);
  }

  [[nodiscard]] int least_switching() const { return Forest(model().grid).switching(); }

  [[nodiscard]] bool is_large() const { return reconf::is_large(model().grid, goal_); }

  [[nodiscard]] std::pair<double, double> enumeration_size() const {
    const Enumeration enumeration = reconf::enumeration_size(model(), goal_);
    return {enumeration.configurations, enumeration.seconds};
  }

  [[nodiscard]] py::tuple solve(const Method& method, const std::vector<std::uint64_t>& seeds,
                                int threads, double time_limit_s,
                                const py::object& progress) const {
    if (least_switching() > goal_.max_switching) throw py::value_error("no radial configuration");
    std::vector<Run> runs;
    const bool interrupted = run_watched(threads, progress, [&](ThreadPool& pool) {
      runs = reconf::solve(model(), goal_, method, seeds, time_limit_s, pool);
    });
    py::list records;
    for (const Run& run : runs) records.append(record(run));
    return py::make_tuple(records, interrupted);
  }

  [[nodiscard]] int obstacle_to_proof() const {
    return static_cast<int>(reconf::obstacle_to_proof(model(), goal_));
  }

  /// `known` has rows of open branches. Returns the record, the obstacle, the gap, and whether
  /// Ctrl-C came.
  [[nodiscard]] py::tuple prove(const Array<int>& known, int threads, double time_limit_s,
                                double most_work_s, const py::object& progress) const {
    if (obstacle_to_proof() != 0) throw py::value_error("the proof does not apply");
    const auto branch = known.unchecked<2>();
    std::vector<OpenEdges> forests;
    for (int row = 0; row < branch.shape(0); ++row) {
      std::vector<std::uint8_t> open(model().grid.edges.size());
      for (int k = 0; k < branch.shape(1) && branch(row, k) >= 0; ++k) {
        open.at(core_->reduction.edge_of.at(branch(row, k))) = 1;
      }
      forests.push_back(forest_for(model().grid, open));
    }
    std::optional<Proof> proof;
    const bool interrupted = run_watched(threads, progress, [&](ThreadPool& pool) {
      const Allowance allowance{&pool.control(), now_s() + time_limit_s};
      // As one task, so that the pool keeps watch between the stages.
      pool.run(1, [&](std::size_t /*task*/, int /*worker*/) {
        proof = reconf::prove(model(), goal_, forests, allowance, {1e9 * most_work_s}, pool);
      });
    });
    if (!proof) throw py::value_error("the proof did not run");
    return py::make_tuple(record(proof->run), static_cast<int>(proof->obstacle), proof->gap,
                          interrupted);
  }

  /// The rows that make up the front of these configurations, and whether it had to be thinned.
  [[nodiscard]] std::pair<std::vector<int>, bool> select(const Array<double>& values,
                                                         const Array<int>& opened) const {
    const auto value = values.unchecked<2>();
    const auto branch = opened.unchecked<2>();
    if (value.shape(1) != goal_.size() || branch.shape(0) != value.shape(0)) {
      throw py::value_error("wrong shape");
    }
    const py::gil_scoped_release unlocked;
    std::vector<Point> points;
    for (int row = 0; row < value.shape(0); ++row) {
      Values point{};
      for (int k = 0; k < goal_.size(); ++k) point[k] = value(row, k);
      Point& added = points.emplace_back(Point{point, 0, {}, row});
      for (int k = 0; k < branch.shape(1) && branch(row, k) >= 0; ++k) {
        added.open.push_back(branch(row, k));
        // The count of operations, but for a constant.
        added.switching += core_->reduction.network.branches.at(branch(row, k)).closed ? 1 : -1;
      }
    }
    Archive front(goal_.size());
    front.offer_all(std::move(points));
    front.thin(goal_.max_front);
    std::vector<int> rows;
    for (const Point& point : front.points()) rows.push_back(point.iteration);
    return {rows, front.thinned()};
  }

 private:
  [[nodiscard]] const Model& model() const { return restricted_ ? *restricted_ : core_->model; }

  [[nodiscard]] py::array_t<double> value_rows(const std::vector<Values>& rows) const {
    py::array_t<double> array({std::ssize(rows), py::ssize_t{goal_.size()}});
    double* cell = array.mutable_data();
    for (const Values& row : rows) cell = std::copy_n(row.begin(), goal_.size(), cell);
    return array;
  }

  /// A row for each forest with the open branches that it stands for, in rising order and filled up
  /// with -1 to a width that depends on the grid alone.
  [[nodiscard]] py::array_t<int> open_branches(const std::vector<const OpenEdges*>& forests) const {
    const Grid& grid = core_->model.grid;
    py::ssize_t width = grid.open_count();
    for (const Edge& edge : grid.edges) {
      if (edge.switchable) width += edge.operations() - (edge.spare ? 0 : 1);
    }
    py::array_t<int> rows({std::ssize(forests), width});
    std::ranges::fill(writable(rows), -1);
    int* row = rows.mutable_data();
    SpareParts spare(grid);
    for (const OpenEdges* forest : forests) {
      OpenEdges open = *forest;
      spare.resolve(open);
      std::vector<int> branches;
      for (const int edge : open) {
        for (const Member& member : grid.edges[edge].members) branches.push_back(member.index);
      }
      std::ranges::sort(branches);
      std::ranges::copy(branches, row);
      row += width;
    }
    return rows;
  }

  [[nodiscard]] py::tuple arrays(const Archive& front) const {
    std::vector<const OpenEdges*> forests;
    for (const Point& point : front.points()) forests.push_back(&point.open);
    return py::make_tuple(value_rows(front.values()), open_branches(forests), front.thinned());
  }

  [[nodiscard]] py::dict record(const Run& run) const {
    std::vector<std::int64_t> evaluations;
    std::vector<double> seconds;
    std::vector<int> entered_at;
    std::vector<Values> entered;
    for (const Checkpoint& checkpoint : run.history) {
      entered.insert(entered.end(), checkpoint.entered.begin(), checkpoint.entered.end());
      entered_at.resize(entered.size(), static_cast<int>(seconds.size()));
      evaluations.push_back(checkpoint.evaluations);
      seconds.push_back(checkpoint.seconds);
    }
    const auto array = []<class T>(const std::vector<T>& cells) {
      return py::array_t<T>(std::ssize(cells), cells.data());
    };
    py::list varied;
    for (int k = 0; k < goal_.size(); ++k)
      varied.append(run.range.high[k] > run.range.low[k] * kSame);
    using namespace py::literals;
    return py::dict("front"_a = arrays(run.front), "initial"_a = arrays(run.initial),
                    "varied"_a = varied, "closest"_a = open_branches({&run.closest})[py::int_(0)],
                    "violation"_a = run.violation, "evaluations"_a = run.evaluations,
                    "seconds"_a = run.seconds, "stop"_a = static_cast<int>(run.stop),
                    "history"_a = py::make_tuple(array(evaluations), array(seconds),
                                                 value_rows(entered), array(entered_at)));
  }

  const Core* core_;
  Goal goal_;
  std::optional<Model> restricted_;
};

void bind_methods(py::module_& module) {
  py::class_<StopRule>(module, "StopRule").def(py::init<int, double, int>());
  py::class_<LocalSearch>(module, "LocalSearch").def(py::init<double>());
  py::class_<Exhaustive>(module, "Exhaustive").def(py::init<>());
  py::class_<Genetic>(module, "Genetic").def(py::init<int, double, double, StopRule>());
  py::class_<Mobpso>(module, "Mobpso")
      .def(py::init<int, int, double, double, Values, bool, bool, bool, bool, StopRule>());
}

}  // namespace

void bind_search(py::module_& module) {
  bind_methods(module);
  py::class_<SearchSpace>(module, "SearchSpace")
      .def(py::init<const Core&, const std::vector<int>&, const std::vector<int>&,
                    std::optional<int>, std::size_t, bool>(),
           py::keep_alive<1, 2>())
      .def("least_switching", &SearchSpace::least_switching)
      .def("is_large", &SearchSpace::is_large)
      .def("enumeration_size", &SearchSpace::enumeration_size,
           py::call_guard<py::gil_scoped_release>())
      .def("solve", &SearchSpace::solve)
      .def("obstacle_to_proof", &SearchSpace::obstacle_to_proof)
      .def("prove", &SearchSpace::prove)
      .def("select", &SearchSpace::select);
}

}  // namespace reconf::bindings
