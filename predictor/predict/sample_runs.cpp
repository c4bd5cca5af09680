// Samples of several sizes and densities let the regression tell the cost of a vertex from that of a message.
#include "predictor/predict/sample_runs.hpp"

#include <fmt/core.h>
#include <omp.h>

#include <algorithm>
#include <array>

#include <approxgen/error.hpp>
#include <approxgen/graph_io.hpp>

#include "predictor/predict/history.hpp"

namespace approxgen::predictor {
namespace {

/// Sizes are in parts of the ratio asked for.
struct SamplePlan {
  double vertices;
  /// Hubs bring many edges with them, and it is the edges that make a sample run slow.
  double arcs;
  /// The periphery, which walks from hubs seldom reach, is often what converges last.
  bool from_anywhere;
};
constexpr std::array<SamplePlan, 3> plans{{{1, 0.6, false}, {0.5, 0.3, true}, {0.2, 0.1, false}}};

Graph cut(const Graph& graph, const PredictOptions& options, const std::vector<VertexId>& keep,
          std::size_t index) {
  constexpr EdgeIndex cheap_arcs = 10'000;
  const SamplePlan& plan = plans.at(index);
  const double ratio =
      std::max(options.ratio, static_cast<double>(smallest_useful_sample) / graph.vertex_count());
  const double arcs =
      plan.arcs * std::max<double>(cheap_arcs, ratio * static_cast<double>(graph.arc_count()));
  const bool biased = options.sampler == SampleMethod::biased_random_jump;
  return sample_graph(graph,
                      {.method = biased && plan.from_anywhere ? SampleMethod::random_jump : options.sampler,
                       .ratio = plan.vertices * ratio,
                       .max_arcs = static_cast<EdgeIndex>(arcs),
                       .seed = options.run.seed + index,
                       .keep = keep});
}

// A short run is mostly noise, and cheap to repeat.
RunResult best_run(const Program& program, const Graph& sample, const RunOptions& options) {
  constexpr double short_seconds = 0.02;
  constexpr int most_runs = 4;
  RunResult best = program.run(sample, options);
  double spent = best.seconds();
  for (int runs = 1; runs < most_runs && spent < short_seconds; ++runs) {
    RunResult again = program.run(sample, options);
    spent += again.seconds();
    if (again.seconds() < best.seconds()) best = std::move(again);
  }
  best.values.reset();
  return best;
}

}  // namespace

std::vector<RunResult> run_on_samples(const Program& program, const Graph& graph,
                                      const PredictOptions& options, const std::vector<VertexId>& keep,
                                      std::vector<std::string>& warnings) {
  RunOptions run = options.run;
  run.threads = std::min(thread_count(run), omp_get_num_procs());
  run.on_superstep = nullptr;
  if (graph.vertex_count() <= largest_unsampled || options.ratio == 1) return {best_run(program, graph, run)};

  std::vector<RunResult> runs;
  for (std::size_t index = 0; index < plans.size(); ++index) {
    const Graph sample = cut(graph, options, keep, index);
    run.sample_ratio = static_cast<double>(sample.vertex_count()) / graph.vertex_count();
    try {
      runs.push_back(best_run(program, sample, run));
    } catch (const UsageError&) {
      throw;
    } catch (const Error& error) {
      warnings.push_back(fmt::format("{} (on a sample of {} vertices)", error.what(), sample.vertex_count()));
      // The first is the largest: if even that fails, the others only cost time.
      if (index == 0) throw Error(warnings.back());
    }
  }
  return runs;
}

}  // namespace approxgen::predictor
