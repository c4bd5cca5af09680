// Degrees, connectivity and distances, by which a sample is compared with its graph.
#include <algorithm>
#include <cmath>
#include <numeric>

#include <approxgen/random.hpp>
#include <approxgen/sample.hpp>

#include "predictor/sample/levels.hpp"

namespace approxgen {
namespace {

void measure_degrees(const Graph& graph, GraphShape& shape) {
  std::vector<double>& shares = shape.degree_shares;
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    const std::uint32_t degree = graph.out().degree(vertex);
    if (degree >= shares.size()) shares.resize(std::size_t{degree} + 1);
    shares[degree] += 1;
  }
  std::partial_sum(shares.begin(), shares.end(), shares.begin());
  for (double& share : shares) share /= graph.vertex_count();
  shape.mean_degree = static_cast<double>(graph.arc_count()) / graph.vertex_count();
  shape.median_degree = static_cast<std::uint32_t>(std::ranges::lower_bound(shares, 0.5) - shares.begin());
  shape.max_degree = static_cast<std::uint32_t>(shares.size() - 1);
}

/// Returns the vertices that have a neighbour.
std::vector<VertexId> measure_components(const Graph& undirected, GraphShape& shape) {
  std::vector<bool> seen(undirected.vertex_count());
  std::vector<VertexId> found;
  for (VertexId root = 0; root < undirected.vertex_count(); ++root) {
    if (seen[root]) continue;
    const std::size_t first = found.size();
    seen[root] = true;
    found.push_back(root);
    for (std::size_t next = first; next < found.size(); ++next) {
      for (const VertexId neighbor : undirected.out().neighbors(found[next])) {
        if (!seen[neighbor]) found.push_back(neighbor);
        seen[neighbor] = true;
      }
    }
    ++shape.components;
    const double share = static_cast<double>(found.size() - first) / undirected.vertex_count();
    shape.largest_component_share = std::max(shape.largest_component_share, share);
    if (found.size() == first + 1) found.pop_back();
  }
  return found;
}

double effective_diameter(const Graph& undirected, std::vector<VertexId> sources, std::uint64_t seed) {
  constexpr std::size_t most_sources = 32;
  constexpr double share_of_pairs = 0.9;
  Random random(seed);
  std::vector<double> pairs(1);
  for (std::size_t i = 0; i < std::min(most_sources, sources.size()); ++i) {
    std::swap(sources[i], sources[i + random.below(sources.size() - i)]);
    const auto levels = predictor::count_levels(undirected, sources[i]);
    pairs.resize(std::max(pairs.size(), levels.size()));
    for (std::size_t distance = 1; distance < levels.size(); ++distance) {
      pairs[distance] += levels[distance].vertices;
    }
  }
  std::partial_sum(pairs.begin(), pairs.end(), pairs.begin());
  if (pairs.back() == 0) return 0;
  const double wanted = share_of_pairs * pairs.back();
  const auto enough = std::ranges::lower_bound(pairs, wanted);
  return static_cast<double>(enough - pairs.begin()) - (*enough - wanted) / (*enough - *(enough - 1));
}

}  // namespace

GraphShape measure_shape(const Graph& graph, std::uint64_t seed) {
  GraphShape shape;
  if (graph.vertex_count() == 0) return shape;
  measure_degrees(graph, shape);
  const Graph undirected = graph.along(Flow::undirected);
  shape.effective_diameter = effective_diameter(undirected, measure_components(undirected, shape), seed);
  return shape;
}

double degree_distance(const GraphShape& a, const GraphShape& b) {
  const auto share = [](const GraphShape& shape, std::size_t degree) {
    return degree < shape.degree_shares.size() ? shape.degree_shares[degree] : 1;
  };
  double distance = 0;
  for (std::size_t degree = 0; degree <= std::max(a.max_degree, b.max_degree); ++degree) {
    distance = std::max(distance, std::abs(share(a, degree) - share(b, degree)));
  }
  return distance;
}

}  // namespace approxgen
