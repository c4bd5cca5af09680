// An edge-cut by METIS, on the graph without its directions, weights, loops and duplicates.
#include <approxgen/error.hpp>

#include "runtime/cluster/placement.hpp"

#ifdef APPROXGEN_WITH_METIS

#include <metis.h>

#include <limits>

bool approxgen::built_with_metis() { return true; }

bool approxgen::detail::partition_with_metis(Placement& placement) {
  const FlowRows rows(placement.rows.graph, Flow::undirected);
  // With parts this small METIS may leave one empty, and says so on standard output.
  if (rows.size() / 16 < static_cast<VertexId>(placement.ranks)) return false;
  if (2 * rows.graph.arc_count() + vertex_cost_in_arcs * rows.size() > std::numeric_limits<idx_t>::max()) {
    throw Error("the graph is too large for this METIS's index type; choose another partitioner");
  }
  std::vector<idx_t> offsets{0};
  std::vector<idx_t> neighbors;
  std::vector<idx_t> costs;
  std::uint64_t total = 0;
  for (VertexId vertex = 0; vertex < rows.size(); ++vertex) total += placement.cost(vertex);
  // So may a vertex that outweighs a part.
  const std::uint64_t heaviest = std::max(vertex_cost_in_arcs, total / placement.ranks / 4);
  for (VertexId vertex = 0; vertex < rows.size(); ++vertex) {
    VertexId previous = vertex;
    rows.out(vertex, false, [&](VertexId neighbor, Weight) {
      if (neighbor != vertex && neighbor != previous) neighbors.push_back(static_cast<idx_t>(neighbor));
      previous = neighbor;
    });
    offsets.push_back(static_cast<idx_t>(neighbors.size()));
    costs.push_back(static_cast<idx_t>(std::min(placement.cost(vertex), heaviest)));
  }
  if (neighbors.empty()) return false;
  auto count = static_cast<idx_t>(rows.size());
  idx_t constraints = 1;
  idx_t parts = placement.ranks;
  idx_t cut = 0;
  std::vector<idx_t> part_of(rows.size());
  const int status =
      METIS_PartGraphKway(&count, &constraints, offsets.data(), neighbors.data(), costs.data(), nullptr,
                          nullptr, &parts, nullptr, nullptr, nullptr, &cut, part_of.data());
  if (status == METIS_ERROR_MEMORY) throw std::bad_alloc();
  if (status != METIS_OK) throw Error("METIS could not partition the graph");
  std::ranges::transform(part_of, placement.owners.begin(),
                         [](idx_t part) { return static_cast<RankId>(part); });
  return true;
}

#else

bool approxgen::built_with_metis() { return false; }

bool approxgen::detail::partition_with_metis(Placement& /*placement*/) {
  throw Error("this approxgen was built without METIS; install libmetis-dev and build it again");
}

#endif
