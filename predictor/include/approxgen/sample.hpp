// Small graphs that behave like a large one: vertices chosen by seeded walks, and the edges among them.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include <approxgen/graph.hpp>
#include <approxgen/program.hpp>

namespace approxgen {

enum class SampleMethod {
  biased_random_jump,   ///< Walks that start again at one of the vertices with the most out-edges.
  random_jump,          ///< Walks that start again anywhere.
  metropolis_hastings,  ///< A walk that undoes the pull of hubs, so that every vertex is as likely.
  random_walk,          ///< Walks that all start at one vertex, until they find nothing new.
};

/// "brj", "rj", "mhrw" or "rw".
std::string_view to_string(SampleMethod method);
/// Takes those, or a full name such as "random-jump". Throws UsageError.
SampleMethod parse_sample_method(std::string_view name);

struct SampleOptions {
  SampleMethod method = SampleMethod::biased_random_jump;
  /// The share of the vertices, above 0 and at most 1.
  double ratio = 0.1;
  /// If not 0, no vertex is added once the sample holds this many arcs.
  EdgeIndex max_arcs = 0;
  std::uint64_t seed = 1;
  /// These are in the sample whatever the limits, and the first walks start at them.
  std::vector<VertexId> keep{};
};

/// The vertices in the order they were found. Under tighter limits the result is a prefix of this one.
std::vector<VertexId> sample_vertices(const Graph& graph, const SampleOptions& options = {});

/// The subgraph on sample_vertices(). Its vertices keep their names. RunOptions::sample_ratio is its vertex
/// count over the whole graph's.
Graph sample_graph(const Graph& graph, const SampleOptions& options = {});

/// What a sample should have in common with its graph. Components and distances ignore direction.
struct GraphShape {
  /// Of out-degrees.
  double mean_degree = 0;
  std::uint32_t median_degree = 0;
  std::uint32_t max_degree = 0;
  /// For each degree, the share of the vertices that have no more.
  std::vector<double> degree_shares;
  std::uint64_t components = 0;
  double largest_component_share = 0;
  /// Nine in ten connected pairs are this close. It is estimated from a few sources, and interpolated.
  double effective_diameter = 0;
};

GraphShape measure_shape(const Graph& graph, std::uint64_t seed = 1);

/// The Kolmogorov-Smirnov distance between the degree distributions: 0 if they are the same, and at most 1.
double degree_distance(const GraphShape& a, const GraphShape& b);

/// The vertices that a run's parameters name, for SampleOptions::keep. One that is not set gets the name of
/// the whole graph's default, so that it means the same vertex on a sample. Throws Error on an unknown name.
std::vector<VertexId> pin_vertex_parameters(const ProgramInfo& program, const Graph& graph,
                                            std::map<std::string, std::string>& parameters);

}  // namespace approxgen
