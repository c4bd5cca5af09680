// Loading, building and cutting graphs. All of these throw approxgen::Error on bad input.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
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
  std::string format{};
  /// For edge lists: the source, target and optional weight columns, by name or from 1, such as "2,3".
  std::string columns{};
  /// For edge lists: one character, "tab" or "space". Empty to tell it from the content.
  std::string delimiter{};
  /// For edge lists: whether the first row names the columns. Unset to tell it from the content.
  std::optional<bool> header{};
  /// For edge lists: ids are names, even if most look like numbers.
  bool text_ids = false;
  /// Ids run from 0 in a format that counts from 1.
  bool zero_based = false;
  /// The decimal mark of weights, "." or ",". Empty to tell it from the content.
  std::string decimal{};
  /// An iconv name, such as "cp1251". Empty for UTF-8, or for UTF-16 or UTF-32 with a byte-order mark.
  std::string encoding{};
  /// Receives warnings, such as the count of dropped duplicates.
  std::function<void(const std::string&)> warn{};
};

/// Reads a file, standard input ("-"), or a generator such as "gen:social:vertices=200000".
Graph load_graph(const std::string& source, const LoadOptions& options = {});

/// Writes "binary", "edgelist", "mtx", "el", "wel", "sg" or "wsg". The extension gives the format if that is
/// empty, and ".gz" or ".zst" after it compresses.
void save_graph(const Graph& graph, const std::string& path, const std::string& format = {});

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

/// Of duplicate edges, the one with the smallest weight is kept.
Graph build_graph(std::span<const InputEdge> edges, const BuildOptions& options = {});

/// The given vertices, under their own names, and the edges among them. Repeats are ignored.
Graph induced_subgraph(const Graph& graph, std::span<const VertexId> vertices);

}  // namespace approxgen
