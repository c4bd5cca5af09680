// One sample in the ladder of growing samples, with its exact run and the variants tried on it.
#pragma once

#include <map>
#include <string>
#include <vector>

#include <approxgen/program.hpp>

namespace approxgen::detail {

struct Trial {
  /// It threw, or was cut short for taking far longer than the exact run.
  bool failed = false;
  std::string failure;
  /// One per draw.
  std::vector<double> errors;
  /// The largest error that the guard saw in any superstep.
  double signal = 0;
  /// Of the fastest draw, without its values.
  RunResult run;
};

class Rung {
 public:
  /// Runs the program exactly, more than once if that takes under `repeat_below` seconds.
  Rung(const Program& program, const Graph& sample, const Graph& whole, RunOptions options,
       double repeat_below);

  /// Runs the variant until it has had this many draws.
  const Trial& trial(const Variant& variant, std::size_t draws = 1);
  const Trial* find(const Variant& variant) const;
  const std::map<std::string, Trial>& trials() const { return trials_; }

  const Graph& graph() const { return exact_.graph; }
  const RunResult& exact() const { return exact_; }
  double exact_seconds() const { return exact_.seconds(); }
  bool whole() const { return whole_; }
  double seconds_spent() const { return seconds_spent_; }
  /// Times the exact run once more.
  void retime();

 private:
  void run_draw(const Variant& variant, Trial& trial);

  const Program* program_;
  RunOptions options_;
  bool whole_;
  RunResult exact_;
  double seconds_spent_ = 0;
  std::map<std::string, Trial> trials_;
};

}  // namespace approxgen::detail
