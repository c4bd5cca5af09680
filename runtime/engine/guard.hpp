// Watches a small random set of vertices: what approximation does to them, and how much they still change.
#pragma once

#include <optional>
#include <vector>

#include "runtime/engine/sweeper.hpp"

namespace approxgen::detail {

class Guard {
 public:
  Guard(const RunState& state, Sweeper& sweeper) : state_(state), sweeper_(sweeper) {}

  /// The error that `plan` would add in this superstep, found before it runs by rehearsing the set both
  /// exactly and approximately. Absent if none of the set is about to run.
  std::optional<double> audit(const StepPlan& plan);

  /// Notes the present outputs, for change(). A wide watch sees rarer changes.
  void watch(bool wide);
  double change() const;

  std::uint64_t vertices_checked() const { return checked_; }
  void serialize(auto& archive) { archive(checked_); }

 private:
  struct Pick {
    VertexId vertex;
    /// The number of vertices that it stands for.
    double weight;
  };

  std::vector<Pick> pick(VertexId count) const;
  const std::vector<Pick>& audited();

  const RunState& state_;
  Sweeper& sweeper_;
  std::vector<Pick> audited_;
  std::vector<Pick> wide_;
  std::vector<std::vector<double>> exact_;
  std::vector<std::vector<double>> approximate_;
  const std::vector<Pick>* watched_ = nullptr;
  std::vector<double> before_;
  std::vector<std::size_t> before_ends_;
  std::uint64_t checked_ = 0;
};

}  // namespace approxgen::detail
