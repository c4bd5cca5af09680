// Katz centrality by the update x(v) = beta * the sum of 1 + x(u) over the in-neighbours u.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <optional>

#include <approxgen/vertex.hpp>

using namespace approxgen;

/// The walks that end at each vertex, a walk of n edges counting beta to the power n.
struct Katz {
  using Value = float;
  using Message = float;
  using Combiner = Sum<float>;
  struct Aggregates {
    Sum<double> change;
    Sum<double> total;
    Max<std::uint32_t> in_degree;
    Max<std::uint32_t> out_degree;
  };
  static constexpr bool accepts_early_messages = true;
  static constexpr Metric metric = Metric::normalized_l2;

  /// The factor for each edge of a walk. The default, from the largest degrees, converges on any graph.
  std::optional<double> beta;
  /// The most updates, which is also the longest walk.
  int iterations = 100;
  /// Stop once an update changes the scores by no more than this share.
  double tolerance = 1e-6;

  void setup(const Graph&) {
    if (beta && !(*beta > 0)) throw Error("beta must be positive");
    if (iterations < 0 || !(tolerance >= 0)) throw Error("iterations and tolerance must not be negative");
  }

  void init(Vertex<Katz>& vertex) const {
    vertex.aggregate().in_degree.add(vertex.in_degree());
    vertex.aggregate().out_degree.add(vertex.out_degree());
    vertex.broadcast(1);
  }

  void master(Master<Katz>& master) {
    const Aggregates& totals = master.totals();
    if (master.superstep() == 0) {
      // Either degree bounds the largest eigenvalue, and the sum converges for any beta below its inverse.
      const std::uint32_t bound = std::min(totals.in_degree.value(), totals.out_degree.value());
      beta_ = static_cast<float>(beta.value_or(0.85 / std::max(bound, 1U)));
    } else if (!std::isfinite(totals.total.value())) {
      throw Error("the scores overflow: beta is too large for this graph");
    } else if (totals.change.value() <= tolerance * totals.total.value()) {
      master.stop();
    }
    if (master.superstep() >= iterations) master.stop();
  }

  void compute(Vertex<Katz>& vertex, Inbox<Message> inbox) const {
    float walks = 0;
    for (const float theirs : inbox) walks += theirs;
    const float score = beta_ * walks;
    vertex.aggregate().change.add(std::abs(score - vertex.value()));
    vertex.aggregate().total.add(score);
    vertex.value() = score;
    vertex.broadcast(1 + score);
  }

  void summarize(std::span<const Value> scores, Summary& summary) const {
    summary.add("total_score", std::accumulate(scores.begin(), scores.end(), 0.0));
    summary.add("highest_score", scores.empty() ? 0 : std::ranges::max(scores));
    summary.add("beta", beta_);
  }

 private:
  float beta_ = 0;
};
