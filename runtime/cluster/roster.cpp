#include "runtime/cluster/roster.hpp"

namespace approxgen::detail {
namespace {

enum class Presence : std::uint8_t { all, bitmap, list };

}  // namespace

void list_members(const VertexSet& set, Ids& members) {
  members.clear();
  set.for_each_batch(
      [&](Batch batch) { batch.for_each([&](VertexId vertex) { members.push_back(vertex); }); });
}

void add_members(VertexSet& set, std::span<const VertexId> members) {
  Batch batch;
  for (const VertexId vertex : members) {
    if (vertex / 64 * 64 != batch.base) set.add(std::exchange(batch, {vertex / 64 * 64, 0}));
    batch.mask |= Batch::bit(vertex);
  }
  set.add(batch);
}

void write_presence(Archive& archive, const Ids& roster, std::span<const VertexId> present) {
  Presence kind = Presence::list;
  if (std::ranges::equal(roster, present)) {
    kind = Presence::all;
  } else if (present.size() * 32 > roster.size() && std::ranges::includes(roster, present)) {
    kind = Presence::bitmap;
  }
  archive(kind);
  if (kind == Presence::list) {
    archive.raw(const_cast<VertexId*>(present.data()), archive.length(present.size()) * sizeof(VertexId));
  } else if (kind == Presence::bitmap) {
    std::vector<std::uint64_t> words((roster.size() + 63) / 64);
    for (std::size_t i = 0, next = 0; next < present.size(); ++i) {
      const std::uint64_t here = roster[i] == present[next] ? 1 : 0;
      words[i / 64] |= here << (i % 64);
      next += here;
    }
    archive(words);
  }
}

std::span<const VertexId> read_presence(Archive& archive, const Ids& roster, Ids& scratch) {
  Presence kind{};
  archive(kind);
  if (kind == Presence::all) return roster;
  if (kind == Presence::list) {
    archive(scratch);
    return scratch;
  }
  std::vector<std::uint64_t> words;
  archive(words);
  scratch.clear();
  for (VertexId word = 0; word < words.size(); ++word) {
    Batch{word * 64, words[word]}.for_each([&](VertexId index) { scratch.push_back(roster[index]); });
  }
  return scratch;
}

std::vector<Ids> swap_lists(Communicator& communicator, const std::vector<Ids>& lists) {
  std::vector<Bytes> outgoing(lists.size());
  std::ranges::transform(lists, outgoing.begin(), pack<Ids>);
  std::vector<Bytes> incoming;
  communicator.all_to_all(outgoing, incoming);
  std::vector<Ids> theirs(lists.size());
  std::ranges::transform(incoming, theirs.begin(), unpack<Ids>);
  return theirs;
}

void unite_across(Communicator& communicator, VertexSet& set) {
  std::vector<Batch> own;
  set.for_each_batch([&](Batch batch) { own.push_back(batch); });
  for (const std::vector<Batch>& batches : communicator.gather(own)) {
    for (const Batch batch : batches) set.add(batch);
  }
}

}  // namespace approxgen::detail
