// Counts each triangle once, at its corner with the highest id. Hubs have the lowest ids, so the lists of
// lower neighbours that this compares are short.
#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include <approxgen/vertex.hpp>

using namespace approxgen;

/// The number of triangles, whatever the direction of their edges.
struct Triangles {
  using Value = std::uint64_t;
  using Message = Neighbors;
  static constexpr Flow flow = Flow::undirected;
  static constexpr Metric metric = Metric::summary;

  void setup(const Graph& graph) {
    if (graph.arc_count() != graph.edge_count() * (graph.directed() ? 1 : 2)) {
      throw Error("triangles needs a graph without duplicate edges or self-loops");
    }
  }

  void init(Vertex<Triangles>& vertex) const {
    const Neighbors all = vertex.neighbors();
    const Neighbors lower(all.begin(), std::ranges::lower_bound(all, vertex.id()));
    vertex.broadcast(lower);
    vertex.value() = lower.size();  // Until `compute` puts the count there.
  }

  void compute(Vertex<Triangles>& vertex, Inbox<Message> inbox) const {
    vertex.retire();
    const Neighbors lower = vertex.neighbors().first(vertex.value());
    vertex.value() = 0;
    if (lower.size() < 2) return;

    std::uint8_t* const is_neighbor = zeroed_marks(vertex.graph_size());
    for (const VertexId neighbor : lower) is_neighbor[neighbor] = 1;
    std::uint64_t count = 0;
    for (const Neighbors theirs : inbox.first(lower.size())) {
      for (const VertexId corner : theirs) count += is_neighbor[corner];
    }
    for (const VertexId neighbor : lower) is_neighbor[neighbor] = 0;
    vertex.value() = count;
  }

  void summarize(std::span<const Value> counts, Summary& summary) const {
    summary.add("triangles", std::reduce(counts.begin(), counts.end()));
  }

 private:
  // The caller must leave them zeroed.
  static std::uint8_t* zeroed_marks(VertexId count) {
    thread_local std::vector<std::uint8_t> marks;
    if (marks.size() < count) marks.resize(count);
    return marks.data();
  }
};
