// Every step is a counting sort, so the cost is linear and the result is the same on any number of threads.
#include "runtime/graph/build.hpp"

#include <array>
#include <atomic>
#include <bit>
#include <cmath>
#include <numeric>

#include <approxgen/error.hpp>
#include <approxgen/graph_io.hpp>

namespace approxgen {
namespace detail {
namespace {

constexpr unsigned bucket_count = 128;

/// Two buckets for each doubling of the degree; bucket 0 holds the largest.
unsigned bucket_of(EdgeIndex degree) {
  if (degree < 2) return bucket_count - 1 - static_cast<unsigned>(degree);
  const auto octave = static_cast<unsigned>(std::bit_width(degree)) - 1;
  return bucket_count - 1 - (2 * octave + static_cast<unsigned>((degree >> (octave - 1)) & 1U));
}

Buffer<EdgeIndex> total_degrees(const Rows& rows, bool directed) {
  Buffer<EdgeIndex> degrees(rows.size());
  for (VertexId row = 0; row < rows.size(); ++row) degrees[row] = rows.view().degree(row);
  if (directed) {
    for (const VertexId target : rows.targets) ++degrees[target];
  }
  return degrees;
}

/// The labels in their order in memory.
Buffer<std::uint32_t> order_by_degree(const Rows& rows, std::span<const VertexId> by_label, bool directed) {
  const Buffer<EdgeIndex> degrees = total_degrees(rows, directed);
  std::array<VertexId, bucket_count> next{};
  for (const EdgeIndex degree : degrees) ++next[bucket_of(degree)];
  std::exclusive_scan(next.begin(), next.end(), next.begin(), VertexId{0});
  Buffer<std::uint32_t> labels(rows.size());
  for (std::uint32_t rank = 0; rank < rows.size(); ++rank) {
    labels[next[bucket_of(degrees[by_label[rank]])]++] = rank;
  }
  return labels;
}

/// Rows of sources by target. An undirected edge appears once, in the row of its larger end.
Rows group_by_target(EdgeSet& edges, VertexId vertex_count, bool keep_self_loops) {
  const std::vector<EdgeBlock*> blocks = edges.blocks();
  const std::size_t parts = sort_parts(vertex_count, edges.size());
  return group_by_row(vertex_count, parts, edges.weighted, [&](std::size_t part, const auto& emit) {
    const bool directed = edges.directed;
    for (std::size_t index = part; index < blocks.size(); index += parts) {
      const std::span<const EdgeBlock::Ends> ends = blocks[index]->ends;
      const std::span<const Weight> weights = blocks[index]->weights;
      for (std::size_t i = 0; i < ends.size(); ++i) {
        const auto [source, target] = ends[i];
        if (source == target && !keep_self_loops) continue;
        emit(directed ? target : std::max(source, target), directed ? source : std::min(source, target),
             weights.empty() ? 1 : weights[i]);
      }
    }
  });
}

/// Sorts the weights of parallel arcs in sorted rows, and returns how many arcs repeat an earlier one.
std::uint64_t order_duplicates(Rows& rows) {
  std::atomic<std::uint64_t> repeats = 0;
  for_ranges(rows.size(), rows.targets.size(), [&](std::uint64_t begin, std::uint64_t end) {
    std::uint64_t found = 0;
    for (std::uint64_t row = begin; row < end; ++row) {
      for (EdgeIndex arc = rows.offsets[row], row_end = rows.offsets[row + 1]; arc < row_end;) {
        const EdgeIndex first = arc++;
        while (arc < row_end && rows.targets[arc] == rows.targets[first]) ++arc;
        if (arc - first == 1) continue;
        found += arc - first - 1;
        if (rows.weighted) std::sort(rows.weights.data() + first, rows.weights.data() + arc);
      }
    }
    repeats += found;
  });
  return repeats;
}

Rows without_duplicates(const Rows& rows) {
  const Adjacency all = rows.view();
  return make_rows(rows.size(), rows.targets.size(), rows.weighted, [all](VertexId row, const auto& emit) {
    for (EdgeIndex first = all.offsets[row], arc = first; arc < all.offsets[row + 1]; ++arc) {
      if (arc == first || all.targets[arc] != all.targets[arc - 1]) emit(all.targets[arc], all.weight(arc));
    }
  });
}

}  // namespace

Graph lay_out(Rows rows, std::span<const VertexId> by_label, Names names, GraphFacts facts) {
  Buffer<std::uint32_t> labels = order_by_degree(rows, by_label, facts.directed);
  Buffer<VertexId> vertices(rows.size());
  Buffer<VertexId> order(rows.size());
  Buffer<VertexId> place(rows.size());
  for_ranges(rows.size(), rows.size(), [&](std::uint64_t begin, std::uint64_t end) {
    for (auto vertex = static_cast<VertexId>(begin); vertex < end; ++vertex) {
      vertices[labels[vertex]] = vertex;
      order[vertex] = by_label[labels[vertex]];
      place[order[vertex]] = vertex;
    }
  });
  rows = transpose(rows, order, place);

  auto storage = std::make_shared<GraphStorage>();
  if (facts.directed) storage->out = transpose(rows);
  (facts.directed ? storage->in : storage->out) = std::move(rows);
  storage->labels = std::move(labels);
  storage->vertices = std::move(vertices);
  storage->names = std::move(names);
  storage->facts = std::move(facts);
  return Graph(std::move(storage));
}

BuiltGraph build(EdgeSet& edges, Keep keep) {
  Names names = rank_ids(edges);
  BuiltGraph built;
  Rows rows = group_by_target(edges, names.count, keep.self_loops);
  built.dropped_self_loops = edges.size() - rows.targets.size();
  edges.collectors.clear();

  rows = transpose(rows);
  const std::uint64_t repeats = order_duplicates(rows);
  if (repeats != 0 && !keep.duplicates) {
    rows = without_duplicates(rows);
    built.dropped_duplicates = repeats;
  }
  if (!edges.directed) rows = symmetrise(rows);

  Buffer<VertexId> by_label(names.count);
  std::iota(by_label.begin(), by_label.end(), VertexId{0});
  built.graph = lay_out(std::move(rows), by_label, std::move(names),
                        {.directed = edges.directed,
                         .simple = !keep.self_loops && repeats == built.dropped_duplicates,
                         .negative_weight = edges.negative_weight,
                         .format = edges.format});
  return built;
}

}  // namespace detail

Graph build_graph(std::span<const InputEdge> edges, const BuildOptions& options) {
  if (options.vertex_count > max_vertices) {
    throw Error("a graph can have at most " + std::to_string(max_vertices) + " vertices");
  }
  detail::EdgeSet set;
  set.directed = options.directed;
  set.weighted = options.weighted;
  detail::EdgeCollector& collector = set.collectors.front();
  collector.vertices.resize(options.vertex_count);
  std::iota(collector.vertices.begin(), collector.vertices.end(), detail::InputId{0});
  const auto id_of = [&](std::uint64_t number) {
    return number < detail::text_id ? number : collector.id_of(std::to_string(number));
  };
  for (const InputEdge& edge : edges) {
    const Weight weight = options.weighted ? edge.weight : 1;
    const auto place = [&] { return "edge " + std::to_string(&edge - edges.data() + 1); };
    if (!std::isfinite(weight)) throw Error(place() + ": the weight is not a finite number");
    if (weight < 0 && set.negative_weight.empty()) set.negative_weight = place();
    collector.add(id_of(edge.source), id_of(edge.target), weight);
  }
  return detail::build(set, {options.keep_self_loops, options.keep_duplicates}).graph;
}

}  // namespace approxgen
