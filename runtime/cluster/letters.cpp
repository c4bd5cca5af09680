#include <fmt/core.h>

#include <limits>
#include <numeric>

#include "runtime/cluster/mail.hpp"

namespace approxgen::detail {
namespace {

class Letters final : public Mail {
 public:
  Letters(RankState& rank, Post& post) : rank_(rank), post_(post), written_(rank.size()) {}

  std::uint64_t collect(const std::vector<OutboxRun>& runs) override {
    std::size_t count = 0;
    for (const OutboxRun& run : runs) count += run.count;
    make_room(count);
    addresses_.clear();
    std::uint64_t payload = 0;
    for (const OutboxRun& run : runs) {
      payload += rank_.executor().post(run.worker, run.first, run.count, place() + addresses_.size());
      const auto sent = rank_.executor().unsent(run.worker).addresses.subspan(run.first, run.count);
      addresses_.insert(addresses_.end(), sent.begin(), sent.end());
    }
    return payload;
  }

  bool any() const override { return !addresses_.empty(); }

  void deliver(bool anywhere) override {
    if (anywhere && rank_.size() > 1) {
      write();
      rank_.communicator.all_to_all(written_, received_);
      read();
    }
    post_.accept(addresses_);
  }

  void carry(Archive& archive) override {
    archive(addresses_);
    make_room(addresses_.size());
    Ids slots(addresses_.size());
    std::iota(slots.begin(), slots.end(), 0);
    rank_.executor().carry_messages(archive, place(), slots);
  }

 private:
  std::size_t place() const { return 2 * std::size_t{rank_.run->vertex_count()}; }

  void make_room(std::size_t count) {
    if (count > std::numeric_limits<Slot>::max() - place()) {
      throw Error(
          fmt::format("{} messages to single vertices are too many for one rank in one superstep", count));
    }
    if (count <= room_) return;
    room_ = count + count / 4;
    rank_.executor().grow_store(place() + room_);
  }

  void carry_address(Archive& archive, Address& address) const {
    archive.raw(&address, rank_.run->traits.facts.reads_weights ? sizeof address : offsetof(Address, weight));
  }

  void write() {
    const Charge charge(rank_.work.write_seconds);
    std::vector<Ids> slots(rank_.size());
    for (Slot slot = 0; slot < addresses_.size(); ++slot) {
      slots[rank_.placement.owner(addresses_[slot].target)].push_back(slot);
    }
    for (int other = 0; other < rank_.size(); ++other) {
      written_[other].clear();
      Archive archive(written_[other]);
      archive.length(slots[other].size());
      for (const Slot slot : slots[other]) carry_address(archive, addresses_[slot]);
      rank_.executor().carry_messages(archive, place(), slots[other]);
      rank_.work.bytes_written += static_cast<double>(written_[other].size());
    }
  }

  // Each rank's letters are in the order of their senders, and so is the merge of them.
  void read() {
    const Charge charge(rank_.work.reduce_seconds);
    std::vector<Archive> archives;
    std::vector<Address> arrived;
    std::vector<std::size_t> starts{0};
    for (const Bytes& bytes : received_) {
      Archive& archive = archives.emplace_back(rank_.reader(bytes));
      for (std::size_t left = archive.length(0); left > 0; --left) {
        carry_address(archive, arrived.emplace_back(Address{0, 0, 1}));
      }
      starts.push_back(arrived.size());
    }
    make_room(arrived.size());
    Ids order(arrived.size());
    std::iota(order.begin(), order.end(), 0);
    const auto at = [&](std::size_t part) {
      return order.begin() + static_cast<std::ptrdiff_t>(starts[std::min(part, archives.size())]);
    };
    for (std::size_t width = 1; width < archives.size(); width *= 2) {
      for (std::size_t first = 0; first + width < archives.size(); first += 2 * width) {
        std::inplace_merge(at(first), at(first + width), at(first + 2 * width),
                           [&](Slot a, Slot b) { return arrived[a].sender < arrived[b].sender; });
      }
    }
    Ids slots(arrived.size());
    addresses_.resize(arrived.size());
    for (Slot slot = 0; slot < order.size(); ++slot) {
      slots[order[slot]] = slot;
      addresses_[slot] = arrived[order[slot]];
    }
    for (std::size_t part = 0; part < archives.size(); ++part) {
      rank_.executor().carry_messages(
          archives[part], place(), std::span(slots).subspan(starts[part], starts[part + 1] - starts[part]));
    }
    rank_.work.records += static_cast<double>(arrived.size());
  }

  RankState& rank_;
  Post& post_;
  /// Beside the messages in the store.
  std::vector<Address> addresses_;
  std::size_t room_ = 0;
  std::vector<Bytes> written_;
  std::vector<Bytes> received_;
};

}  // namespace

std::unique_ptr<Mail> make_letters(RankState& rank, Post& post) {
  return std::make_unique<Letters>(rank, post);
}

}  // namespace approxgen::detail
