// The immutable graph that programs run on: compressed sparse rows, in both directions.
#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace approxgen {

/// A vertex's place in memory, from 0 to the vertex count. Vertices are grouped by falling degree, so
/// this is not the id in the input: see Label.
using VertexId = std::uint32_t;
using EdgeIndex = std::uint64_t;
using Weight = double;

inline constexpr VertexId no_vertex = ~VertexId{0};
inline constexpr VertexId max_vertices = (VertexId{1} << 31U) - 1;

/// A vertex as the input names it. Labels compare as the input's ids do (as numbers if all are whole
/// numbers, else as text), and are printed and parsed as those ids.
struct Label {
  std::uint32_t rank = no_vertex;
  friend constexpr auto operator<=>(Label, Label) = default;
};

/// Vertex ids in ascending order. It points into the graph, so it is cheap to copy or to send.
using Neighbors = std::span<const VertexId>;

/// One direction of the arcs. Each row is sorted. The arrays belong to the graph.
struct Adjacency {
  const EdgeIndex* offsets = nullptr;
  const VertexId* targets = nullptr;
  /// Null if the graph has no weights.
  const Weight* weights = nullptr;

  std::uint32_t degree(VertexId vertex) const {
    return static_cast<std::uint32_t>(offsets[vertex + 1] - offsets[vertex]);
  }
  Neighbors neighbors(VertexId vertex) const { return {targets + offsets[vertex], degree(vertex)}; }
  Weight weight(EdgeIndex arc) const { return weights != nullptr ? weights[arc] : 1; }
};

/// Which way a broadcast travels on a directed graph. On an undirected graph all three are the same.
enum class Flow {
  forward,     ///< Along out-edges.
  undirected,  ///< To every in- or out-neighbour, once. A mutual pair keeps the smaller weight.
  both_ways,   ///< Along every arc in both directions, so twice to a mutual neighbour.
};

namespace detail {
struct GraphStorage;
}

/// A handle: copies share the arrays.
class Graph {
 public:
  /// The graph with no vertices.
  Graph();
  explicit Graph(std::shared_ptr<const detail::GraphStorage> storage);

  VertexId vertex_count() const { return vertex_count_; }
  /// Entries in out(): an undirected edge counts twice.
  EdgeIndex arc_count() const { return out_.offsets[vertex_count_]; }
  /// Distinct edges without self-loops; an undirected edge counts once.
  EdgeIndex edge_count() const;
  bool directed() const { return directed_; }
  bool weighted() const { return out_.weights != nullptr; }

  const Adjacency& out() const { return out_; }
  /// The same arrays as out() if the graph is undirected.
  const Adjacency& in() const { return in_; }

  /// The graph whose out-edges are this flow's, with the same vertex ids. It is built on first use and
  /// kept, and the call is thread-safe.
  Graph along(Flow flow) const;

  Label label(VertexId vertex) const { return {labels_[vertex]}; }
  VertexId vertex(Label label) const { return vertices_[label.rank]; }
  /// The id as the input spelled it.
  std::string name(Label label) const;
  std::optional<Label> find(std::string_view name) const;

  /// Where the input first gave a negative weight, as "file:line", if it gave one.
  std::optional<std::string> negative_weight() const;
  /// The bytes of the arrays.
  std::uint64_t memory_bytes() const;

  const detail::GraphStorage& storage() const { return *storage_; }

 private:
  std::shared_ptr<const detail::GraphStorage> storage_;
  Adjacency out_;
  Adjacency in_;
  const std::uint32_t* labels_ = nullptr;
  const VertexId* vertices_ = nullptr;
  VertexId vertex_count_ = 0;
  bool directed_ = false;
};

}  // namespace approxgen
