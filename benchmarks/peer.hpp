// Another graph system, holding its own copy of an undirected graph.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include <approxgen/graph.hpp>

#include "benchmarks/timing.hpp"

namespace approxgen::bench {

inline constexpr int pagerank_iterations = 20;
inline constexpr float pagerank_damping = 0.85F;

/// A peer numbers the vertices by the ranks of their labels, which is the order of the input's ids.
struct Problem {
  Graph graph;
  Label source;
  int threads = 1;

  /// Calls `use(from, to, weight)` on each arc, by ascending `from`.
  template <class Use>
  void for_each_arc(const Use& use) const {
    const Adjacency& arcs = graph.out();
    for (std::uint32_t from = 0; from < graph.vertex_count(); ++from) {
      const VertexId vertex = graph.vertex({from});
      for (EdgeIndex arc = arcs.offsets[vertex]; arc < arcs.offsets[vertex + 1]; ++arc) {
        use(from, graph.label(arcs.targets[arc]).rank, arcs.weight(arc));
      }
    }
  }
};

class Peer {
 public:
  virtual ~Peer() = default;
  /// Runs each implementation that it has of the bundled algorithm, once. Loading is not timed.
  virtual std::vector<Timing> time(const std::string& algorithm) = 0;
};

/// The problem must outlive the peer.
std::unique_ptr<Peer> make_gap(const Problem& problem, const std::string& folder);
std::unique_ptr<Peer> make_igraph(const Problem& problem);
std::unique_ptr<Peer> make_graphblas(const Problem& problem);

}  // namespace approxgen::bench
