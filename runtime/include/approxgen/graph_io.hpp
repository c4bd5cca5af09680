// Loading, building and cutting graphs. All of these throw approxgen::Error on bad input.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>

#include <approxgen/graph.hpp>

namespace approxgen {

struct LoadOptions {
  /// Treat every edge as undirected, whatever the file says.
  bool undirected = false;
  bool keep_self_loops = false;
  bool keep_duplicates = false;
  /// Empty to tell the format from the content.
  std::string format;
  /// Receives warnings, such as the count of dropped duplicates.
  std::function<void(const std::string&)> warn;
};

/// Reads a file, standard input ("-"), or a generator such as "gen:social:vertices=200000".
Graph load_graph(const std::string& source, const LoadOptions& options = {});

struct InputEdge {
  std::uint64_t source = 0;
  std::uint64_t target = 0;
  Weight weight = 1;
};

struct BuildOptions {
  bool directed = true;
  bool weighted = false;
  bool keep_self_loops = false;
  bool keep_duplicates = false;
  /// Ids below this are vertices even if no edge names them.
  std::uint64_t vertex_count = 0;
};

Graph build_graph(std::span<const InputEdge> edges, const BuildOptions& options = {});

/// The given vertices, under their own names, and the edges among them.
Graph induced_subgraph(const Graph& graph, std::span<const VertexId> vertices);

}  // namespace approxgen
