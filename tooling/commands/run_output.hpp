// What `approxgen run` prints.
#pragma once

#include <approxgen/cluster.hpp>
#include <approxgen/evaluate.hpp>

#include "tooling/commands/command.hpp"

namespace approxgen::cli {

struct RunOutcome {
  Graph graph;
  Variant variant;
  RunResult result;
  double load_seconds = 0;
  /// With --max-error.
  std::optional<Evaluation> search;
  /// With --validate: the variant's error and time ratio, and the exact run's seconds and summary.
  std::optional<Measurement> against_exact;
  /// On ranks, or with checkpoints.
  std::optional<ClusterReport> cluster;

  double search_seconds() const { return search ? search->seconds : 0; }
  double total_seconds() const { return load_seconds + search_seconds() + result.seconds(); }
};

std::string run_as_text(const Arguments& arguments, const RunOutcome& outcome);
std::string run_as_json(const Arguments& arguments, const RunOutcome& outcome);

}  // namespace approxgen::cli
