// Breadth-first search. A vertex asks only whether it has mail and then retires, so the engine can search
// from the frontier or toward it, whichever is cheaper.
#include <algorithm>
#include <cstdint>
#include <limits>

#include <approxgen/vertex.hpp>

using namespace approxgen;

/// The number of hops from the source to each vertex.
struct BreadthFirstSearch {
  using Value = std::uint32_t;
  using Message = Signal;
  static constexpr Metric metric = Metric::mean_relative;
  static constexpr Value unreached = std::numeric_limits<Value>::max();

  /// The vertex to start from.
  Label source;

  void init(Vertex<BreadthFirstSearch>& vertex) const {
    vertex.value() = unreached;
    vertex.vote_to_halt();
    if (vertex.label() == source) visit(vertex, 0);
  }

  void compute(Vertex<BreadthFirstSearch>& vertex, Inbox<Message> inbox) const {
    vertex.vote_to_halt();
    if (!inbox.empty()) visit(vertex, vertex.superstep() + 1);
  }

  void summarize(std::span<const Value> hops, Summary& summary) const {
    std::uint64_t reached = 0;
    Value depth = 0;
    for (const Value distance : hops) {
      if (distance == unreached) continue;
      ++reached;
      depth = std::max(depth, distance);
    }
    summary.add("reached", reached);
    summary.add("depth", depth);
  }

 private:
  static void visit(Vertex<BreadthFirstSearch>& vertex, Value hops) {
    vertex.value() = hops;
    vertex.broadcast({});
    vertex.retire();
  }
};
