// Loopy belief propagation on two states, in log-odds. Only beliefs are broadcast: a vertex keeps both
// messages of each of its edges, so it can take its own message out of a neighbour's belief.
#include <algorithm>
#include <cmath>
#include <vector>

#include <approxgen/vertex.hpp>

using namespace approxgen;

/// The chance that each vertex is in state 1, given noisy evidence and that neighbours tend to agree.
struct BeliefPropagation {
  struct Link {
    float received = 0;
    float sent = 0;
  };
  struct Value {
    float belief = 0;
    std::vector<Link> links;  // In the order of the inbox.
  };
  using Message = float;
  static constexpr Flow flow = Flow::undirected;
  static constexpr Metric metric = Metric::normalized_l1;

  /// The chance that the two ends of an edge are in the same state.
  float agreement = 0.55F;
  /// A vertex's own log-odds are drawn from its label, between minus and plus this.
  float evidence = 2;
  /// The number of updates.
  int iterations = 10;

  void setup(const Graph&) {
    if (!(agreement > 0 && agreement < 1)) throw Error("agreement must be above 0 and below 1");
    if (!(evidence >= 0 && evidence <= 1000)) throw Error("evidence must be from 0 to 1000");
    if (iterations < 0) throw Error("iterations must not be negative");
    odds_ = agreement / (1 - agreement);
  }

  void init(Vertex<BeliefPropagation>& vertex) const {
    vertex.value() = {prior(vertex.label()), std::vector<Link>(vertex.degree())};
    vertex.broadcast(vertex.value().belief);
  }

  void master(Master<BeliefPropagation>& master) {
    if (master.superstep() >= iterations) master.stop();
  }

  void compute(Vertex<BeliefPropagation>& vertex, Inbox<Message> inbox) const {
    Value& value = vertex.value();
    const float before = value.belief;
    float belief = prior(vertex.label());
    for (std::size_t i = 0; i < inbox.size(); ++i) {
      const Link last = value.links[i];
      const Link next{across_edge(inbox[i] - last.sent), across_edge(before - last.received)};
      value.links[i] = next;
      belief += next.received;
    }
    value.belief = belief;
    vertex.broadcast(belief);
  }

  double output(const Value& value) const { return (1 + std::tanh(value.belief / 2.0)) / 2; }

  void summarize(std::span<const Value> values, Summary& summary) const {
    summary.add("in_state_1",
                std::ranges::count_if(values, [](const Value& value) { return value.belief > 0; }));
  }

 private:
  float prior(Label label) const {
    return evidence * static_cast<float>(2 * Random(label.rank).uniform() - 1);
  }

  // What log-odds at one end of an edge say about the other end. Beyond 40 they are as good as certain.
  float across_edge(float log_odds) const {
    const float ratio = std::exp(std::min(std::max(log_odds, -40.0F), 40.0F));
    return std::log((odds_ * ratio + 1) / (ratio + odds_));
  }

  float odds_ = 1;
};
