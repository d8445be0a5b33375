// The module `fast_reconf._core`. Its stub, `_core.pyi`, is generated: see `.ci/stub`.

#include "bindings/bindings.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace reconf::bindings;
  // A signature can name only the classes that are bound before it.
  bind_enums(module);
  bind_network(module);
  bind_state(module);
  bind_drawing(module);
  bind_plan(module);
  bind_methods(module);
  bind_search(module);
}
