#pragma once

#include <algorithm>
#include <complex>
#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

namespace reconf {

/// A small system of linear equations, by Gaussian elimination with row pivoting.
template <class T>
class DenseLu {
 public:
  /// Fill every cell after this, and then factorise.
  void resize(std::size_t size) {
    cells_.resize(size * size);
    pivots_.resize(size);
    work_.resize(size);
  }
  T& operator()(std::size_t row, std::size_t column) {
    return cells_[row * pivots_.size() + column];
  }

  void factorise() {
    const std::size_t size = pivots_.size();
    std::iota(pivots_.begin(), pivots_.end(), 0);
    for (std::size_t k = 0; k < size; ++k) {
      const auto magnitude = [&](std::size_t row) { return std::norm((*this)(row, k)); };
      const auto rest = std::span(pivots_).subspan(k);
      std::swap(pivots_[k], *std::ranges::max_element(rest, {}, magnitude));
      const T* pivot = &cells_[pivots_[k] * size];
      for (const std::size_t below : rest.subspan(1)) {
        T* row = &cells_[below * size];
        if (row[k] == 0.0) continue;
        row[k] /= pivot[k];
        for (std::size_t j = k + 1; j < size; ++j) row[j] -= row[k] * pivot[j];
      }
    }
  }

  /// The solution for the right-hand side `right(row)`. It lasts until the next call.
  template <class Right>
  const std::vector<T>& solve(Right right) {
    const std::size_t size = pivots_.size();
    for (std::size_t k = 0; k < size; ++k) {
      work_[k] = right(pivots_[k]);
      for (std::size_t j = 0; j < k; ++j) work_[k] -= (*this)(pivots_[k], j) * work_[j];
    }
    for (std::size_t k = size; k-- > 0;) {
      for (std::size_t j = k + 1; j < size; ++j) work_[k] -= (*this)(pivots_[k], j) * work_[j];
      work_[k] /= (*this)(pivots_[k], k);
    }
    return work_;
  }

 private:
  std::vector<T> cells_, work_;
  std::vector<std::size_t> pivots_;
};

}  // namespace reconf
