#include "runtime/cluster/share.hpp"

#include <cstdlib>
#include <numeric>

namespace approxgen::detail {
namespace {

// Pages of zeros that are only read take no memory.
StoredRows empty_rows(VertexId count) {
  const std::shared_ptr<void> zeros(std::calloc(std::size_t{count} + 1, sizeof(EdgeIndex)), std::free);
  if (!zeros) throw std::bad_alloc();
  StoredRows rows;
  rows.offsets = {{static_cast<const EdgeIndex*>(zeros.get()), std::size_t{count} + 1}, zeros};
  return rows;
}

template <class Visit>
Rows group_by_row(VertexId count, bool weighted, const Visit& visit) {
  return CountingSort(count, 1, visit).finish(weighted, {}, visit);
}

}  // namespace

Share::Share(const Placement& placement, int rank, const ProgramFacts& facts)
    : owned(placement.rows.size()), senders(placement.rows.size()), placement_(&placement) {
  const FlowRows& rows = placement.rows;
  for (VertexId vertex = 0; vertex < rows.size(); ++vertex) {
    if (placement.owner(vertex) == rank) owned.add(vertex);
  }
  if (placement.ranks == 1 && !placement.combined) {
    const Graph flow = rows.graph.along(rows.flow());
    own_rows_ = by_sender_ = flow.storage().out;
    held_ = flow.directed() ? flow.storage().in : own_rows_;
    has_by_sender_ = true;
    return;
  }
  // A program that never looks at its edges needs only their number, which the whole graph has.
  const bool needs_own_rows = rows.merged() || facts.reads_identity;
  const bool weighted = rows.graph.weighted();
  if (!placement.combined && rows.symmetric() && needs_own_rows) {
    own_rows_ = held_ = copy_own(true, weighted);
  } else {
    held_ = placement.combined ? copy_held(rank) : copy_own(true, weighted && facts.reads_weights);
    if (needs_own_rows) own_rows_ = copy_own(false, weighted);
  }
  count_senders();
}

Rows Share::copy_own(bool incoming, bool weighted) const {
  const FlowRows& rows = placement_->rows;
  return make_rows(rows.size(), rows.graph.arc_count(), weighted, [&](VertexId vertex, const auto& emit) {
    if (owned.contains(vertex)) incoming ? rows.in(vertex, weighted, emit) : rows.out(vertex, weighted, emit);
    rows.pass(vertex);
  });
}

// Under an edge-cut only this rank's own rows and the split hubs' are read.
Rows Share::copy_held(int rank) const {
  const FlowRows& rows = placement_->rows;
  if (cuts_vertices(placement_->partitioner)) {
    return make_rows(rows.size(), rows.graph.arc_count(), false, [&](VertexId target, const auto& emit) {
      rows.in(target, false, [&](VertexId sender, Weight weight) {
        if (placement_->holder(sender, target) == rank) emit(sender, weight);
      });
      rows.pass(target);
    });
  }
  return group_by_row(rows.size(), false, [&](std::size_t /*part*/, const auto& emit) {
    for (VertexId sender = 0; sender < rows.size(); ++sender) {
      const bool split = placement_->split_hubs.contains(sender);
      if (split || owned.contains(sender)) {
        rows.out(sender, false, [&](VertexId target, Weight weight) {
          if (!split || placement_->holder(sender, target) == rank) emit(target, sender, weight);
        });
      }
      rows.pass(sender);
    }
  });
}

void Share::count_senders() {
  if (placement_->combined) {
    for (const VertexId sender : held_.targets) senders.add(sender);
    return;
  }
  Buffer<EdgeIndex> offsets(std::size_t{placement_->rows.size()} + 1, 0);
  for (const VertexId sender : held_.targets) ++offsets[sender + 1];
  for (VertexId sender = 0; sender < placement_->rows.size(); ++sender) {
    if (offsets[sender + 1] != 0) senders.add(sender);
  }
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  by_sender_.offsets = std::move(offsets);
}

Adjacency Share::by_sender() {
  if (std::exchange(has_by_sender_, true)) return by_sender_.view();
  const Adjacency arcs = held();
  const VertexId count = placement_->rows.size();
  by_sender_ = group_by_row(count, arcs.weights != nullptr, [&](std::size_t /*part*/, const auto& emit) {
    for (VertexId target = 0; target < count; ++target) {
      for (EdgeIndex arc = arcs.offsets[target]; arc < arcs.offsets[target + 1]; ++arc) {
        emit(arcs.targets[arc], target, arcs.weight(arc));
      }
    }
  });
  return by_sender_.view();
}

Graph Share::inbox_arcs() const {
  auto storage = std::make_shared<GraphStorage>();
  storage->facts.directed = true;
  storage->names = placement_->rows.graph.storage().names;
  storage->in = placement_->combined ? empty_rows(placement_->rows.size()) : held_;
  storage->out = placement_->combined ? storage->in : by_sender_;
  return Graph(std::move(storage));
}

}  // namespace approxgen::detail
