// Ranks partitioners, schemes and cluster sizes by a cost model. docs/cluster.md has the method.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <approxgen/cluster.hpp>
#include <approxgen/predict.hpp>

namespace approxgen {

/// What a cluster costs, in seconds.
struct ClusterModel {
  /// Where the figures come from.
  std::string source{};
  /// For a message, and for each byte of it.
  double latency = 0;
  double per_byte = 0;
  /// Fixed costs of the three phases.
  double apply = 0;
  double gather = 0;
  double reduce = 0;
  /// For writing a block, for reading a byte, and for taking in one combined message.
  double write_block = 0;
  double read_byte = 0;
  double record = 0;
  double block_bytes = 1;
  /// How many times longer the program takes on a rank than alone on this machine.
  double slowdown = 1;
  /// Ranks take turns on one link, instead of each having its own.
  bool shared_link = false;

  /// "hpc", "chameleon", "graphx", or a file that save() wrote. Throws Error.
  static ClusterModel load(const std::string& name);
  void save(const std::string& path) const;
  /// Measures at least two ranks, all of which must call this.
  static ClusterModel measure(const Cluster& cluster, int threads = 1);
};

struct ClusterPlanOptions {
  /// The threads are those of each rank. With a ratio of 1 the program is run on the whole graph instead.
  PredictOptions predict{};
  std::vector<int> ranks{};
  /// Empty for all that apply.
  std::vector<Scheme> schemes{};
  std::vector<Partitioner> partitioners{};
};

struct ClusterChoice {
  struct Measured {
    double superstep_seconds = 0;
    std::uint64_t bytes = 0;
  };

  int ranks = 1;
  Partitioner partitioner = Partitioner::hash;
  Scheme scheme = Scheme::edge;
  PartitionReport partition{};
  /// All of these are modelled, and summed over the supersteps.
  double apply_seconds = 0;
  double gather_seconds = 0;
  double reduce_seconds = 0;
  double network_seconds = 0;
  std::uint64_t bytes = 0;
  /// Of the largest rank's arrays.
  std::uint64_t memory_bytes = 0;
  std::optional<Measured> measured{};

  double seconds() const { return apply_seconds + gather_seconds + reduce_seconds + network_seconds; }
};

struct ClusterPlan {
  double supersteps = 0;
  /// Whether the program's work was measured on the whole graph, or predicted from samples.
  bool work_measured = false;
  /// The fastest first. One is a single process.
  std::vector<ClusterChoice> choices;
  std::vector<std::string> notes;
};

/// Needs no MPI.
ClusterPlan plan_cluster(const Program& program, const Graph& graph, const ClusterModel& model,
                         const ClusterPlanOptions& options);

/// Runs each of rank 0's choices that fits the cluster, and fills in `measured`. All ranks must call this.
void measure_choices(const Cluster& cluster, const Program& program, const Graph& graph,
                     const RunOptions& options, ClusterPlan& plan);

}  // namespace approxgen
