// Compressed sparse rows under construction, and the parallel counting sort that makes them.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include <approxgen/detail/buffer.hpp>
#include <approxgen/graph.hpp>

#include "runtime/graph/parallel.hpp"

namespace approxgen::detail {

struct Rows {
  Buffer<EdgeIndex> offsets{0};
  Buffer<VertexId> targets;
  Buffer<Weight> weights;
  bool weighted = false;

  VertexId size() const { return static_cast<VertexId>(offsets.size() - 1); }
  Adjacency view() const { return {offsets.data(), targets.data(), weighted ? weights.data() : nullptr}; }
  /// Turns row lengths, held in offsets[row + 1], into offsets, and makes room for the entries.
  void allocate_from_lengths();
};

/// How many parts a counting sort may use: each needs a counter for every row.
std::size_t sort_parts(VertexId rows, EdgeIndex entries);

/// Replaces each part's count for each row by the part's first place in that row, and sizes the rows.
Rows plan_rows(std::span<Buffer<std::uint32_t>> counts, VertexId row_count, bool weighted);

/// Groups entries by row, keeping their order. `visit(part, emit)` is called twice for each part, and calls
/// `emit(row, target, weight)` for the same entries each time.
template <class Visit>
Rows group_by_row(VertexId row_count, std::size_t parts, bool weighted, const Visit& visit) {
  std::vector<Buffer<std::uint32_t>> cursors(parts);
  run_tasks(parts, parts, [&](std::size_t part, std::size_t /*worker*/) {
    cursors[part].assign(row_count, 0);
    visit(part, [counts = cursors[part].data()](VertexId row, VertexId, Weight) { ++counts[row]; });
  });
  Rows rows = plan_rows(cursors, row_count, weighted);
  run_tasks(parts, parts, [&](std::size_t part, std::size_t /*worker*/) {
    visit(part,
          [next = cursors[part].data(), offsets = rows.offsets.data(), targets = rows.targets.data(),
           weights = weighted ? rows.weights.data() : nullptr](VertexId row, VertexId target, Weight weight) {
            const EdgeIndex place = offsets[row] + next[row]++;
            targets[place] = target;
            if (weights != nullptr) weights[place] = weight;
          });
  });
  return rows;
}

/// Makes rows one by one. `visit(row, emit)` is called twice for each, and calls `emit(target, weight)`.
template <class Visit>
Rows make_rows(VertexId row_count, std::uint64_t work, bool weighted, const Visit& visit) {
  Rows rows;
  rows.weighted = weighted;
  rows.offsets.resize(std::size_t{row_count} + 1);
  for_ranges(row_count, work, [&](std::uint64_t begin, std::uint64_t end) {
    for (auto row = static_cast<VertexId>(begin); row < end; ++row) {
      EdgeIndex length = 0;
      visit(row, [&](VertexId, Weight) { ++length; });
      rows.offsets[row + 1] = length;
    }
  });
  rows.allocate_from_lengths();
  for_ranges(row_count, work, [&](std::uint64_t begin, std::uint64_t end) {
    EdgeIndex place = rows.offsets[begin];
    for (auto row = static_cast<VertexId>(begin); row < end; ++row) {
      visit(row, [&](VertexId target, Weight weight) {
        if (weighted) rows.weights[place] = weight;
        rows.targets[place++] = target;
      });
    }
  });
  return rows;
}

/// Rows and targets swapped. The new rows are sorted.
Rows transpose(const Rows& rows);

/// The same with vertices renumbered: vertex `order[i]` becomes i, and `place` is the inverse of `order`.
Rows transpose(const Rows& rows, std::span<const VertexId> order, std::span<const VertexId> place);

/// Each entry together with its mirror image. A self-loop stays single.
Rows symmetrise(const Rows& rows);

}  // namespace approxgen::detail
