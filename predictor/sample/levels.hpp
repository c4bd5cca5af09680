// How far the vertices of a graph are from one of them.
#pragma once

#include <vector>

#include <approxgen/graph.hpp>

namespace approxgen::predictor {

/// The vertices at one distance, and the arcs that lead on from them.
struct Level {
  double vertices = 0;
  double arcs = 0;
};

/// A breadth-first search along out-edges. Level 0 is the source.
std::vector<Level> count_levels(const Graph& graph, VertexId source);

}  // namespace approxgen::predictor
