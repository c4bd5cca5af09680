// Wide levels are found from the unreached side, which on a small world reads few of the arcs.
#include "predictor/sample/levels.hpp"

#include <algorithm>
#include <cstdint>

namespace approxgen::predictor {
namespace {

enum class Reach : std::uint8_t { not_yet, earlier };

/// Looking for a reached in-neighbour pays once the frontier has this share of the arcs.
constexpr double wide_frontier = 0.03;

std::vector<VertexId> push_level(const Adjacency& ahead, const std::vector<VertexId>& frontier,
                                 std::vector<Reach>& reach) {
  std::vector<VertexId> next;
  for (const VertexId vertex : frontier) {
    for (const VertexId neighbor : ahead.neighbors(vertex)) {
      if (reach[neighbor] != Reach::not_yet) continue;
      reach[neighbor] = Reach::earlier;
      next.push_back(neighbor);
    }
  }
  return next;
}

std::vector<VertexId> pull_level(const Adjacency& behind, std::vector<Reach>& reach) {
  const auto reached = [&](VertexId vertex) { return reach[vertex] == Reach::earlier; };
  std::vector<VertexId> next;
  for (VertexId vertex = 0; vertex < reach.size(); ++vertex) {
    if (!reached(vertex) && std::ranges::any_of(behind.neighbors(vertex), reached)) next.push_back(vertex);
  }
  for (const VertexId vertex : next) reach[vertex] = Reach::earlier;
  return next;
}

}  // namespace

std::vector<Level> count_levels(const Graph& graph, VertexId source) {
  std::vector<Reach> reach(graph.vertex_count(), Reach::not_yet);
  reach[source] = Reach::earlier;
  std::vector<Level> levels;
  for (std::vector<VertexId> frontier{source}; !frontier.empty();) {
    EdgeIndex arcs = 0;
    for (const VertexId vertex : frontier) arcs += graph.out().degree(vertex);
    levels.push_back({static_cast<double>(frontier.size()), static_cast<double>(arcs)});
    const bool wide = levels.back().arcs > wide_frontier * static_cast<double>(graph.arc_count());
    frontier = wide ? pull_level(graph.in(), reach) : push_level(graph.out(), frontier, reach);
  }
  return levels;
}

}  // namespace approxgen::predictor
