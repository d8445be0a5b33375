#pragma once

// The core's own tests: what Python cannot reach, and what the sanitizers run.

#include <cmath>
#include <source_location>
#include <stdexcept>
#include <string>
#include <vector>

namespace reconf::tests {

struct Test {
  const char* name;
  void (*run)();
};

inline void check(bool holds, std::source_location at = std::source_location::current()) {
  if (!holds) throw std::runtime_error(at.file_name() + (":" + std::to_string(at.line())));
}

inline bool near(double a, double b, double tolerance) {
  return std::abs(a - b) <= tolerance;
}

std::vector<Test> pool_tests();
std::vector<Test> pareto_tests();
std::vector<Test> search_tests();

}  // namespace reconf::tests
