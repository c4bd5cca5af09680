// Repeated timings of one system, and how they are shown.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace approxgen::bench {

struct Timing {
  std::string system;
  std::vector<double> seconds;
  /// The triangles, the components or the vertices reached.
  std::optional<std::int64_t> answer;

  double median() const {
    std::vector<double> sorted = seconds;
    std::ranges::sort(sorted);
    return (sorted[(sorted.size() - 1) / 2] + sorted[sorted.size() / 2]) / 2;
  }

  /// In milliseconds: the median, then the fastest and the slowest.
  std::string text() const {
    const auto [least, most] = std::ranges::minmax(seconds);
    const int decimals = median() < 0.01 ? 2 : median() < 0.1 ? 1 : 0;
    return fmt::format("{1:.{0}f} ({2:.{0}f}-{3:.{0}f})", decimals, 1e3 * median(), 1e3 * least, 1e3 * most);
  }
};

/// `kernel` returns its answer.
template <class Kernel>
Timing time_once(std::string system, const Kernel& kernel) {
  const auto start = std::chrono::steady_clock::now();
  const std::optional<std::int64_t> answer = kernel();
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  return {std::move(system), {elapsed.count()}, answer};
}

}  // namespace approxgen::bench
