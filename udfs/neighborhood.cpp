// Neighbourhood sizes by Flajolet-Martin bit strings. Only a vertex whose sketch grew sends it again.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <optional>

#include <approxgen/vertex.hpp>

using namespace approxgen;

/// Estimates how many vertices can reach each vertex, itself included.
struct Neighborhood {
  static constexpr std::size_t strings = 32;
  using Value = std::array<std::uint32_t, strings>;
  using Message = Value;
  static constexpr Metric metric = Metric::mean_relative;

  /// Count only the vertices within this many hops. By default there is no limit.
  std::optional<int> hops;

  void setup(const Graph&) {
    if (hops && *hops < 0) throw Error("hops must not be negative");
  }

  void init(Vertex<Neighborhood>& vertex) const {
    Random hash(vertex.label().rank);
    for (std::uint32_t& bits : vertex.value()) bits = 1U << std::countr_zero(hash() | (1ULL << 31U));
    vertex.broadcast(vertex.value());
    vertex.vote_to_halt();
  }

  void master(Master<Neighborhood>& master) {
    if (hops && master.superstep() >= *hops) master.stop();
  }

  void compute(Vertex<Neighborhood>& vertex, Inbox<Message> inbox) const {
    Value merged = vertex.value();
    for (const Message& sketch : inbox) {
      for (std::size_t i = 0; i < strings; ++i) merged[i] |= sketch[i];
    }
    if (merged != vertex.value()) {
      vertex.value() = merged;
      vertex.broadcast(merged);
    }
    vertex.vote_to_halt();
  }

  double output(const Value& sketch) const {
    double lowest_zero = 0;
    for (const std::uint32_t bits : sketch) lowest_zero += std::countr_one(bits);
    lowest_zero /= strings;
    // The second term takes away the estimator's excess on sets of a few vertices.
    return (std::exp2(lowest_zero) - std::exp2(-1.75 * lowest_zero)) / 0.77351;
  }

  void summarize(std::span<const Value> sketches, Summary& summary) const {
    double pairs = 0;
    double largest = 0;
    for (const Value& sketch : sketches) {
      const double size = output(sketch);
      pairs += size;
      largest = std::max(largest, size);
    }
    summary.add("pairs", pairs);
    summary.add("largest", largest);
  }
};
