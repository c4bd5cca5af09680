// Carries what was measured on samples over to the whole graph.
#pragma once

#include <deque>
#include <optional>

#include <approxgen/evaluate.hpp>

#include "predictor/evaluate/rung.hpp"

namespace approxgen::detail {

struct Forecast {
  Estimate time_ratio{1, 1, 1};
  Estimate error;
  /// The largest sample that it was tried on.
  const Rung* rung = nullptr;
  const Trial* trial = nullptr;
};

class Forecaster {
 public:
  /// The rungs, smallest first, may grow between calls. The witness is a sample of another kind.
  Forecaster(const ProgramInfo& program, const Graph& whole, const std::deque<Rung>& rungs,
             const std::optional<Rung>& witness);

  /// Absent if the variant has not been tried, or failed on the largest sample that it was tried on.
  std::optional<Forecast> forecast(const Variant& variant) const;
  double exact_seconds() const;
  /// Whether the variant's error is that of one sampled total, so that a single draw says little about it.
  bool is_noisy(const Variant& variant) const;
  /// Whether the exact run takes clearly more supersteps on a larger sample, as on a road network.
  bool supersteps_grow() const;

 private:
  /// How many times larger the whole graph is.
  struct Scale {
    double vertices;
    double arcs;
  };

  Scale scale_of(const Rung& rung) const;
  double seconds_per_message(const Rung& rung) const;
  double whole_seconds(const Rung& rung, const RunResult& run, const Variant& variant) const;
  Estimate time_ratio(const Rung& rung, const Trial& trial, const Variant& variant) const;
  Estimate error(std::size_t rung_index, const Variant& variant) const;
  double least_error_after(const Rung& rung, const Variant& variant, double steepest_fall) const;

  const ProgramInfo& program_;
  Graph whole_;
  const std::deque<Rung>& rungs_;
  const std::optional<Rung>& witness_;
};

}  // namespace approxgen::detail
