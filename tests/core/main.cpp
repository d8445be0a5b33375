#include <iostream>
#include <string_view>

#include "check.hpp"

/// Runs the tests whose names hold the argument, or all.
int main(int count, char** arguments) {
  using namespace reconf::tests;
  const std::string_view filter = count > 1 ? arguments[1] : "";
  int passed = 0;
  int failed = 0;
  for (const auto suite : {pool_tests, pareto_tests, search_tests}) {
    for (const Test& test : suite()) {
      if (std::string_view(test.name).find(filter) == std::string_view::npos) continue;
      try {
        test.run();
        ++passed;
      } catch (const std::exception& error) {
        std::cout << "FAILED " << test.name << ": " << error.what() << '\n';
        ++failed;
      }
    }
  }
  std::cout << passed << " passed, " << failed << " failed\n";
  return failed > 0 || passed == 0 ? 1 : 0;
}
