// Adsorption (Baluja et al.): a few seed vertices inject a class, and every vertex takes in the weighted mean
// of what its in-neighbours hold. The seeds and their classes are drawn from the vertices' labels.
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include <approxgen/vertex.hpp>

using namespace approxgen;

/// Spreads eight classes from seed vertices; gives each vertex's score for each class.
struct Adsorption {
  static constexpr std::size_t classes = 8;
  using Value = std::array<float, classes>;
  using Message = Value;
  struct Aggregates {
    Sum<double> change;
    Sum<double> mass;
  };
  static constexpr bool accepts_early_messages = true;
  static constexpr Metric metric = Metric::normalized_l1;

  /// The share of the vertices that are seeds.
  double seed_share = 0.1;
  /// The weight of the neighbours' scores; a seed's own class has the rest.
  float continuation = 0.85F;
  /// The most updates.
  int iterations = 20;
  /// Stop once an update changes the scores by less than this share.
  double tolerance = 0;

  void setup(const Graph& graph) {
    if (const auto place = graph.negative_weight())
      throw Error(*place + ": adsorption cannot use a negative weight");
    if (!(seed_share > 0 && seed_share <= 1)) throw Error("seed_share must be above 0 and at most 1");
    if (!(continuation >= 0 && continuation < 1)) throw Error("continuation must be at least 0 and below 1");
    if (iterations < 0 || !(tolerance >= 0)) throw Error("iterations and tolerance must not be negative");
  }

  void init(Vertex<Adsorption>& vertex) const {
    vertex.value() = injected(vertex.label());
    vertex.broadcast(vertex.value());
  }

  void master(Master<Adsorption>& master) {
    const bool converged = master.totals().change.value() < tolerance * master.totals().mass.value();
    if (converged || master.superstep() >= iterations) master.stop();
  }

  void compute(Vertex<Adsorption>& vertex, Inbox<Message> inbox) const {
    Value sum{};
    float total_weight = 0;
    for (const auto [scores, sender, weight] : inbox.envelopes()) {
      const auto factor = static_cast<float>(weight);
      for (std::size_t i = 0; i < classes; ++i) sum[i] += factor * scores[i];
      total_weight += factor;
    }

    const float scale = total_weight > 0 ? continuation / total_weight : 0;
    Value next = injected(vertex.label());
    float change = 0;
    float mass = 0;
    for (std::size_t i = 0; i < classes; ++i) {
      next[i] += scale * sum[i];
      change += std::abs(next[i] - vertex.value()[i]);
      mass += next[i];
    }
    vertex.aggregate().change.add(change);
    vertex.aggregate().mass.add(mass);
    vertex.value() = next;
    vertex.broadcast(next);
  }

  void summarize(std::span<const Value> values, Summary& summary) const {
    std::vector<double> sizes(classes);
    for (const Value& scores : values) {
      const auto top = std::ranges::max_element(scores) - scores.begin();
      if (scores[top] > 0) sizes[top] += 1;
    }
    summary.add("class_sizes", sizes);
    summary.add("unreached", std::ranges::count(values, Value{}));
  }

 private:
  Value injected(Label label) const {
    Random hash(label.rank);
    Value scores{};
    if (hash.uniform() < seed_share) scores[hash.below(classes)] = 1 - continuation;
    return scores;
  }
};
