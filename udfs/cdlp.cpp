// Community detection by label propagation, as LDBC Graphalytics defines it.
#include <algorithm>
#include <cstdint>
#include <vector>

#include <approxgen/vertex.hpp>

using namespace approxgen;

/// Communities: each vertex takes the commonest label among its neighbours, the smallest on a tie.
struct LabelPropagation {
  using Value = Label;
  using Message = Label;
  static constexpr Flow flow = Flow::both_ways;
  static constexpr Metric metric = Metric::normalized_l0;

  /// The number of updates.
  int iterations = 10;

  void setup(const Graph&) {
    if (iterations < 0) throw Error("iterations must not be negative");
  }

  void init(Vertex<LabelPropagation>& vertex) const {
    vertex.value() = vertex.label();
    vertex.broadcast(vertex.value());
  }

  void master(Master<LabelPropagation>& master) {
    if (master.superstep() >= iterations) master.stop();
  }

  void compute(Vertex<LabelPropagation>& vertex, Inbox<Message> inbox) const {
    thread_local std::vector<std::uint32_t> votes;  // By label; all zero between calls.
    thread_local std::vector<Label> candidates;
    votes.resize(vertex.graph_size());
    candidates.clear();
    for (const Label label : inbox) {
      if (votes[label.rank]++ == 0) candidates.push_back(label);
    }

    Label winner = vertex.value();
    std::uint32_t most = 0;
    for (const Label label : candidates) {
      const std::uint32_t count = std::exchange(votes[label.rank], 0);
      if (count > most || (count == most && label < winner)) {
        winner = label;
        most = count;
      }
    }
    vertex.value() = winner;
    vertex.broadcast(winner);
  }

  void summarize(std::span<const Value> labels, Summary& summary) const {
    std::vector<VertexId> members(labels.size());
    for (const Label label : labels) ++members[label.rank];
    summary.add("communities", std::ssize(members) - std::ranges::count(members, 0U));
    summary.add("largest", members.empty() ? 0 : std::ranges::max(members));
  }
};
