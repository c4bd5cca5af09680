// From a heap of edges to a laid-out graph.
#pragma once

#include <span>

#include <approxgen/graph.hpp>

#include "runtime/graph/edge_set.hpp"
#include "runtime/graph/storage.hpp"

namespace approxgen::detail {

struct Keep {
  bool self_loops = false;
  bool duplicates = false;
};

struct BuiltGraph {
  Graph graph;
  std::uint64_t dropped_self_loops = 0;
  std::uint64_t dropped_duplicates = 0;
};

/// Frees the edges as it goes.
BuiltGraph build(EdgeSet& edges, Keep keep);

/// Numbers the vertices by falling degree. `rows` are the out-arcs in any order (parallel ones by rising
/// weight), and `by_label` lists the rows in the order of `names`.
Graph lay_out(Rows rows, std::span<const VertexId> by_label, Names names, GraphFacts facts);

}  // namespace approxgen::detail
