// The local clustering coefficient as LDBC Graphalytics defines it. An arc between two neighbours is found
// from its end with the higher id, whose list of lower neighbours is the shorter.
#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include <approxgen/vertex.hpp>

using namespace approxgen;

/// The share of the possible arcs among each vertex's in- and out-neighbours that exist.
struct LocalClustering {
  using Value = double;
  struct Message {
    Neighbors lower_out;
    Neighbors lower_in;  // Empty on an undirected graph.
  };
  static constexpr Flow flow = Flow::undirected;
  static constexpr Metric metric = Metric::normalized_l1;

  void setup(const Graph& graph) {
    arcs_per_edge_ = graph.directed() ? 1 : 2;
    if (graph.arc_count() != arcs_per_edge_ * graph.edge_count()) {
      throw Error("lcc needs a graph without duplicate edges or self-loops");
    }
  }

  void init(Vertex<LocalClustering>& vertex) const {
    const Neighbors in = vertex.graph().directed() ? vertex.in_neighbors() : Neighbors{};
    vertex.broadcast({below(vertex.out_neighbors(), vertex.id()), below(in, vertex.id())});
  }

  void compute(Vertex<LocalClustering>& vertex, Inbox<Message> inbox) const {
    vertex.retire();
    const double degree = vertex.degree();
    if (degree < 2) return;

    thread_local std::vector<std::uint8_t> marks;
    marks.resize(vertex.graph_size());
    std::uint8_t* const is_neighbor = marks.data();
    for (const VertexId neighbor : vertex.neighbors()) is_neighbor[neighbor] = 1;
    std::uint64_t edges = 0;
    for (const Message& message : inbox) {
      for (const VertexId target : message.lower_out) edges += is_neighbor[target];
      for (const VertexId source : message.lower_in) edges += is_neighbor[source];
    }
    for (const VertexId neighbor : vertex.neighbors()) is_neighbor[neighbor] = 0;
    vertex.value() = static_cast<double>(arcs_per_edge_ * edges) / (degree * (degree - 1));
  }

  void summarize(std::span<const Value> coefficients, Summary& summary) const {
    const double total = std::reduce(coefficients.begin(), coefficients.end());
    summary.add("mean_coefficient",
                coefficients.empty() ? 0 : total / static_cast<double>(coefficients.size()));
  }

 private:
  static Neighbors below(Neighbors all, VertexId limit) {
    return {all.begin(), std::ranges::lower_bound(all, limit)};
  }

  std::uint64_t arcs_per_edge_ = 1;
};
