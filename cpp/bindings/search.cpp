#include "bindings/records.hpp"
#include "solve/strategy.hpp"

namespace reconf::bindings {
namespace {

using Space = const SearchSpace&;

SearchSpace make_space(const NetworkModel& network, std::vector<Objective> objectives,
                       std::vector<int> fixed, std::optional<int> max_switching,
                       std::size_t max_front, bool backfeed_limits) {
  Goal goal{std::move(objectives)};
  goal.max_switching = max_switching.value_or(goal.max_switching);
  goal.max_front = max_front;
  return {network, std::move(goal), std::move(fixed), backfeed_limits};
}

Request make_request(Method method, std::vector<std::uint64_t> seeds, double time_limit_s,
                     std::optional<Sample> sample, std::optional<OpenBranches> known,
                     std::optional<decltype(Request::elsewhere)> elsewhere) {
  return {method,           std::move(seeds),
          time_limit_s,     std::move(sample),
          std::move(known), std::move(elsewhere).value_or(nullptr)};
}

Found find(Space space, const Request& request, std::optional<double> exact_limit_s,
           double proof_work_s, int threads, const Progress& progress, int most_rounds) {
  StrategyParams params;
  params.long_period.most_rounds = most_rounds;
  Found found;
  const bool interrupted = run_watched(threads, progress, [&](ThreadPool& pool) {
    found = exact_limit_s ? find_exactly(space, request, *exact_limit_s, pool, params)
                          : find_front(space, request, proof_work_s, pool, params);
  });
  found.interrupted = found.interrupted || interrupted;
  return found;
}

std::vector<Record> run_seeds(Space space, const Request& request, int threads) {
  std::vector<Record> records;
  run_to_end(threads, std::nullopt, [&](ThreadPool& pool) {
    records = run_round(space, request, request.sample, request.time_limit_s, {&pool});
  });
  return records;
}

ProofAttempt prove_front(Space space, const Points& known, double work_s, int threads) {
  ProofAttempt attempt;
  run_to_end(threads, std::nullopt, [&](ThreadPool& pool) {
    attempt = prove_by_bounds(space, known, kInfinity, work_s, {&pool});
  });
  return attempt;
}

void bind_requests(py::module_& module) {
  py::class_<Sample>(module, "Sample")
      .def(py::init<std::vector<int>, std::vector<double>, double>(), "steps"_a, "hours"_a,
           "loss_cost"_a)
      .def_readonly("steps", &Sample::steps)
      .def_readonly("hours", &Sample::hours)
      .def_readonly("loss_cost", &Sample::loss_cost)
      .def("__reduce__", [](const Sample& self) -> py::object {
        return py::make_tuple(py::type::of<Sample>(),
                              py::make_tuple(self.steps, self.hours, self.loss_cost));
      });
  py::class_<Round>(module, "Round")
      .def_readonly("sample", &Round::sample)
      .def_readonly("time_limit_s", &Round::time_limit_s)
      .def_readonly("progress_from", &Round::progress_from)
      .def_readonly("progress_to", &Round::progress_to);
  py::class_<Request>(module, "Request")
      .def(py::init(&make_request), "method"_a, "seeds"_a, "time_limit_s"_a, "sample"_a,
           "known"_a = py::none(), "elsewhere"_a = py::none());
  py::class_<MethodChoice>(module, "MethodChoice")
      .def_readonly("enumerate", &MethodChoice::enumerate)
      .def_readonly("proof_work_s", &MethodChoice::proof_work_s);
  py::class_<Enumeration>(module, "Enumeration")
      .def_readonly("configurations", &Enumeration::configurations)
      .def_readonly("seconds", &Enumeration::seconds);
}

void bind_findings(py::module_& module) {
  py::class_<ProofAttempt>(module, "ProofAttempt")
      .def_readonly("record", &ProofAttempt::record)
      .def_readonly("obstacle", &ProofAttempt::obstacle)
      .def_readonly("gap", &ProofAttempt::gap)
      .def_readonly("contradicted", &ProofAttempt::contradicted)
      .def_readonly("enumeration_ran_out", &ProofAttempt::enumeration_ran_out);
  py::class_<Searched>(module, "Searched")
      .def_readonly("records", &Searched::records)
      .def_readonly("sampled_steps", &Searched::sampled_steps)
      .def_readonly("rounds_in_vain", &Searched::rounds_in_vain);
  py::class_<Found>(module, "Found")
      .def_readonly("searched", &Found::searched)
      .def_readonly("whole", &Found::whole)
      .def_readonly("proof", &Found::proof)
      .def_readonly("interrupted", &Found::interrupted)
      .def_property_readonly("proven", &Found::proven);
}

}  // namespace

void bind_search(py::module_& module) {
  bind_requests(module);
  bind_findings(module);
  const py::call_guard<py::gil_scoped_release> unlocked;
  py::class_<SearchSpace>(module, "SearchSpace")
      .def(py::init(&make_space), "network"_a, "objectives"_a, "fixed"_a, "max_switching"_a,
           "max_front"_a, "backfeed_limits"_a, py::keep_alive<1, 2>())
      .def("least_switching", &SearchSpace::least_switching)
      .def(
          "enumeration", [](Space self) { return enumeration_size(self.model(), self.goal()); },
          unlocked)
      .def(
          "choose_method", [](Space self, double limit_s) { return choose_method(self, limit_s); },
          "time_limit_s"_a, unlocked)
      .def(
          "ways_to_complete", [](Space self) { return ways_to_complete(self); }, unlocked)
      .def(
          "default_seeds",
          [](Space self, const Method& method) { return default_seeds(self, method); }, "method"_a)
      .def("find", &find, "request"_a, py::kw_only(), "exact_limit_s"_a, "proof_work_s"_a,
           "threads"_a, "progress"_a, "most_rounds"_a = LongPeriodParams{}.most_rounds)
      .def("run_seeds", &run_seeds, "request"_a, "threads"_a)
      .def("prove", &prove_front, "known"_a, "work_s"_a, "threads"_a)
      .def(
          "front_of",
          [](Space self, const std::vector<Points>& sets) { return self.front_of(sets); }, "sets"_a,
          unlocked);
}

}  // namespace reconf::bindings
