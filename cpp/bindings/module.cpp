#include "bindings/bindings.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace reconf::bindings;
  auto core = bind_network(module);
  bind_evaluation(core);
  bind_plan(core);
  bind_search(module);
}
