// Small random graphs with every awkward feature, for property tests.
#pragma once

#include <array>
#include <vector>

#include <approxgen/graph_io.hpp>
#include <approxgen/random.hpp>

namespace approxgen::test {

struct RandomEdges {
  explicit RandomEdges(std::uint64_t seed) {
    Random random(seed);
    const auto coin = [&] { return random.below(2) == 0; };
    options = {coin(), coin(), coin(), coin(), coin() ? random.below(8) : 0};
    const std::uint64_t ids = 2 + random.below(coin() ? 8 : 120);
    const std::uint64_t stride =
        std::array<std::uint64_t, 4>{1, 1000, 1ULL << 40U, UINT64_MAX / ids}[random.below(4)];
    const bool whole_weights = coin();
    edges.push_back({0, stride, 1});
    for (std::uint64_t left = random.below(400); left != 0; --left) {
      const Weight weight =
          whole_weights ? static_cast<Weight>(random.below(5)) - 1 : random.uniform() * 1e3 - 1;
      edges.push_back({random.below(random.below(ids) + 1) * stride, random.below(ids) * stride, weight});
    }
  }

  Graph build() const { return build_graph(edges, options); }

  BuildOptions options;
  std::vector<InputEdge> edges;
};

}  // namespace approxgen::test
