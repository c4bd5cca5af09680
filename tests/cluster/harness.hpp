// Every rank runs every test. Rank 0 compares the results, and no test stops early on one rank alone.
#pragma once

#include <algorithm>
#include <cmath>

#include <approxgen/cluster.hpp>

#include "tests/engine/harness.hpp"

namespace approxgen::test {

/// Of the lowest 1 to 4 ranks, as far as there are so many.
const Cluster& ranks(int count);
inline const Cluster& world() { return ranks(4); }
inline bool is_first() { return world().rank() == 0; }

inline Graph generated(const std::string& spec) {
  return world().load("gen:" + spec, {.warn = [](const std::string&) {}});
}

/// A folder that all ranks share.
std::string scratch_folder(const std::string& name);

/// The largest difference, as a share of the largest number. 1 if the shapes differ.
inline double distance(const RunResult& expected, const RunResult& actual) {
  const std::vector<double> left = numbers_of(expected);
  const std::vector<double> right = numbers_of(actual);
  if (left.size() != right.size()) return 1;
  double largest = 0;
  double scale = 1e-300;
  for (std::size_t i = 0; i < left.size(); ++i) {
    if (std::isfinite(left[i])) scale = std::max(scale, std::abs(left[i]));
    if (left[i] == right[i]) continue;
    if (!std::isfinite(left[i] - right[i])) return 1;
    largest = std::max(largest, std::abs(left[i] - right[i]));
  }
  return largest / scale;
}

/// Runs on the lowest `count` ranks and, on rank 0, expects what one process gives.
inline ClusterResult expect_same(const Program& program, const Graph& graph, int count,
                                 const ClusterOptions& options = {}, const RunOptions& run = with("exact", 1),
                                 double tolerance = 2e-5) {
  if (world().rank() >= count) return {};
  SCOPED_TRACE(program.info().name + " " + run.variant.spec() + " on " + std::to_string(count) + " ranks, " +
               std::string(to_string(options.partitioner)) + ", " + std::string(to_string(options.scheme)));
  ClusterResult result = run_on_cluster(ranks(count), program, graph, run, options);
  if (!is_first()) return result;
  const RunResult alone = program.run(graph, run);
  EXPECT_LE(distance(alone, result.run), tolerance);
  EXPECT_EQ(alone.summary.entries().size(), result.run.summary.entries().size());
  // A test of convergence may go either way on a rounding error.
  EXPECT_NEAR(static_cast<double>(alone.supersteps.size()), static_cast<double>(result.run.supersteps.size()),
              program.info().name == "katz" ? 1 : 0);
  if (!alone.supersteps.empty() && !result.run.supersteps.empty() && run.variant.exact()) {
    EXPECT_EQ(alone.supersteps[0].total.messages_sent, result.run.supersteps[0].total.messages_sent);
  }
  return result;
}

}  // namespace approxgen::test
