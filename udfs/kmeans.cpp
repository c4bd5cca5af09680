// k-means on the graph itself, with hops as the distance. Each round grows the Voronoi cells of k centres,
// then moves every centre to the member with the most neighbours in its cell.
#include <algorithm>
#include <cstdint>
#include <limits>
#include <set>
#include <vector>

#include <approxgen/vertex.hpp>

using namespace approxgen;

/// Splits the graph into k cells; gives each vertex's centre and the hops to it.
struct KMeans {
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();
  struct Value {
    std::uint32_t cell = none;
    std::uint32_t hops = none;
  };
  using Message = std::uint32_t;

  struct Candidate {
    std::uint32_t links = 0;
    Label vertex;

    // Keeps the better of the two, so that Sums holds an election for each cell.
    void operator+=(const Candidate& other) {
      if (other.links > links || (other.links == links && other.vertex < vertex)) *this = other;
    }
  };
  struct Aggregates {
    Sums<Candidate> best;
  };
  struct Assignment {
    Label centre;
    std::uint32_t hops;
  };
  static constexpr Flow flow = Flow::undirected;
  static constexpr Metric metric = Metric::summary;

  /// The number of centres.
  int k = 100;
  /// The most times that the centres move.
  int iterations = 10;

  void setup(const Graph& graph) {
    if (k < 1) throw Error("k must be at least 1");
    if (iterations < 0) throw Error("iterations must not be negative");
    std::set<Label> drawn;
    Random random;
    while (drawn.size() < std::min<std::size_t>(k, graph.vertex_count())) {
      drawn.insert({static_cast<std::uint32_t>(random.below(graph.vertex_count()))});
    }
    centres_.assign(drawn.begin(), drawn.end());
  }

  void init(Vertex<KMeans>& vertex) const {
    const auto next = std::ranges::lower_bound(centres_, vertex.label());
    if (next != centres_.end()) vertex.value().cell = static_cast<std::uint32_t>(next - centres_.begin());
  }

  void master(Master<KMeans>& master) {
    if (master.superstep() == 0) return;
    if (phase_ == Phase::announce) {
      phase_ = Phase::elect;
    } else if (phase_ == Phase::elect) {
      if (!move_centres(master.totals().best)) master.stop();
      phase_ = Phase::plant;
      planted_ = master.superstep();
    } else if (!master.idle()) {
      phase_ = Phase::grow;
    } else if (moves_++ < iterations) {
      phase_ = Phase::announce;
      master.wake_all();
    }
  }

  void compute(Vertex<KMeans>& vertex, Inbox<Message> inbox) const {
    Value& value = vertex.value();
    if (phase_ == Phase::plant) {
      const bool is_centre = value.cell != none && centres_[value.cell] == vertex.label();
      value = is_centre ? Value{value.cell, 0} : Value{};
      if (is_centre) vertex.broadcast(value.cell);
      vertex.vote_to_halt();
    } else if (phase_ == Phase::grow) {
      vertex.vote_to_halt();
      if (value.cell != none) return;
      std::uint32_t first = none;
      for (const std::uint32_t cell : inbox) first = std::min(first, cell);
      if (first == none) return;
      value = {first, static_cast<std::uint32_t>(vertex.superstep() - planted_)};
      vertex.broadcast(first);
    } else if (phase_ == Phase::announce) {
      vertex.broadcast(value.cell);
    } else if (value.cell != none) {
      const std::uint32_t own = value.cell;
      std::uint32_t links = 0;
      for (const std::uint32_t cell : inbox) links += cell == own ? 1 : 0;
      vertex.aggregate().best.add(own, {links, vertex.label()});
    }
  }

  Assignment output(const Value& value) const {
    return {value.cell == none ? Label{} : centres_[value.cell], value.hops};
  }

  void summarize(std::span<const Value> values, Summary& summary) const {
    std::uint64_t total = 0;
    for (const Value& value : values) total += value.hops == none ? 0 : value.hops;
    summary.add("total_distance", total);
    summary.add("unreached", std::ranges::count(values, none, &Value::hops));
  }

 private:
  enum class Phase { plant, grow, announce, elect };

  bool move_centres(const Sums<Candidate>& best) {
    const std::vector<Label> before = centres_;
    for (std::size_t cell = 0; cell < centres_.size(); ++cell) {
      if (best.value(cell).links > 0) centres_[cell] = best.value(cell).vertex;
    }
    return centres_ != before;
  }

  std::vector<Label> centres_;
  Phase phase_ = Phase::plant;
  int planted_ = 0;
  int moves_ = 0;
};
