// Pregel's randomised bipartite matching. In the order of their ids, vertices go to the left and the right
// side in turn, and edges within a side are ignored.
#include <algorithm>
#include <cstdint>

#include <approxgen/vertex.hpp>

using namespace approxgen;

/// A maximal matching between the vertices at even and at odd places in the order of ids.
struct BipartiteMatching {
  using Value = VertexId;
  using Message = Signal;
  struct Aggregates {
    Sum<std::uint64_t> grants;
  };
  static constexpr Flow flow = Flow::undirected;
  static constexpr Metric metric = Metric::summary;

  void init(Vertex<BipartiteMatching>& vertex) const {
    vertex.value() = no_vertex;
    if (is_left(vertex)) vertex.broadcast({});
  }

  void master(Master<BipartiteMatching>& master) {
    if (master.superstep() % phases == accept && master.totals().grants.value() == 0) master.stop();
  }

  void compute(Vertex<BipartiteMatching>& vertex, Inbox<Message> inbox) const {
    const int phase = vertex.superstep() % phases;
    if (is_left(vertex)) {
      if (phase == request) vertex.broadcast({});
      if (phase != accept || inbox.empty()) return;
      vertex.value() = any_sender(vertex, inbox);
      vertex.send(vertex.value(), {});
      vertex.retire();
    } else if (phase == grant) {
      if (inbox.empty()) return vertex.retire();  // Every neighbour is taken.
      vertex.send(any_sender(vertex, inbox), {});
      vertex.aggregate().grants.add(1);
    } else if (phase == request && !inbox.empty()) {
      vertex.value() = inbox.sender(0);
      vertex.retire();
    }
  }

  Label output(const Value& partner, const Graph& graph) const {
    return partner == no_vertex ? Label{} : graph.label(partner);
  }

  void summarize(std::span<const Value> partners, Summary& summary) const {
    summary.add("matches", (std::ssize(partners) - std::ranges::count(partners, no_vertex)) / 2);
  }

 private:
  // The right side grants one request and the left accepts one grant. Those left over request again.
  enum Phase { grant, accept, request, phases };

  static bool is_left(const Vertex<BipartiteMatching>& vertex) { return vertex.label().rank % 2 == 0; }

  static VertexId any_sender(Vertex<BipartiteMatching>& vertex, const Inbox<Message>& inbox) {
    return inbox.sender(vertex.random().below(inbox.size()));
  }
};
