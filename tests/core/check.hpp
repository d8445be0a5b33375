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

inline std::vector<Test>& all_tests() {
  static std::vector<Test> tests;
  return tests;
}

/// Each file adds its tests, so that any of them can be linked alone.
inline bool add(std::initializer_list<Test> tests) noexcept {
  all_tests().insert(all_tests().end(), tests);
  return true;
}

}  // namespace reconf::tests
