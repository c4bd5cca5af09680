#include "runtime/cluster/rank_state.hpp"

namespace approxgen {

RankWork& RankWork::operator+=(const RankWork& other) {
  detail::zip_fields(*this, other, [](double& sum, double term) { sum += term; });
  return *this;
}

namespace detail {

std::vector<Ids> RankState::by_owner(const VertexSet& set) const {
  std::vector<Ids> lists(size());
  set.for_each_batch([&](Batch batch) {
    batch.for_each([&](VertexId vertex) { lists[placement.owner(vertex)].push_back(vertex); });
  });
  return lists;
}

void RankState::carry_vertices(Archive& archive, std::span<const VertexId> vertices) const {
  executor().carry_values(archive, vertices);
  Ids members;
  for (VertexSet* set : {&run->awake, &run->retired, &run->senders}) {
    members.clear();
    std::ranges::copy_if(vertices, std::back_inserter(members),
                         [&](VertexId id) { return set->contains(id); });
    archive(members);
    add_members(*set, members);
  }
  executor().carry_messages(archive, run->last_written(), members);
}

}  // namespace detail
}  // namespace approxgen
