// PageRank as LDBC Graphalytics defines it: the rank of sinks is spread over all vertices.
#include <algorithm>
#include <cmath>
#include <optional>

#include <approxgen/vertex.hpp>

using namespace approxgen;

/// The share of its time that a random surfer spends at each vertex.
struct PageRank {
  using Value = float;
  using Message = float;
  using Combiner = Sum<float>;
  struct Aggregates {
    Sum<double> sink_rank;
    Sum<double> change;
  };
  static constexpr bool accepts_early_messages = true;
  static constexpr Metric metric = Metric::normalized_l2;

  /// The number of updates: 20, unless a tolerance is given.
  std::optional<int> iterations;
  /// The chance that the surfer follows a link.
  float damping = 0.85F;
  /// Stop once an update changes the ranks by less than this in total.
  std::optional<double> tolerance;

  void setup(const Graph&) {
    if (!(damping >= 0 && damping < 1)) throw Error("damping must be at least 0 and below 1");
    if (iterations && *iterations < 0) throw Error("iterations must not be negative");
    if (tolerance && !(*tolerance > 0) && !(*tolerance == 0 && iterations)) {
      throw Error("tolerance must be positive, or 0 with a number of iterations");
    }
    limit_ = iterations ? *iterations : tolerance ? updates_to_reach(*tolerance) : 20;
  }

  void init(Vertex<PageRank>& vertex) const {
    vertex.value() = 1 / static_cast<float>(vertex.graph_size());
    share_rank(vertex);
  }

  void master(Master<PageRank>& master) {
    const Aggregates& totals = master.totals();
    const bool converged = master.superstep() > 0 && totals.change.value() < tolerance.value_or(0);
    if (converged || master.superstep() >= limit_) master.stop();
    base_ = static_cast<float>((1.0 - damping + damping * totals.sink_rank.value()) / master.graph_size());
  }

  void compute(Vertex<PageRank>& vertex, Inbox<Message> inbox) const {
    float sum = 0;
    for (const float share : inbox) sum += share;
    const float rank = base_ + damping * sum;
    vertex.aggregate().change.add(std::abs(rank - vertex.value()));
    vertex.value() = rank;
    share_rank(vertex);
  }

  void summarize(std::span<const Value> ranks, Summary& summary) const {
    double total = 0;
    for (const float rank : ranks) total += rank;
    summary.add("highest_rank", ranks.empty() ? 0 : std::ranges::max(ranks));
    summary.add("total_rank", total);
  }

 private:
  static void share_rank(Vertex<PageRank>& vertex) {
    if (vertex.out_degree() == 0) {
      vertex.aggregate().sink_rank.add(vertex.value());
    } else {
      vertex.broadcast(vertex.value() / static_cast<float>(vertex.out_degree()));
    }
  }

  // Update k changes the ranks by at most 2 damping^k. Whatever change is left after that is rounding.
  double updates_to_reach(double change) const {
    return std::max(1.0, std::log(change / 2) / std::log(damping));
  }

  double limit_ = 0;
  float base_ = 0;
};
