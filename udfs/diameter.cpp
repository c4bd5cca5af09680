// The neighbourhood function by HyperLogLog counters (Boldi, Rosa and Vigna's HyperANF). After h supersteps
// a vertex's counter holds the vertices that reach it in at most h hops.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

#include <approxgen/vertex.hpp>

using namespace approxgen;

/// Estimates the pairs of vertices within each distance, the diameter and each vertex's eccentricity.
struct Diameter {
  static constexpr std::size_t registers = 64;
  using Message = std::array<std::uint8_t, registers>;
  struct Value {
    Message counter{};
    float size = 0;
    std::uint32_t eccentricity = 0;
  };
  struct Aggregates {
    Sum<double> new_pairs;
    Sum<std::uint64_t> changed;
  };
  static constexpr Metric metric = Metric::summary;

  /// The effective diameter is the distance that this share of the connected pairs is within.
  double quantile = 0.9;

  void setup(const Graph&) {
    if (!(quantile > 0 && quantile <= 1)) throw Error("quantile must be above 0 and at most 1");
  }

  void init(Vertex<Diameter>& vertex) const {
    Random hash(vertex.label().rank);
    Message counter{};
    const std::size_t index = hash.below(registers);
    counter[index] = static_cast<std::uint8_t>(1 + std::countr_zero(hash() | (1ULL << 40U)));
    grow(vertex, counter);
    vertex.vote_to_halt();
  }

  void master(Master<Diameter>& master) {
    if (master.totals().changed.value() == 0) return;
    pairs_.push_back((pairs_.empty() ? 0 : pairs_.back()) + master.totals().new_pairs.value());
  }

  void compute(Vertex<Diameter>& vertex, Inbox<Message> inbox) const {
    Message merged = vertex.value().counter;
    for (const Message& counter : inbox) {
      for (std::size_t i = 0; i < registers; ++i) merged[i] = std::max(merged[i], counter[i]);
    }
    if (merged != vertex.value().counter) grow(vertex, merged);
    vertex.vote_to_halt();
  }

  std::uint32_t output(const Value& value) const { return value.eccentricity; }

  void summarize(std::span<const Value>, Summary& summary) const {
    const double enough = pairs_.empty() ? 0 : quantile * pairs_.back();
    summary.add("pairs_within", pairs_);
    summary.add("diameter", pairs_.empty() ? 0 : pairs_.size() - 1);
    summary.add("effective_diameter", std::ranges::lower_bound(pairs_, enough) - pairs_.begin());
  }

 private:
  static void grow(Vertex<Diameter>& vertex, const Message& counter) {
    Value& value = vertex.value();
    const float size = std::max(value.size, estimate(counter));
    vertex.aggregate().new_pairs.add(size - value.size);
    vertex.aggregate().changed.add(1);
    value = {counter, size, static_cast<std::uint32_t>(vertex.superstep() + 1)};
    vertex.broadcast(counter);
  }

  static float estimate(const Message& counter) {
    constexpr float count = registers;
    constexpr std::uint64_t one = 1ULL << 48U;  // In fixed point.
    std::uint64_t harmonic = 0;
    int empty = 0;
    for (const std::uint8_t level : counter) {
      harmonic += one >> level;
      empty += level == 0 ? 1 : 0;
    }
    const float raw = 0.709F * count * count * static_cast<float>(one) / static_cast<float>(harmonic);
    return raw <= 2.5F * count && empty > 0 ? count * std::log(count / static_cast<float>(empty)) : raw;
  }

  std::vector<double> pairs_;
};
