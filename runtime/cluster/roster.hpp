// Says which vertices a parcel's messages belong to. Both ends know a roster of the likely ones, so a parcel
// for all of them needs no ids at all.
#pragma once

#include "runtime/cluster/communicator.hpp"
#include "runtime/engine/vertex_set.hpp"

namespace approxgen::detail {

/// Ascending.
using Ids = std::vector<VertexId>;

void list_members(const VertexSet& set, Ids& members);
void add_members(VertexSet& set, std::span<const VertexId> members);

/// Writes one byte, and unless `present` is the whole roster, a bitmap or a list.
void write_presence(Archive& archive, const Ids& roster, std::span<const VertexId> present);
/// Returns the roster or `scratch`.
std::span<const VertexId> read_presence(Archive& archive, const Ids& roster, Ids& scratch);

/// Gives `lists[r]` to each rank r, and returns what each gave this one.
std::vector<Ids> swap_lists(Communicator& communicator, const std::vector<Ids>& lists);
/// Adds the members that the set has on any other rank.
void unite_across(Communicator& communicator, VertexSet& set);

}  // namespace approxgen::detail
