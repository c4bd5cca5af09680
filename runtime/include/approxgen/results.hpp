// What a program may declare about its result: a summary, and how error is measured.
#pragma once

#include <cstdint>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace approxgen {

/// How far a result is from the exact one. The per-vertex metrics read every number in each vertex's output.
/// A number that is infinite in one result alone counts as wholly wrong.
enum class Metric {
  normalized_l2,  ///< The default for floating-point output.
  normalized_l1,
  normalized_l0,  ///< The share of vertices whose output differs. The default for other output.
  mean_relative,  ///< The mean of |approximate - exact| / |exact|.
  summary,        ///< The relative error of the summary's first entry; for a series, the mean of them.
};

/// Named figures about a whole run, in the order they were added.
class Summary {
 public:
  using Figure = std::variant<std::int64_t, double, std::vector<double>>;
  using Entry = std::pair<std::string, Figure>;

  template <class Number>
    requires std::is_arithmetic_v<Number>
  void add(std::string name, Number number) {
    using Stored = std::conditional_t<std::is_integral_v<Number>, std::int64_t, double>;
    entries_.emplace_back(std::move(name), static_cast<Stored>(number));
  }
  void add(std::string name, std::vector<double> series) {
    entries_.emplace_back(std::move(name), std::move(series));
  }

  const std::vector<Entry>& entries() const { return entries_; }

 private:
  std::vector<Entry> entries_;
};

}  // namespace approxgen
