#include "runtime/graph/rows.hpp"

#include <functional>
#include <numeric>

namespace approxgen::detail {
namespace {

/// Regroups the entries of `rows`. The i-th row to be read is `row_at(i)`, and each of its entries goes to
/// `send(i, target, weight, emit)`.
template <class RowAt, class Send>
Rows regroup(const Rows& rows, const RowAt& row_at, const Send& send) {
  const Adjacency source = rows.view();
  const std::size_t parts = sort_parts(rows.size(), rows.targets.size());
  std::vector<VertexId> bounds(parts + 1, rows.size());
  bounds[0] = 0;
  EdgeIndex seen = 0;
  for (VertexId index = 0, part = 1; index < rows.size() && part < parts; ++index) {
    seen += source.degree(row_at(index));
    if (seen * parts >= rows.targets.size() * part) bounds[part++] = index + 1;
  }
  return group_by_row(rows.size(), parts, rows.weighted, [&, source](std::size_t part, const auto& emit) {
    for (VertexId index = bounds[part], last = bounds[part + 1]; index < last; ++index) {
      const VertexId row = row_at(index);
      for (EdgeIndex arc = source.offsets[row], end = source.offsets[row + 1]; arc < end; ++arc) {
        send(index, source.targets[arc], source.weight(arc), emit);
      }
    }
  });
}

}  // namespace

void Rows::allocate_from_lengths() {
  offsets[0] = 0;
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  targets.resize(offsets.back());
  if (!weighted) return;
  weights.reserve(1);  // A weighted graph's array is never null, even with no edges.
  weights.resize(offsets.back());
}

std::size_t sort_parts(VertexId rows, EdgeIndex entries) {
  const EdgeIndex affordable = 4 + entries / (4 * (EdgeIndex{rows} + 1));
  return std::min<EdgeIndex>(threads_for(entries), affordable);
}

Rows plan_rows(std::span<Buffer<std::uint32_t>> counts, VertexId row_count, bool weighted) {
  Rows rows;
  rows.weighted = weighted;
  rows.offsets.resize(std::size_t{row_count} + 1);
  for_ranges(row_count, row_count, [&](std::uint64_t begin, std::uint64_t end) {
    for (std::uint64_t row = begin; row < end; ++row) {
      std::uint32_t length = 0;
      for (Buffer<std::uint32_t>& part : counts) length += std::exchange(part[row], length);
      rows.offsets[row + 1] = length;
    }
  });
  rows.allocate_from_lengths();
  return rows;
}

Rows transpose(const Rows& rows) {
  return regroup(rows, std::identity(), [](VertexId row, VertexId target, Weight weight, const auto& emit) {
    emit(target, row, weight);
  });
}

Rows transpose(const Rows& rows, std::span<const VertexId> order, std::span<const VertexId> place) {
  return regroup(
      rows, [order](VertexId index) { return order[index]; },
      [place](VertexId index, VertexId target, Weight weight, const auto& emit) {
        emit(place[target], index, weight);
      });
}

Rows symmetrise(const Rows& rows) {
  return regroup(rows, std::identity(), [](VertexId row, VertexId target, Weight weight, const auto& emit) {
    emit(row, target, weight);
    if (row != target) emit(target, row, weight);
  });
}

}  // namespace approxgen::detail
