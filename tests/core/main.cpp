#include <iostream>

#include "check.hpp"

int main() {
  int passed = 0;
  int failed = 0;
  for (const auto& test : reconf::tests::all_tests()) {
    try {
      test.run();
      ++passed;
    } catch (const std::exception& error) {
      std::cout << "FAILED " << test.name << ": " << error.what() << '\n';
      ++failed;
    }
  }
  std::cout << passed << " passed, " << failed << " failed\n";
  return failed > 0 || passed == 0 ? 1 : 0;
}
