// Graphs as comparable values, and the layout that every graph must have.
#pragma once

#include <fmt/core.h>
#include <omp.h>

#include <algorithm>
#include <string>
#include <vector>

#include <approxgen/graph.hpp>

namespace approxgen::test {

/// "1>2=0.5 2>3=1" if directed and weighted, "1-2 2-3" if neither, and "(4)" for an isolated vertex. The
/// order is that of the labels.
inline std::string spell(const Graph& graph) {
  std::string text;
  for (std::uint32_t rank = 0; rank < graph.vertex_count(); ++rank) {
    const VertexId vertex = graph.vertex({rank});
    const Adjacency& out = graph.out();
    if (out.degree(vertex) == 0 && graph.in().degree(vertex) == 0) text += " (" + graph.name({rank}) + ")";
    std::vector<std::pair<Label, Weight>> row;
    for (EdgeIndex arc = out.offsets[vertex]; arc < out.offsets[vertex + 1]; ++arc) {
      row.emplace_back(graph.label(out.targets[arc]), out.weight(arc));
    }
    std::sort(row.begin(), row.end());
    for (const auto& [label, weight] : row) {
      if (!graph.directed() && label.rank < rank) continue;
      text += " " + graph.name({rank}) + (graph.directed() ? ">" : "-") + graph.name(label);
      if (graph.weighted()) text += fmt::format("={}", weight);
    }
  }
  return text.empty() ? text : text.substr(1);
}

/// Whether two graphs have the same arrays.
inline bool same_layout(const Graph& left, const Graph& right) {
  if (left.vertex_count() != right.vertex_count() || left.arc_count() != right.arc_count()) return false;
  const auto same = [&](const Adjacency& one, const Adjacency& other) {
    return std::equal(one.offsets, one.offsets + left.vertex_count(), other.offsets) &&
           std::equal(one.targets, one.targets + left.arc_count(), other.targets) &&
           (!left.weighted() || std::equal(one.weights, one.weights + left.arc_count(), other.weights));
  };
  for (VertexId vertex = 0; vertex < left.vertex_count(); ++vertex) {
    if (left.label(vertex) != right.label(vertex)) return false;
  }
  return left.weighted() == right.weighted() && same(left.out(), right.out()) && same(left.in(), right.in());
}

/// The buckets start at the degrees 0, 1, 2, 3, 4, 6, 8, 12, 16, 24, and so on.
inline std::uint64_t bucket_start(const Graph& graph, VertexId vertex) {
  const std::uint64_t degree =
      graph.out().degree(vertex) + (graph.directed() ? graph.in().degree(vertex) : 0);
  unsigned shift = 0;
  while (degree >> shift > 3) ++shift;
  return degree >> shift << shift;
}

/// The first way in which the graph breaks its contract, or "".
inline std::string layout_fault(const Graph& graph) {
  std::vector<EdgeIndex> next_in(graph.in().offsets, graph.in().offsets + graph.vertex_count());
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    const Label label = graph.label(vertex);
    if (graph.vertex(label) != vertex || graph.find(graph.name(label)) != label)
      return "a name does not lead back";
    if (vertex > 0) {
      const std::uint64_t before = bucket_start(graph, vertex - 1);
      const std::uint64_t here = bucket_start(graph, vertex);
      if (before < here || (before == here && graph.label(vertex - 1) > label))
        return "vertices are out of order";
    }
    if (!std::ranges::is_sorted(graph.out().neighbors(vertex))) return "a row is not sorted";
    for (EdgeIndex arc = graph.out().offsets[vertex]; arc < graph.out().offsets[vertex + 1]; ++arc) {
      const VertexId target = graph.out().targets[arc];
      const EdgeIndex mirror = next_in.at(target)++;
      if (mirror >= graph.in().offsets[target + 1] || graph.in().targets[mirror] != vertex ||
          graph.in().weight(mirror) != graph.out().weight(arc)) {
        return "in() is not the transpose of out()";
      }
    }
  }
  return graph.in().offsets[graph.vertex_count()] == graph.arc_count() ? "" : "in() has more arcs than out()";
}

class ThreadCount {
 public:
  explicit ThreadCount(int threads) { omp_set_num_threads(threads); }
  ThreadCount(const ThreadCount&) = delete;
  ThreadCount& operator=(const ThreadCount&) = delete;
  ~ThreadCount() { omp_set_num_threads(before_); }

 private:
  int before_ = omp_get_max_threads();
};

}  // namespace approxgen::test
